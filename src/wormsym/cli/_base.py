"""`wormsym base`."""

import logging
from argparse import Namespace

from wormsym.cli._figure import draw
from wormsym.cli._printing import columns_text
from wormsym.io.annotations.colorings import read_coloring
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.steps import single


def run(args: Namespace) -> str:
    options = ReadOptions.among(vars(args))
    network = read_network(args.network, options)
    coloring = None
    if args.coloring:
        coloring = read_coloring(args.coloring, network.names, options.for_text())
    base = single._base(network, coloring, args.weighted, args.separate_sources)
    logging.getLogger("wormsym").info("%r. A fiber has the name of its first neuron.", base)
    draw(base, len(base), args)
    return columns_text(base.blocks() if args.blocks else base._columns())
