"""`wormsym fibers`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from wormsym._support.errors import InputError
from wormsym.cli._figure import draw
from wormsym.cli._printing import columns_text
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.io.tables import partition_table
from wormsym.steps import single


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
    options = ReadOptions.among(vars(args))
    network = read_network(args.network, options)
    if getattr(args, "near", None) is not None:
        from wormsym.cli._near import near_table

        return near_table(network, options, args)
    if any(
        getattr(args, name, None) for name in ("by", "chemical_only", "known", "checks", "second")
    ):
        raise InputError("--by, --chemical-only, --known, --checks and --second go with --near")
    single._note_unused_weights(network, args.weighted)
    fibers = single.fibers(network, args.weighted, args.separate_sources)
    draw(fibers, len(network), args)
    with _without_plotting():
        orbits = single._orbits(network, fibers, args.weighted)
    return columns_text(partition_table({"fiber": fibers, "orbit": orbits}))
