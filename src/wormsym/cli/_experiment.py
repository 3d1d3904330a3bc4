"""What `stimulate`, `ablate` and `score` share."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from wormsym._experiments.results import Removals, Responses, TrackRecord
from wormsym._support.errors import InputError, listing
from wormsym.cli._config import written_config
from wormsym.core.network import Network
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.io.tables import format_columns

PICTURES = (".png", ".svg", ".pdf")


def wiring(args: Namespace) -> Network:
    network = read_network(args.network, ReadOptions.among(vars(args)), undirected=args.undirected)
    return replace(network, source=args.network)


def experiment_config(args: Namespace) -> dict[str, Any]:
    return written_config(args) | ({"neurons": args.neurons} if args.neurons else {})


def check_figure(args: Namespace) -> None:
    if args.figure and Path(args.figure).suffix not in PICTURES:
        raise InputError(f"--figure: {args.figure} must end in one of {listing(PICTURES)}")


def reported(
    result: Responses | Removals | TrackRecord, args: Namespace, origin: str | None = None
) -> str:
    """Say the findings, draw the figure if one is asked for, and return the table."""
    print(*result.findings, sep="\n", file=sys.stderr)
    if args.figure:
        from wormsym.figures import _experiments, style

        style.save(_experiments.result_figure(result), [Path(args.figure)], origin)
    return format_columns(result.table, origin)
