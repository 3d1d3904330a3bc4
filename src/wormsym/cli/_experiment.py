"""What the commands of experiments and simulations share."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from wormsym._experiments.results import Removals, Responses, TrackRecord
from wormsym._support._terminal import tell
from wormsym.cli._printing import columns_text
from wormsym.core.network import Network
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions


def wiring(args: Namespace, options: ReadOptions | None = None) -> Network:
    options = options or ReadOptions.among(vars(args))
    network = read_network(args.network, options, undirected=args.undirected)
    return replace(network, source=args.network)


def reported(
    result: Responses | Removals | TrackRecord, args: Namespace, origin: str | None = None
) -> str:
    """Say the findings, draw the figure if one is asked for, and return the table."""
    tell(*result.findings)
    if args.figure:
        from wormsym.figures import _experiments, style

        style.save(_experiments.result_figure(result), [Path(args.figure)], origin)
    return columns_text(result.table, origin)
