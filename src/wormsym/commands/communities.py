"""`wormsym communities`."""

import logging
from argparse import Namespace

from wormsym.flow.diffusion import Diffusion
from wormsym.flow.stability import scan_stability
from wormsym.readers.networks import read_network
from wormsym.readers.options import ReadOptions
from wormsym.tables import format_columns, partition_table


def run(args: Namespace) -> str:
    options = ReadOptions.among(vars(args))
    diffusion = Diffusion.on(read_network(args.network, options), args.tau)
    scan = scan_stability(diffusion, [args.time], args.runs, args.seed)
    logging.getLogger("wormsym").info(
        "%d communities, stability %.6g", scan.counts()[0], scan.stability[0]
    )
    return format_columns(partition_table({"community": scan.partition(0)}))
