"""Drawings that fill one panel, for results that draw themselves."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
from matplotlib import pyplot, rc_context
from matplotlib.lines import Line2D

from wormsym._support.arrays import Array
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.core.recording import Recording
from wormsym.figures import graphs, style
from wormsym.figures._runs import draw_run
from wormsym.figures.near_fibers import draw_grouped_wiring, near_fibers_figure
from wormsym.figures.prediction import draw_models
from wormsym.figures.repair import EDIT_STYLES
from wormsym.figures.synchrony import draw_traces
from wormsym.inference.predictors import MAIN
from wormsym.inference.verdict import main_rows
from wormsym.repair.problem import Repair
from wormsym.symmetry.near.fibers import NearFibers

# The user's own figures keep the user's settings.
_in_our_look = rc_context(style.LOOK)


def _panel(ax: Any, side: float = 5) -> Any:
    """Return the user's axes, or those of a new figure."""
    return ax or pyplot.subplots(figsize=(1.2 * side, side), layout="constrained")[1]


@_in_our_look
def _drawn(draw: Callable[[Any, Any], None], ax: Any, shown: Any) -> Any:
    ax = _panel(ax, 4)
    draw(ax, shown)
    return ax


@_in_our_look
def draw_recording(ax: Any, recording: Recording) -> Any:
    ax = _panel(ax)
    if recording.time_s is None:
        draw_traces(ax, recording)
    else:
        draw_run(ax, recording)
    return ax


@_in_our_look
def draw_matrix(ax: Any, values: Array, names: Sequence[str], label: str, **look: Any) -> Any:
    ax = _panel(ax)
    style.heatmap(ax, values, names, label, **look)
    return ax


@_in_our_look
def draw_partition(ax: Any, partition: Partition) -> Any:
    wiring = partition.wiring or Network.from_edges([], partition.names)
    return draw_network(ax, wiring, f"{partition.count} groups", partition)


@_in_our_look
def _draw_fiber_base(ax: Any, base: Network, has_both_types: bool) -> Any:
    ax = _panel(ax)
    graphs._draw_numbered_base(ax, base)
    graphs.frame(ax, repr(base) + "\nSynapses and gap junctions are added up" * has_both_types)
    return ax


@_in_our_look
def draw_network(
    ax: Any,
    network: Network,
    title: str,
    fibers: Partition | None = None,
    repair: Repair | None = None,
) -> Any:
    ax = _panel(ax)
    places = graphs.ring(fibers.groups() if fibers else [network.names])
    added = set(repair.added if repair else ())
    graphs._draw_wiring(ax, places, network, style.PALE if repair else style.GREY, without=added)
    if repair:
        for edit, look in EDIT_STYLES.items():
            graphs.draw_arrows(
                ax, places, getattr(repair, edit), series=edit, linewidth=1.2, **look
            )
        ax.legend(
            handles=[Line2D([], [], label=edit, **look) for edit, look in EDIT_STYLES.items()],
            loc="lower left",
            frameon=False,
        )
    graphs.draw_nodes(ax, places, fibers)
    graphs.frame(ax, title)
    return ax


@_in_our_look
def draw_effects(ax: Any, pairwise: pd.DataFrame, title: str) -> Any:
    """Show the verdict's partial correlation among those of its rivals, with intervals over animals."""
    ax = _panel(ax, 4)
    rows = main_rows(pairwise)
    for y, row in enumerate(rows.itertuples()):
        ink = style.BLUE if row.predictor == MAIN else style.GREY
        ax.plot([row.r_low, row.r_high], [y, y], color=ink)
        ax.plot(row.r_partial, y, "o", color=ink)
    ax.axvline(0, color=style.INK, linewidth=0.6)
    ax.set_yticks(range(len(rows)), [name.replace("-", " ") for name in rows.predictor])
    ax.set(
        title=title,
        xlabel="Partial correlation with synchrony, and its 95% interval",
        ylim=(len(rows) - 0.5, -0.5),
    )

    return ax


@_in_our_look
def draw_gains(ax: Any, models: pd.DataFrame, title: str) -> Any:
    ax = _panel(ax, 4)
    draw_models(ax, models, title)
    return ax


@_in_our_look
def draw_near_fibers(ax: Any, fibers: NearFibers) -> Any:
    ax = _panel(ax)
    draw_grouped_wiring(ax, fibers)
    return ax


@_in_our_look
def draw_fiber_checks(fibers: NearFibers, curve: pd.DataFrame, groups: pd.DataFrame) -> Any:
    return near_fibers_figure(fibers, curve, groups)
