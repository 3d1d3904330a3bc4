"""Counterparts of Figs. 1, 2, 6, S1, S2 and S5 of Bacik et al."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wormsym._support.arrays import Array
from wormsym.core.network import Network
from wormsym.figures import style
from wormsym.figures._columns import describe
from wormsym.figures.connectome import draw_layout, type_legend
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities

SMOOTHING = 0.03


def shade_plateaus(ax: Any, communities: Communities) -> None:
    """Shade and name the selected partitions' plateaus."""
    low, high = ax.get_xlim()
    for k, item in enumerate(communities.robust):
        ax.axvspan(item.start, item.stop, color=style.color(k), alpha=0.15, lw=0)
        ax.text(
            np.sqrt(max(item.start, low) * min(item.stop, high)),
            0.99,
            item.name,
            transform=ax.get_xaxis_transform(),
            ha="center",
            va="top",
            clip_on=True,
        )
    ax.set_xlim(low, high)


def communities_figure(network: Network, neurons: pd.DataFrame, communities: Communities) -> Figure:
    rows = -(-len(communities.robust) // 3)
    figure, axes = style.panels("Flow communities from fine to coarse", rows, 3, 0.4 + 3.1 * rows)
    for ax, item in zip(axes.flat, communities.robust, strict=False):
        labels = item.partition.labels
        draw_layout(ax, neurons, list(map(style.color, labels)), network, groups=labels + 1)
        ax.set_title(
            f"{item.name}  {item.partition.count} communities at t = {item.markov_time:z.3g}"
        )
    for ax in axes.flat[len(communities.robust) :]:
        ax.set_axis_off()
    return figure


def scan_figure(communities: Communities) -> Figure:
    scan = communities.scan
    figure, ((counts, spread), bottom) = style.panels(
        "The scan over Markov time", 2, 2, 7.4, height_ratios=[2, 3]
    )
    counts.step(scan.times, scan.counts(), where="mid", color=style.INK)
    counts.set(title="A  The best partition", ylabel="Communities")
    style.log_axis(counts.yaxis)
    spread.plot(scan.times, scan.mean_vi, color=style.INK)
    spread.set(title="B  Disagreement between runs", ylabel="⟨VI(t)⟩", ymargin=0.12)
    matrices = (
        (communities.cross_vi, "C  Persistence", "VI(t, t′)"),
        (communities.conditional_entropy, "D  Hierarchy", "H(P(t′) | P(t)) / log n"),
    )
    for ax, (values, title, label) in zip(bottom, matrices, strict=True):
        figure.colorbar(
            ax.pcolormesh(scan.times, scan.times, values.T, rasterized=True), ax=ax, label=label
        )
        ax.set(title=title, ylabel="Markov time t′", ylim=scan.times[[0, -1]])
        style.log_axis(ax.yaxis)
    for ax in (counts, spread, *bottom):
        style.log_axis(ax.xaxis)
        ax.set(xlabel="Markov time t", xlim=scan.times[[0, -1]])
    for ax in (counts, spread):
        shade_plateaus(ax, communities)
    return figure


def draw_make_up(
    density: Any, shares: Any, neurons: pd.DataFrame, labels: Array, prefix: str
) -> None:
    """Draw each group's soma positions and its shares of the neuron types."""
    body = np.linspace(0, 1, 101)
    groups = neurons.groupby(labels)
    for label, rows in groups:
        near = np.exp(-0.5 * ((body[:, None] - rows.position.dropna().to_numpy()) / SMOOTHING) ** 2)
        density.plot(
            body,
            near.mean(axis=1) / (SMOOTHING * np.sqrt(2 * np.pi)) if near.size else np.nan * body,
            color=style.color(label),
            label=f"{prefix}{label + 1}",
        )
    density.set(xlabel="Soma position (head 0, tail 1)", ylabel="Density", xlim=(0, 1))
    density.legend(ncols=6, loc="upper center", handlelength=1, columnspacing=0.8)
    if neurons.position.isna().all():
        density.clear()
        style.nothing(density, "No soma positions in the neuron table")
    table = 100 * pd.crosstab(labels, neurons["type"], normalize="index")
    ticks = [f"{prefix}{label + 1}\n({size})" for label, size in groups.size().items()]
    for kind, top in table.cumsum(axis=1).items():
        shares.bar(
            ticks, table[kind], bottom=top - table[kind], color=style.type_color(kind), label=kind
        )
    shares.set(ylabel="Neurons (%)")


def make_up_figure(neurons: pd.DataFrame, communities: Communities) -> Figure:
    rows = len(communities.robust)
    figure, axes = style.panels(
        "Where each community lies, and what it is made of",
        rows,
        2,
        0.7 + 1.6 * rows,
        width_ratios=[3, 2],
    )
    for (density, shares), item in zip(axes, communities.robust, strict=True):
        draw_make_up(density, shares, neurons, item.partition.labels, f"{item.name}.")
    type_legend(figure, neurons, loc="outside lower right", ncols=4)
    return figure


def roles_figure(network: Network, neurons: pd.DataFrame, roles: Roles) -> Figure:
    title = "Flow roles, from senders to receivers"
    has_anatomy = neurons.position.notna().any() or (neurons["type"] != "unknown").any()
    if has_anatomy:
        figure, axes = style.panels(title, 2, 2, 7.4, height_ratios=[3, 2])
    else:
        figure, axes = style.panels(title, 1, 2, 4.4)
    layout, flow = axes[0]
    labels = roles.partition.labels_of(neurons.neuron)
    names = [f"R{k + 1}" for k in range(roles.partition.count)]
    draw_layout(layout, neurons, [style.color(label) for label in labels], network, 22, labels + 1)
    percent = 100 * roles.flow / roles.flow.sum(axis=1, keepdims=True).clip(min=1e-300)
    style.heatmap(
        flow,
        percent,
        names,
        "Share of the row's outflow (%)",
        size=8,
        cmap="Greys",
        vmin=0,
        vmax=100,
    )
    for (i, j), value in np.ndenumerate(percent if len(names) <= 10 else percent[:0]):
        flow.text(
            j,
            i,
            f"{value:z.0f}",
            ha="center",
            va="center",
            color="white" if value > 55 else "black",
        )
    flow.set(xlabel="To", ylabel="From")
    flow.tick_params(axis="x", rotation=0)
    layout.set_title("A  Roles")
    flow.set_title("B  Flow between roles")
    if has_anatomy:
        density, shares = axes[1]
        draw_make_up(density, shares, neurons, labels, "R")
        type_legend(shares, neurons, loc="center left", bbox_to_anchor=(1, 0.5))
        density.set_title("C  Positions")
        shares.set_title("D  Types")
    return figure


def hierarchy_figure(communities: Communities, roles: Roles) -> Figure:
    figure, axes = style.mosaic("How the communities merge, and their roles", "AAB", 4.6)
    partitions = communities.partitions()
    ax = axes["A"]
    labels = np.array([partition.labels for partition in partitions.values()])
    # Each column is sorted by its own groups, these by the coarser ones, which keeps ribbons short.
    rank = np.argsort(np.lexsort(labels))
    heights = []
    gap = 0.03 * labels.shape[1]
    for x, (name, partition_labels) in enumerate(zip(partitions, labels, strict=True)):
        order = np.argsort(
            np.argsort(
                [rank[partition_labels == k].mean() for k in range(partition_labels.max() + 1)]
            )
        )[partition_labels]
        heights.append(np.argsort(np.lexsort((rank, order))) + gap * order)
        for k in range(partition_labels.max() + 1):
            low = heights[-1][partition_labels == k].min() - 0.5
            size = (partition_labels == k).sum()
            bar = ax.bar(x, size, 0.16, low, color=style.color(k), zorder=2)
            describe(bar, series="neurons", name=f"{name}.{k + 1}")
            ax.text(x + 0.1, low + size / 2, f"{name}.{k + 1}", va="center", size=7)
    along = np.linspace(0, 1, 30)[:, None]
    for x, (left, right) in enumerate(pairwise(heights)):
        curves = left + (right - left) * (1 - np.cos(np.pi * along)) / 2
        ribbons = ax.plot(x + along, curves, color=style.PALE, lw=0.7, zorder=1, rasterized=True)
        for ribbon, neuron in zip(ribbons, communities.scan.names, strict=True):
            describe(ribbon, series="neuron", name=neuron)
    ax.set(title="A  A line for each neuron", yticks=[])
    ax.set_xticks(
        range(len(labels)), [f"t = {item.markov_time:z.3g}" for item in communities.robust]
    )
    ax.spines["left"].set_visible(False)
    name, finest = next(iter(partitions.items()))
    table = 100 * pd.crosstab(
        finest.labels, roles.partition.labels_of(finest.names), normalize="index"
    )
    ticks = [f"{name}.{k + 1}" for k in table.index]
    for role, top in table.cumsum(axis=1).items():
        axes["B"].bar(
            ticks,
            table[role],
            bottom=top - table[role],
            color=style.color(role),
            label=f"R{role + 1}",
        )
    axes["B"].set(title=f"B  Roles within partition {name}", ylabel="Neurons (%)")
    axes["B"].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
