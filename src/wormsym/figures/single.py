"""Drawings that fill one panel, for results that draw themselves."""

from typing import Any

import pandas as pd
from matplotlib.lines import Line2D

from wormsym.figures import graphs, style
from wormsym.figures.repair import EDIT_STYLES
from wormsym.network import Network
from wormsym.partition import Partition
from wormsym.repair.problem import Repair
from wormsym.robustness.predictors import MAIN
from wormsym.robustness.verdict import main_rows


def draw_network(
    ax: Any,
    network: Network,
    title: str,
    fibers: Partition | None = None,
    repair: Repair | None = None,
) -> None:
    places = graphs.ring(fibers.groups() if fibers else [network.names])
    added = set(repair.added if repair else ())
    kept = [edge[:2] for edge in network.edges() if edge[:2] not in added]
    graphs.draw_arrows(ax, places, kept, color=style.PALE if repair else style.GREY, linewidth=0.6)
    if repair:
        for edit, look in EDIT_STYLES.items():
            graphs.draw_arrows(ax, places, getattr(repair, edit), linewidth=1.2, **look)
        ax.legend(
            handles=[Line2D([], [], label=edit, **look) for edit, look in EDIT_STYLES.items()],
            loc="lower left",
            frameon=False,
        )
    graphs.draw_nodes(ax, places, fibers)
    graphs.frame(ax, title)


def draw_effects(ax: Any, pairwise: pd.DataFrame, title: str) -> None:
    """Show the verdict's partial correlation among those of its rivals, with intervals over animals."""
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
