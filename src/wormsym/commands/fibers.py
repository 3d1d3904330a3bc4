"""`wormsym fibers`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from wormsym.compiled import interpreted
from wormsym.readers.networks import read_connectome
from wormsym.readers.options import ReadOptions
from wormsym.symmetry.coloring import fibers
from wormsym.tables import format_columns, partition_table

FEW_EDGES = 10_000


@contextmanager
def _without_plotting() -> Iterator[None]:
    """igraph imports every plotting library that it finds, which takes longer than this command."""
    absent = [name for name in ("matplotlib", "plotly") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(absent))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]


def run(args: Namespace) -> str:
    """Synapses and gap junctions are two edge types, if the file tells them apart."""
    with _without_plotting():
        from wormsym.symmetry.orbits import Automorphisms
    options = ReadOptions.among(vars(args))
    connectome = read_connectome(args.network, options, undirected=args.undirected)
    layers = [connectome.chemical, connectome.gap]
    if not args.weighted:
        layers = [layer.binary() for layer in layers]
    with interpreted(sum(len(layer) + layer.edge_count for layer in layers) <= FEW_EDGES):
        coloring = fibers(layers, sources_share_fiber=not args.separate_sources)
    return format_columns(
        partition_table({"fiber": coloring, "orbit": Automorphisms(layers, coloring).orbits()})
    )
