"""One figure for each question about how far a repair can be trusted."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wormsym._support._phrases import counted
from wormsym._support.arrays import positions
from wormsym.core.circuit import NeuronTable
from wormsym.core.partition import Partition
from wormsym.figures import style
from wormsym.figures._columns import describe
from wormsym.repair.selection import BestRepair
from wormsym.robustness.closed_loop import ClosedLoop
from wormsym.robustness.cluster_support import ClusterSupport
from wormsym.robustness.controls import LEVEL, Controls

EDGE_STATES = {
    ("added", "none"): ("absent, never added", "white"),
    ("removed", "none"): ("present, never removed", style.PALE),
    ("added", "some"): ("added in some optima", style.SKY),
    ("added", "all"): ("added in all", "#332288"),
    ("removed", "some"): ("removed in some optima", style.ORANGE),
    ("removed", "all"): ("removed in all", "#882255"),
}
SHOWN_PREDICTIONS = 10


def corrected_figure(cohort: str, table: pd.DataFrame) -> Figure:
    figure, (axes,) = style.panels(
        f"Significance after selection, cohort {cohort}", 1, 2, 3.9, sharey=True
    )
    tests = (
        ("A  Free shuffles", "p_value", "p_selection_corrected"),
        ("B  Shuffles within class and region", "p_stratified", "p_stratified_corrected"),
    )
    for ax, (title, raw, corrected) in zip(axes, tests, strict=True):
        if table[raw].isna().all():
            style.nothing(ax, "No stratum holds two neurons")
            continue
        for k, (connectome, rows) in enumerate(table.groupby("connectome")):
            ax.plot(
                rows.clusters,
                rows[raw],
                "o--",
                color=style.color(k),
                markerfacecolor="white",
                label=f"{connectome}, raw",
            )
            ax.plot(
                rows.clusters,
                rows[corrected],
                "o-",
                color=style.color(k),
                label=f"{connectome}, corrected",
            )
        ax.axhline(LEVEL, color=style.GREY, linewidth=0.8, label=f"p = {LEVEL}")
        ax.set(
            title=title,
            xlabel="Clusters",
            ylabel="p",
            ylim=(0.7 / (table.permutations.iloc[0] + 1), 1.2),
        )
        ax.locator_params(axis="x", integer=True)
        style.log_axis(ax.yaxis)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def _in_order(clusters: Partition, order: Sequence[str]) -> list[str]:
    """Return the neurons group by group, following `order` as far as it goes."""
    listed = list(dict.fromkeys([*order, *clusters.names]))
    return [name for group in clusters.restrict(listed).groups() for name in group]


def clusters_figure(
    cohort: str,
    support: ClusterSupport,
    best: BestRepair,
    order: Sequence[str] = (),
    neurons: NeuronTable | None = None,
) -> Figure:
    title = f"Support for the clusters, cohort {cohort}"
    clusters = best.candidate.clusters
    names = _in_order(clusters, order)
    if len(names) > style.MOST_LABELS:
        figure, axes = style.tall_mosaic(title, "AA;BC", len(names), [None, 2.8])
    else:
        figure, axes = style.mosaic(title, "AB;AC", 5.8, width_ratios=[3, 2])
    place = {name: k for k, name in enumerate(names)}
    pairs = support.pairs
    low, high = np.sort([pairs["first"].map(place), pairs["second"].map(place)], axis=0)
    matrix = np.full((len(names),) * 2, np.nan)
    matrix[high, low] = pairs.bootstrap
    matrix[low, high] = pairs.leave_one_out
    image = style.heatmap(
        axes["A"],
        matrix,
        names,
        "Share of resamples that keep the pair together",
        neurons=neurons,
        vmin=0,
        vmax=1,
        cmap="Blues",
    )
    is_below = np.tri(len(names), dtype=bool)
    describe(image, series=np.where(is_below, "bootstrap", "leave-one-out").ravel())
    style.outline_blocks(
        axes["A"], clusters.labels_of(names), edgecolor=style.ORANGE, linewidth=1.5
    )
    few = pairs.few_animals.to_numpy()
    axes["A"].plot(
        [*low[few], *high[few]],
        [*high[few], *low[few]],
        "x",
        color=style.RED,
        markersize=3,
        markeredgewidth=0.5,
        label="few animals",
    )
    axes["A"].set_title("A  Bootstrap (below), leave-one-out (above); × few animals")
    if support.wins.empty:
        style.nothing(axes["B"], "One animal cannot be resampled")
    else:
        schemes = support.wins.groupby("scheme")
        style._counted_bars(axes["B"], {name: (rows.clusters, rows.wins) for name, rows in schemes})
        axes["B"].set(
            title="B  Which number of clusters wins",
            xlabel="Clusters",
            ylabel="Share of resamples",
            ymargin=0.3,
        )
        axes["B"].legend(ncols=2, loc="upper center")
    variants = support.runs[support.runs.scheme == "variant"][::-1]
    has_result = variants.clusters > 0
    labels = variants.run.where(has_result, variants.run + " (no result)")
    bars = axes["C"].barh(labels, variants.adjusted_rand_index, color=style.PALE)
    describe(bars, clusters=variants.clusters, p_value=variants.p_value)
    outcomes = [
        f" {row.clusters:z.0f} win, p = {row.p_value:z.2g}" for row in variants.itertuples()
    ]
    axes["C"].bar_label(bars, outcomes, size=7)
    axes["C"].set_ylim(-0.6, len(variants) - 0.4)
    axes["C"].set(
        title="C  Other preprocessing and methods",
        xlabel="Adjusted Rand index to the chosen cut",
        xlim=(0, 1.6),
        xticks=[0, 0.5, 1],
    )
    return figure


def edits_figure(
    cohort: str,
    support: pd.DataFrame,
    best: BestRepair,
    order: Sequence[str] = (),
    neurons: NeuronTable | None = None,
) -> Figure:
    title = f"Support for each edit at level {support.constraint.iloc[0]}, cohort {cohort}"
    targets = set(support.target)
    names = sorted(_in_order(best.fibers, order), key=lambda name: name not in targets)
    large = len(names) > style.MOST_LABELS
    figure, axes = style.tall_mosaic(title, "A", len(names), [None if large else 6.4])
    figure.set_figwidth(max(style.WIDTH, 3.5 + style.LINE_IN * min(len(targets), style.MOST_NAMES)))
    ax = axes["A"]
    place = {name: k for k, name in enumerate(names)}
    states = list(EDGE_STATES)
    rows = support.source.map(place).to_numpy()
    columns = support.target.map(place).to_numpy()
    matrix = np.zeros((len(names),) * 2)
    matrix[rows, columns] = [
        states.index(state) for state in zip(support.edit, support.changed_in, strict=True)
    ]
    palette = ListedColormap([ink for _, ink in EDGE_STATES.values()])
    image = style.heatmap(
        ax,
        matrix,
        names,
        None,
        size=8,
        neurons=neurons,
        cmap=palette,
        vmin=-0.5,
        vmax=len(states) - 0.5,
    )
    meanings = np.array([label for label, _ in EDGE_STATES.values()])
    describe(image, series=meanings[matrix.astype(int).ravel()])
    for edge in np.flatnonzero(np.diff(best.fibers.labels_of(names), prepend=-1, append=-1)) - 0.5:
        ax.axhline(edge, color=style.GREY, linewidth=0.4)
        ax.axvline(edge, color=style.GREY, linewidth=0.4)
    reported = support.in_reported_repair.to_numpy()
    dots = ax.plot(
        columns[reported],
        rows[reported],
        "o",
        color="white",
        markeredgecolor=style.INK,
        markersize=2.5 if large else 4,
        markeredgewidth=0.5 if large else 1,
        label="in the reported repair",
    )
    handles = [
        Patch(facecolor=ink, edgecolor=style.GREY, label=label)
        for label, ink in EDGE_STATES.values()
    ]
    figure.legend(handles=[*handles, *dots], loc="outside lower center", ncols=4)
    ax.set(xlabel="Target", ylabel="Source", xlim=(-0.5, len(targets) - 0.5))
    return figure


def wiring_figure(cohort: str, table: pd.DataFrame, other: str) -> Figure:
    figure, ((ax,),) = style.panels(
        f"The edits against the wiring of {other}, cohort {cohort}", 1, 1, 3.6
    )
    table = table[table.status == "tested"] if (table.status == "tested").any() else table.head(1)
    if table.status.iloc[0] != "tested":
        style.nothing(ax, table.status.iloc[0])
        return figure
    bars = {
        "agree": "observed",
        "expected": "chance",
        "expected_by_source": "chance, from the same source neuron",
    }
    places = np.arange(len(table))
    series = {label: (places, 100 * table[column] / table.edits) for column, label in bars.items()}
    describe(
        style._grouped_bars(ax, series),
        name=table.edit + ", " + table.edits_tested,
        p_value=table.p_value,
        p_by_source=table.p_by_source,
    )
    ticks = [
        f"{row.edits} {row.edit}, {row.edits_tested}\np = {row.p_value:z.2g}; by source {row.p_by_source:z.2g}"
        for row in table.itertuples()
    ]
    ax.set_xticks(range(len(table)), ticks)
    ax.set(ylabel="Edits that the other wiring supports (%)", ylim=(0, 100))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def loop_figure(
    cohort: str, loop: ClosedLoop, leaves: Sequence[str] = (), neurons: NeuronTable | None = None
) -> Figure:
    title = f"Simulated synchrony against the clusters of cohort {cohort}"
    count = len(loop.clusters.names)
    if count > style.MOST_LABELS:
        figure, axes = style.tall_mosaic(title, "A;B", count, [None, None])
    else:
        figure, axes = style.mosaic(title, "AB", 4.8)
    order = positions(loop.clusters.names, _in_order(loop.clusters, leaves), "the clusters")
    matrices = loop.los if loop.distance_mv is None else loop.distance_mv
    for ax, row, values in zip(axes.values(), loop.table.to_dict("records"), matrices, strict=True):
        style.heatmap(
            ax,
            values[np.ix_(order, order)],
            [loop.clusters.names[k] for k in order],
            "Simulated LoS" if loop.distance_mv is None else "Simulated RMS distance (mV)",
            neurons=neurons,
            vmin=0,
            cmap="Greys" if loop.distance_mv is None else "Greys_r",
        )
        style.outline_blocks(ax, loop.clusters.labels[order], edgecolor=style.ORANGE, linewidth=1.5)
        ax.set_title(
            f"{row['circuit'].title()} circuit: separation {row.get('separation', np.nan):z.2f}, "
            f"p = {row.get('p_value', np.nan):z.2g}"
        )
    return figure


def predictions_figure(cohort: str, table: pd.DataFrame) -> Figure:
    figure, (axes,) = style.panels(
        f"Ablations that change the fibers most, cohort {cohort}", 1, 2, 3.8, sharex=True
    )
    for ax, size, title in zip(axes, (1, 2), ("A  One neuron", "B  Two neurons"), strict=True):
        shown_rows = table[table.neurons == size].head(SHOWN_PREDICTIONS)[::-1]
        bars = ax.barh(shown_rows.ablated, shown_rows.variation)
        describe(bars, split=shown_rows.fibers_split, merged=shown_rows.merged_groups)
        ax.bar_label(
            bars,
            [
                f" {row.fibers_split} split, {row.merged_groups} merged"
                for row in shown_rows.itertuples()
            ],
            size=7,
        )
        ax.set(
            title=title,
            xlabel="Variation of information of the fibers",
            xlim=(0, 1.4 * table.variation.max() or 1),
        )
    return figure


def controls_figure(controls: Controls) -> Figure:
    figure, ((recovery, rates),) = style.panels("Controls", 1, 2, 3.9)
    for animals, rows in controls.recovery.groupby("animals"):
        stats = rows.groupby("noise").adjusted_rand_index.agg(["mean", "min", "max"])
        recovery.plot(stats.index, stats["mean"], "o-", label=counted(animals, "animal"))
        band = recovery.fill_between(stats.index, stats["min"], stats["max"], alpha=0.12, lw=0)
        describe(band, series="range", animals=animals)
    recovery.set(
        title="A  Recovery of the planted fibers",
        xlabel="Noise (ΔF/F₀)",
        ylabel="Adjusted Rand index, mean and range",
    )
    recovery.legend()
    table = controls.false_positives
    errors = 100 * np.array([table.rate - table.rate_low, table.rate_high - table.rate])
    tests = table.test.str.replace("_", " ")
    bars = rates.bar(tests, 100 * table.rate, yerr=errors, color=style.PALE)
    describe(bars, low=100 * table.rate_low, high=100 * table.rate_high)
    rates.axhline(100 * LEVEL, color=style.RED, linestyle="--")
    rates.set(
        title=f"B  Clusters unrelated to the wiring, {len(controls.trials)} trials",
        ylabel=f"Trials with p ≤ {LEVEL} (%), with 95% interval",
    )
    return figure
