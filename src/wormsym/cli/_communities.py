"""`wormsym communities`."""

from argparse import Namespace

from wormsym.cli._figure import draw
from wormsym.cli._printing import columns_text
from wormsym.core.parameters import FlowSettings
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.io.tables import partition_table
from wormsym.steps import single


def run(args: Namespace) -> str:
    network = read_network(args.network, ReadOptions.among(vars(args)))
    flow = FlowSettings(tau=args.tau, runs=args.runs)
    communities = single.communities(network, args.time, flow, args.seed)
    draw(communities, len(network), args)
    return columns_text(partition_table({"community": communities}))
