"""The fewest edits over all colorings, and what synchrony costs."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wormsym._support.arrays import positions
from wormsym.figures import style
from wormsym.figures._columns import describe
from wormsym.search.cohort import Search

MARKS = {
    "consensus": ("o", style.BLUE),
    "position": ("s", style.ORANGE),
    "class": ("^", style.GREEN),
}


def _draw_curve(ax: Any, curve: pd.DataFrame) -> None:
    curve = curve.replace(np.inf, np.nan).astype({"null_low": float, "null_high": float})
    ax.fill_between(
        curve.clusters,
        curve.null_low,
        curve.null_high,
        color=style.PALE,
        lw=0,
        label="Random, same degrees",
    )
    median = ax.plot(curve.clusters, curve.null_median, color=style.GREY, linestyle="--")
    describe(median, series="Random, median")
    ax.plot(curve.clusters, curve.edits, "o-", color=style.INK, markersize=4, label="The wiring")
    ax.set(xlabel="Clusters", ylabel="Fewest edits found")
    ax.set_ylim(bottom=0)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))


def locomotion_figure(table: pd.DataFrame) -> Figure:
    groups = table.groupby("network", sort=False)
    rows = -(-len(groups) // 2)
    figure, axes = style.panels(
        "How near the locomotion circuits are to symmetry", rows, 2, 0.4 + 2.8 * rows
    )
    for ax, (name, network_rows) in zip(axes.flat, groups, strict=False):
        ax.plot(
            network_rows.clusters,
            network_rows.published_fibers_edits,
            "D",
            color=style.ORANGE,
            markersize=10,
            label="Published fibers",
        )
        ax.plot(
            network_rows.clusters,
            network_rows.thorough_edits,
            "x",
            color=style.BLUE,
            markersize=9,
            zorder=3,
            label="A thorough search",
        )
        _draw_curve(ax, network_rows)
        ax.set_title(name)
    for ax in axes.flat[len(groups) :]:
        ax.set_axis_off()
    axes[0, 0].legend()
    return figure


def _draw_frontier(ax: Any, search: Search) -> None:
    table = search.frontier
    for (count, rows), line in zip(
        table[table.partition == "frontier"].groupby("clusters", sort=False),
        ("-", ":", "--"),
        strict=False,
    ):
        ax.step(
            rows.edits,
            rows.synchrony,
            line,
            where="post",
            color=style.INK,
            label=f"Best found, {count} clusters",
        )
    for row in table[table.partition != "frontier"].itertuples():
        marker, ink = MARKS[row.partition]
        ax.plot(
            row.edits,
            row.synchrony,
            marker,
            color=ink,
            label=f"{row.partition.title()}, {row.clusters} clusters",
        )
    ax.set(xlabel="Edits", ylabel=f"Mean {search.metric} within clusters")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, fontsize=7)


def _draw_held_out(ax: Any, search: Search) -> None:
    table = search.held_out
    if table.empty:
        style.nothing(ax, "Too few animals to hold any out")
        return
    groups = table.groupby("partition", sort=False)
    for y, (_, rows) in enumerate(groups):
        folds = rows.synchrony_held_out
        ax.plot(folds, [y] * len(rows), "o", color=style.GREY, markersize=3, label="one fold")
        ax.plot(
            folds.mean(),
            y,
            "|",
            color=style.INK,
            markersize=16,
            markeredgewidth=2,
            label="mean",
        )
    edits = groups.edits.mean()
    ax.set_yticks(
        range(len(groups)),
        [name + f"\n{n:z.0f} edits" * bool(np.isfinite(n)) for name, n in edits.items()],
    )
    ax.set(
        xlabel=f"Mean {search.metric} within clusters, in the other animals",
        ylim=(len(groups) - 0.5, -0.5),
    )


def search_figure(cohort: str, search: Search) -> Figure:
    names = [name for group in search.clusters.groups() for name in group]
    title = f"The wiring's own symmetries, cohort {cohort}"
    if len(names) > style.MOST_LABELS:
        figure, axes = style.tall_mosaic(title, "ABC;DDD", len(names), [3, None])
    else:
        figure, axes = style.mosaic(title, "AB;CD", 8.4, height_ratios=[2, 3])
    _draw_curve(axes["A"], search.curve)
    axes["A"].legend()
    _draw_frontier(axes["B"], search)
    _draw_held_out(axes["C"], search)
    shares = np.eye(len(names))
    pairs = search.pairs
    i, j = (positions(names, pairs[end], "the clusters") for end in ("first", "second"))
    shares[i, j] = shares[j, i] = pairs.share
    style.heatmap(axes["D"], shares, names, "Share of the colorings", vmin=0, vmax=1, cmap="Blues")
    style.outline_blocks(
        axes["D"], search.clusters.labels_of(names), edgecolor=style.ORANGE, linewidth=1.5
    )
    count = pairs.colorings.max() if len(pairs) else 0
    titles = (
        "Against chance",
        "What synchrony costs",
        "Held-out animals",
        f"One color in {count} near-best colorings",
    )
    for key, text in zip("ABCD", titles, strict=True):
        axes[key].set_title(f"{key}  {text}")
    return figure
