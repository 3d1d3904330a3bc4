"""Counterparts of Figs. 2C-E and 3 of the symmetry-repair paper."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.cluster import hierarchy

from wormsym._support.arrays import positions
from wormsym.core.circuit import NeuronTable
from wormsym.core.partition import Partition
from wormsym.core.recording import Recording
from wormsym.figures import graphs, style
from wormsym.figures._columns import describe
from wormsym.synchrony.clusters import Clusterings
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.matrices import MeanSynchrony
from wormsym.synchrony.percolation import FunctionalNetworks
from wormsym.synchrony.triggered import Activity, TriggeredAverages

EXAMPLES = 6


def draw_traces(ax: Any, recording: Recording, fibers: Partition | None = None) -> None:
    """Stack an animal's traces, grouped and colored by fiber if there are fibers."""
    names = list(recording.names)
    if fibers:
        names = [name for group in fibers.groups() for name in group if name in names]
    names = names[: style.MOST_NAMES]
    traces = recording.select(names).traces
    ranges = np.nanmax(traces, axis=0) - np.nanmin(traces, axis=0)
    tallest = np.nanmax(ranges) if len(names) <= style.MOST_LABELS else np.nanmedian(ranges)
    spacing = float(f"{tallest * 0.8:z.1g}")
    for row, (name, trace) in enumerate(zip(names, traces.T, strict=True)):
        ink = style.color(fibers.labels_of([name])[0]) if fibers else style.INK
        lines = ax.plot(
            (trace - np.nanmedian(trace)) / spacing - row, color=ink, linewidth=0.6, rasterized=True
        )
        describe(lines, series="trace", name=name, y=name, value=trace)
    ax.set_yticks(
        -np.arange(len(names)), names, fontsize=6.5 if len(names) <= style.MOST_LABELS else 6
    )
    ax.set(
        xlabel="Frame", ylabel=f"Activity (rows are {spacing:zg} apart)", xmargin=0, ymargin=0.01
    )


def _draw_triggered(axes: list[Any], averages: TriggeredAverages) -> None:
    others = [k for k, name in enumerate(averages.names) if name != averages.reference]
    shown = [others[k] for k in np.unique(np.linspace(0, len(others) - 1, EXAMPLES).astype(int))]
    shown.append(averages.names.index(averages.reference))
    for edge, (ax, event) in enumerate(zip(axes, ("onset", "offset"), strict=True)):
        for k in shown:
            mean = averages.mean[edge, :, k]
            sem = averages.sem[edge, :, k]
            (line,) = ax.plot(
                averages.lags,
                mean,
                label=averages.names[k],
                color=style.INK if k == shown[-1] else None,
            )
            band = ax.fill_between(
                averages.lags, mean - sem, mean + sem, color=line.get_color(), alpha=0.2, lw=0
            )
            describe(band, series=f"{averages.names[k]} ± SEM")
        ax.axvline(0, color=style.GREY, linewidth=0.6)
        ax.set(xlabel=f"Frames from {averages.reference} {event}", ylabel="ΔF/F₀, mean ± SEM")
        ax.set_title(f"{'CD'[edge]}  Triggered on {event}s")
    axes[1].legend(loc="center left", bbox_to_anchor=(1, 0.5))


def activity_figure(
    cohort: str,
    activity: Activity,
    mean: MeanSynchrony,
    metric: str,
    order: Sequence[str] = (),
    neurons: NeuronTable | None = None,
) -> Figure:
    """The neurons of `order` come first, in that order."""
    mean = mean.select(list(dict.fromkeys([*order, *mean.names])))
    title = f"Activity and synchrony, cohort {cohort}"
    below = bool(activity.triggered)
    if len(mean.names) > style.MOST_LABELS:
        heights = [None, None, 2.4][: 2 + below]
        figure, axes = style.tall_mosaic(title, "AA;BB" + ";CD" * below, len(mean.names), heights)
    else:
        ratios = [2, 1][: 1 + below]
        figure, axes = style.mosaic(
            title, "AB" + ";CD" * below, 4.8 + 2.4 * below, height_ratios=ratios
        )
    example = activity.example
    draw_traces(axes["A"], example.select(name for name in mean.names if name in example.names))
    axes["A"].set_title(f"A  Animal {activity.example.animal}")
    if activity.triggered and activity.reference_high is not None:
        look = {"transform": axes["A"].get_xaxis_transform(), "color": "#E8E8E8", "lw": 0}
        bands = axes["A"].fill_between(
            np.arange(len(activity.reference_high)), 0, 1, activity.reference_high, **look
        )
        describe(bands, series="grey band", name=None)
        _draw_triggered([axes["C"], axes["D"]], activity.triggered)
    style.heatmap(axes["B"], mean.matrix(metric).values, mean.names, metric, neurons=neurons)
    counts = mean.counts[mean.metrics.index(metric)]
    axes["B"].set_title(f"B  Mean over {counts.min()} to {counts.max()} animals a pair")
    return figure


