"""Counterparts of Figs. 5 and 6 and Table 1 of the symmetry-repair paper."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wormsym.core.circuit import WITH_SOURCES, Circuit, NeuronTable
from wormsym.core.partition import Partition
from wormsym.core.recording import Recording
from wormsym.figures import graphs, style
from wormsym.figures._columns import describe
from wormsym.figures.synchrony import draw_consensus, draw_traces
from wormsym.repair.selection import BestRepair
from wormsym.repair.survey import Significance
from wormsym.synchrony.consensus import Consensus

EDIT_STYLES: dict[str, dict[str, Any]] = {
    "added": {"color": style.BLUE},
    "removed": {"color": style.RED, "linestyle": (0, (3, 1.5))},
}
SUPPORT_WIDTHS = {"all": 2.2, "some": 0.9, "none": 0.9}
_SUPPORT_WORDS = {
    "all": "in every cheapest repair",
    "some": "one choice among equals",
    "none": "in no cheapest repair at that level",
}
CONNECTOME_STYLES = {
    "collapsed": {"color": style.BLUE, "marker": "o"},
    "uncollapsed": {"color": style.ORANGE, "marker": "s"},
    WITH_SOURCES: {"color": style.GREEN, "marker": "^"},
}


def _fibers_on(circuit: Circuit, best: BestRepair, connectome: str) -> Partition:
    """Carry the chosen fibers, with their numbers, over to either connectome."""
    pairs = {
        node: label
        for name, label in zip(best.fibers.names, best.fibers.labels, strict=True)
        for node in circuit.nodes(name, connectome)
        if node in circuit.network(connectome).names
    }
    outside = circuit.outside(connectome)
    pairs |= dict(zip(outside.names, best.fibers.count + outside.labels, strict=True))
    return Partition(tuple(pairs), np.array(list(pairs.values())))


def _places(circuit: Circuit, fibers: Partition) -> graphs.Places:
    outer = [group for group in fibers.groups() if group[0] in circuit.free]
    inner = [group for group in fibers.groups() if group[0] not in circuit.free]
    return graphs.ring(outer) | graphs.ring(inner, 0.42, gap=0.2)


def _draw_edits(
    ax: Any, places: graphs.Places, best: BestRepair, support: pd.DataFrame | None, thin: float
) -> None:
    """Only an edit that is known to be in every optimal repair is thick."""
    if support is None:
        edits = best.edit_table().assign(changed_in="unknown")
        title = "Which edits are certain was not tested"
    else:
        edits = support[support.in_reported_repair]
        title = f"Cheapest repairs were compared at level {support.constraint.iloc[0]}"
    handles = []
    for (edit, changed_in), rows in edits.groupby(["edit", "changed_in"]):
        width = thin * SUPPORT_WIDTHS.get(changed_in, SUPPORT_WIDTHS["some"])
        look: dict[str, Any] = {**EDIT_STYLES[edit], "linewidth": width}
        series = edit if support is None else f"{edit}, {_SUPPORT_WORDS[changed_in]}"
        edges = zip(rows.source, rows.target, strict=True)
        graphs.draw_arrows(ax, places, edges, series=series, **look)
        handles.append(Line2D([], [], label=f"{series} ({len(rows)})", **look))
    if handles:
        ax.figure.legend(
            handles=handles, title=title, alignment="left", loc="outside lower left", ncols=2
        )


def repair_figure(
    cohort: str, circuit: Circuit, best: BestRepair, support: pd.DataFrame | None = None
) -> Figure:
    """With `support`, edits that every optimal repair has are drawn thicker."""
    chosen = best.candidate
    standing = "" if best.accepted else " (does not qualify)"
    title = f"Repair to {chosen.name}{standing}, cohort {cohort}"
    side = graphs.ring_inches(len(circuit.free))
    figure, axes = style.panels(title, 2, 2, 2 * side + 0.2, 2 * side)
    second = WITH_SOURCES if circuit.with_sources and not circuit.fixed else "collapsed"
    # The edges of a whole brain are too many for the lines that suit a circuit.
    thin, reach = (0.35, 1.22) if len(circuit.free) > style.MOST_LABELS else (1, 1.36)
    for ax, letter, connectome in zip(axes[0], "AB", ("uncollapsed", second), strict=True):
        fibers = _fibers_on(circuit, best, connectome)
        network = circuit.network(connectome)
        places = _places(circuit, fibers)
        graphs.draw_arrows(
            ax,
            places,
            [edge[:2] for edge in network.edges()],
            color=style.GREY,
            linewidth=0.6 * thin,
        )
        graphs.draw_nodes(ax, places, fibers)
        graphs.frame(ax, f"{letter}  Raw circuit, {connectome}: {network.edge_count} edges", reach)
    ax = axes[1, 0]
    places = _places(circuit, best.fibers)
    kept = [edge[:2] for edge in best.raw.edges() if edge[:2] not in best.repair.removed]
    graphs.draw_arrows(ax, places, kept, series="kept", color=style.PALE, linewidth=0.6 * thin)
    _draw_edits(ax, places, best, support, thin)
    graphs.draw_nodes(ax, places, best.fibers)
    graphs.frame(ax, f"C  Repaired, {chosen.connectome}: {best.repair.edits} edits", reach)
    graphs.draw_base(axes[1, 1], best.base, range(len(best.base)), best.base.names, size=380)
    graphs.frame(axes[1, 1], "D  Base graph of the repaired circuit", reach)
    return figure


def fibers_figure(
    cohort: str,
    circuit: Circuit,
    best: BestRepair,
    consensus: Consensus,
    example: Recording,
    neurons: NeuronTable,
) -> Figure:
    title = f"The fibers of {best.candidate.name}, cohort {cohort}"
    clusters = best.candidate.clusters
    position = neurons.of(clusters.names).position
    has_positions = not np.isnan(position).all()
    traces = "D" if has_positions else "C"
    if len(consensus.names) > style.MOST_LABELS:
        figure, axes = style.tall_mosaic(
            title, f"AB;C{traces}", len(consensus.names), [None, None], width_ratios=[0.25, 1]
        )
    else:
        figure, axes = style.mosaic(title, f"ABB;C{traces}{traces}", 9, width_ratios=[1.3, 1, 1])
    names = draw_consensus([axes["A"], axes["B"]], consensus, neurons)
    cutoff = consensus.cutoff(clusters.count)
    axes["A"].axvline(cutoff, color=style.GREY, linestyle="--", label="the chosen cut")
    axes["A"].set_title("A  Dendrogram and the chosen cut")
    labels = best.fibers.labels_of(names)
    style.outline_blocks(axes["B"], labels, linewidth=2.5, clip_on=False)
    for box, label in zip(axes["B"].patches, dict.fromkeys(labels), strict=True):
        box.set_edgecolor(style.color(label))
    axes["B"].set_title("B  Consensus matrix")
    if has_positions:
        fills = [style.color(label) for label in clusters.labels]
        dots = axes["C"].scatter(
            position, clusters.labels + 1, c=fills, s=45, edgecolors=style.INK, linewidths=0.5
        )
        describe(dots, series="neuron", name=clusters.names)
        axes["C"].set(ylim=(clusters.count + 0.5, 0.5), yticks=range(1, clusters.count + 1))
        axes["C"].set(
            title="C  Fibers along the body",
            xlabel="Soma position (head 0, tail 1)",
            ylabel="Fiber",
        )
    draw_traces(axes[traces], example, _fibers_on(circuit, best, "uncollapsed"))
    axes[traces].set_title(f"{traces}  Animal {example.animal}")
    return figure


def significance_figure(
    cohort: str,
    summary: pd.DataFrame,
    significance: Significance,
    max_p: float,
    max_edits_percent: float,
) -> Figure:
    figure, ((edits, p, null),) = style.panels(
        f"Edits and significance, cohort {cohort}", 1, 3, 3.6
    )
    for connectome, rows in summary[summary.cutoff.notna()].groupby("connectome"):
        look = CONNECTOME_STYLES[connectome]
        edits.plot(rows.clusters, rows.edits_percent, label=connectome, **look)
        p.plot(rows.clusters, rows.p_value, label=connectome, **look)
        floor = rows.p_value.min() / 2
        p.fill_between(
            rows.clusters,
            rows.p_low.clip(lower=floor),
            rows.p_high,
            color=look["color"],
            label=f"{connectome}, 95% interval",
            alpha=0.2,
            lw=0,
        )
    for ax, limit in ((edits, max_edits_percent), (p, max_p)):
        ax.axhline(limit, color=style.GREY, linestyle="--", label="acceptance limit")
        ax.locator_params(axis="x", integer=True)
    edits.set(
        title="A  Size of the repair",
        xlabel="Clusters",
        ylabel="Edits (% of the edges before collapsing)",
        ylim=(0, None),
    )
    edits.legend(loc="lower left")
    p.set(title="B  Uncorrected p, with 95% interval", xlabel="Clusters", ylabel="p")
    style.log_axis(p.yaxis)
    index = int(np.argmax(summary.selected))
    test = significance.tests[index]
    chosen = significance.candidates[index]
    costs, counts = np.unique(test.null[np.isfinite(test.null)], return_counts=True)
    null.bar(costs, counts, 0.8 * np.diff(costs).min(initial=1), color=style.PALE)
    null.axvline(test.observed, color=style.RED, label="observed")
    null.set(title=f"C  {chosen.name}, {chosen.connectome}", ylabel="Shuffles")
    null.set_xlabel(f"Repair cost at level {significance.constraint}")
    null.locator_params(axis="x", integer=True)
    null.legend()
    return figure


def table_figure(cohort: str, summary: pd.DataFrame) -> Figure:
    header = [
        "Partition",
        "Connectome",
        "Clusters",
        "α, β",
        "Edits",
        "% before\ncollapsing",
        "% of own\nedges",
        "p",
        "95% interval",
        "Status",
    ]
    cells = [
        [
            row.partition,
            row.connectome,
            row.clusters,
            f"{row.remove_cost:zg}, {row.add_cost:zg}",
            f"{row.edits:z.0f}",
            f"{row.edits_percent:z.1f}",
            f"{row.edits_of_own_edges_percent:z.1f}",
            f"{row.p_value:z.3f}",
            f"{row.p_low:z.3f} to {row.p_high:z.3f}",
            row.status,
        ]
        for row in summary.itertuples()
    ]
    figure, ((ax,),) = style.panels(
        f"Repairs and p-values, cohort {cohort}", 1, 1, 0.9 + 0.21 * len(cells)
    )
    ax.set_axis_off()
    widths = [1.6, 1.2, 0.8, 0.7, 0.7, 1.1, 0.9, 0.7, 1.4, 0.9]
    table = ax.table(cells, colLabels=header, colWidths=widths, cellLoc="center", bbox=(0, 0, 1, 1))
    table.auto_set_font_size(False)
    table.set_fontsize(8)
    for (row, _), cell in table.get_celld().items():
        cell.set(edgecolor="white", height=1.8 if row == 0 else 1)
        if row == 0 or summary.selected.iloc[row - 1]:
            cell.set_facecolor("#E8E8E8" if row == 0 else "#CFE6F5")
            cell.set_text_props(fontweight="bold")
    return figure
