"""`wormsym fibers`."""

from argparse import Namespace

from wormsym.readers.networks import read_connectome
from wormsym.readers.options import ReadOptions
from wormsym.symmetry.coloring import fibers
from wormsym.symmetry.orbits import Automorphisms
from wormsym.tables import format_columns, partition_table


def run(args: Namespace) -> str:
    """Synapses and gap junctions are two edge types, if the file tells them apart."""
    options = ReadOptions.among(vars(args))
    connectome = read_connectome(args.network, options, undirected=args.undirected)
    layers = [connectome.chemical, connectome.gap]
    if not args.weighted:
        layers = [layer.binary() for layer in layers]
    coloring = fibers(layers, sources_share_fiber=not args.separate_sources)
    return format_columns(
        partition_table({"fiber": coloring, "orbit": Automorphisms(layers, coloring).orbits()})
    )