def _draw_functional(ax: Any, weights: Any, partition: Partition, title: str) -> None:
    places = graphs.ring(partition.groups(), gap=1.0 if partition.count > 1 else 0)
    pairs = np.argwhere(np.triu(~np.isnan(weights)))
    strength = weights[tuple(pairs.T)]
    widths = 0.3 + 1.8 * (strength - strength.min()) / (np.ptp(strength) or 1)
    large = len(partition.names) > style.MOST_LABELS
    inside = partition.together()[tuple(pairs.T)]
    kinds = (("between clusters", ~inside, style.PALE), ("within a cluster", inside, style.INK))
    for series, chosen, ink in kinds:
        edges = [(partition.names[i], partition.names[j]) for i, j in pairs[chosen]]
        graphs.draw_lines(
            ax,
            places,
            edges,
            series=series,
            values=strength[chosen],
            color=ink,
            linewidths=widths[chosen] / (5 if large else 1),
            rasterized=large,
        )
    graphs.draw_nodes(ax, places, None, size=30)
    graphs.frame(ax, f"{title}: {partition.count} clusters", 1.25 if large else 1.45)


def clusters_figure(
    cohort: str,
    mean: MeanSynchrony,
    networks: FunctionalNetworks,
    clusterings: Clusterings,
    metric: str,
    order: Sequence[str] = (),
    neurons: NeuronTable | None = None,
) -> Figure:
    title = f"From {metric} to clusters, cohort {cohort}"
    index = networks.metrics.index(metric)
    names = order or networks.names
    if len(names) > style.MOST_LABELS:
        heights = [None, None, graphs.ring_inches(len(names)), 2]
        figure, axes = style.tall_mosaic(title, "AA;BB;CD;EE", len(names), heights)
    else:
        figure, axes = style.mosaic(title, "AAABBB;CCDDEE", 8, height_ratios=[1.3, 1])
    rows = positions(networks.names, names, "the functional network")
    values = mean.select(names).matrix(metric).values
    scale = {"vmin": np.nanmin(values), "vmax": np.nanmax(values)}
    if len(names) <= style.MOST_LABELS:
        # Square cells would leave the layout no room for the rows' names.
        scale["aspect"] = "auto"
    style.heatmap(axes["A"], values, names, metric, neurons=neurons, **scale)
    style.heatmap(
        axes["B"],
        networks.weights[index][np.ix_(rows, rows)],
        names,
        metric,
        neurons=neurons,
        **scale,
    )
    axes["A"].set_title("A  Mean synchrony")
    axes["B"].set_title(
        f"B  Pairs at or above the percolation threshold {networks.thresholds[index]:z.3g}"
    )
    partitions = clusterings.partitions()
    bars = {}
    for key, method in (("C", "clique"), ("D", "louvain")):
        if method not in clusterings.methods:
            style.nothing(axes[key], f"Method {method} is off")
            continue
        partition = partitions[f"{method}-{metric}"]
        _draw_functional(axes[key], networks.weights[index], partition, f"{key}  {method.title()}")
        unique = {item for name, item in partitions.items() if name.startswith(method)}
        counts = Counter(sorted(item.count for item in unique))
        bars[method.title()] = (list(counts), list(counts.values()))
    style._counted_bars(axes["E"], bars)
    axes["E"].set(title="E  All metrics", xlabel="Clusters", ylabel="Unique partitions")
    axes["E"].locator_params(axis="y", integer=True)
    axes["E"].legend()
    return figure


def draw_dendrogram(ax: Any, consensus: Consensus) -> None:
    """Draw the tree sideways, with leaf k at height k like the rows of the matrix."""
    tree = hierarchy.dendrogram(consensus.linkage, no_plot=True)
    for heights, places in zip(tree["dcoord"], tree["icoord"], strict=True):
        branch = ax.plot(heights, (np.array(places) - 5) / 10, color=style.INK, linewidth=0.9)
        describe(branch, series="branch")
    ax.set(ylim=(len(consensus.names) - 0.5, -0.5), yticks=[], xlabel="Ward distance on 1 − X")
    ax.invert_xaxis()
    ax.spines["left"].set_visible(False)


def draw_consensus(
    axes: Any, consensus: Consensus, neurons: NeuronTable | None = None
) -> list[str]:
    """Draw the dendrogram and the matrix side by side, and return the names in leaf order."""
    order = consensus.leaf_order()
    names = [consensus.names[k] for k in order]
    draw_dendrogram(axes[0], consensus)
    matrix = consensus.matrix[np.ix_(order, order)]
    label = "X, share of partitions that join the pair"
    style.heatmap(
        axes[1], matrix, names, label, neurons=neurons, vmin=0, vmax=1, aspect="auto", cmap="Greys"
    )
    return names


def consensus_figure(
    cohort: str, consensus: Consensus, neurons: NeuronTable | None = None
) -> Figure:
    title = f"Consensus, cohort {cohort}"
    count = len(consensus.names)
    if count > style.MOST_LABELS:
        figure, axes = style.tall_mosaic(title, "AB", count, [None], width_ratios=[0.25, 1])
    else:
        figure, axes = style.mosaic(title, "AB", 5.6, width_ratios=[2, 3])
    draw_consensus([axes["A"], axes["B"]], consensus, neurons)
    axes["A"].set_title("A  Dendrogram in optimal leaf order")
    axes["B"].set_title("B  Consensus matrix")
    return figure
