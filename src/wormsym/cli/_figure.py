"""The flag `--figure`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from wormsym._support.errors import InputError, listing

PICTURES = (".png", ".svg", ".pdf")


def check_figure(args: Namespace) -> None:
    figure = getattr(args, "figure", None)
    if figure and Path(figure).suffix not in PICTURES:
        raise InputError(f"--figure: {figure} must end in one of {listing(PICTURES)}")


def draw(result: Any, neurons: int, args: Namespace) -> None:
    """Save a result that draws itself in one panel, if a figure is asked for."""
    if not args.figure:
        return
    from wormsym.figures import graphs, style

    side = 1.2 * graphs.ring_inches(neurons)
    figure, axes = style.panels("", 1, 1, side, side)
    result.plot(axes[0, 0])
    style.save(figure, [Path(args.figure)])
