"""`wormsym roles`."""

from argparse import Namespace

from wormsym.api._wiring import roles
from wormsym.cli._figure import draw
from wormsym.cli._printing import columns_text
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.io.tables import partition_table


def run(args: Namespace) -> str:
    network = read_network(args.network, ReadOptions.among(vars(args)))
    found = roles(
        network, args.time, alpha=args.alpha, gamma=args.gamma, runs=args.runs, seed=args.seed
    )
    draw(found, len(network), args)
    return columns_text(partition_table({"role": found}))
