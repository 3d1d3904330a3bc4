"""Counterparts of Figs. 4 and 6 to 10 of Avila et al. 2024."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from wormsym.core.network import Connectome, Network
from wormsym.figures import graphs, style
from wormsym.figures._columns import describe
from wormsym.symmetry.analysis import Symmetries, Symmetry
from wormsym.symmetry.base import base_graph, layer_sizes
from wormsym.symmetry.blocks import branching_ratio, fibonacci_base

FIBONACCI_COEFFICIENTS = (1, 2, 3, 4, 6, 8, 9, 12)
BLOCK_COLUMNS = 6
_FIBERS_TITLE = "Fibers (colors) and orbits (black arcs)"


def _circuits(symmetries: Symmetries) -> list[Symmetry]:
    """Return the binary locomotion networks, or the whole network if there are none."""
    binary = [item for item in symmetries.items if item.weights == "binary"]
    return [item for item in binary if item.source != "connectome"] or binary[:1]


def _summed(item: Symmetry) -> Network:
    return (
        item.layers[0]
        if len(item.layers) == 1
        else Connectome(item.layers[0], item.layers[1]).combined()
    )


def _draw_symmetry(ax: Any, item: Symmetry) -> None:
    orbit = dict(zip(item.orbits.names, item.orbits.labels, strict=True))
    places = graphs.ring(
        [sorted(group, key=orbit.__getitem__) for group in item.fibers.groups()], gap=0.4
    )
    graphs._draw_wiring(ax, places, _summed(item), style.PALE)
    graphs.draw_nodes(ax, places, item.fibers, size=70)
    for group in item.orbits.groups():
        if len(group) > 1:
            angles = np.unwrap([np.arctan2(*places[name]) for name in group])
            arc = np.linspace(angles.min(), angles.max(), 30)
            lines = ax.plot(0.88 * np.sin(arc), 0.88 * np.cos(arc), color=style.INK, linewidth=1.6)
            describe(lines, series="orbit", name=" ".join(group))
    factors = item.factors.group.value_counts(sort=False)
    group_name = " × ".join(
        f"{name}" + f"^{count}" * (count > 1) for name, count in list(factors.items())[:7]
    )
    counts = f"{item.fibers.count} fibers, {item.orbits.count} orbits"
    graphs.frame(
        ax,
        f"{item.name}, {item.source}\n{counts}\n{group_name or 'no automorphism'}{' …' * (len(factors) > 7)}",
        1.5,
    )


def _with_bases(items: Sequence[Symmetry]) -> Figure:
    """Give each network a row, with its base at the right."""
    side = graphs.ring_inches(len(items[0].fibers.names))
    figure, axes = style.panels(_FIBERS_TITLE, len(items), 2, len(items) * (side + 0.5), 2 * side)
    for (left, right), item in zip(axes, items, strict=True):
        _draw_symmetry(left, item)
        graphs._draw_numbered_base(right, base_graph(_summed(item), item.fibers))
        types = ", and both types add up" if len(item.layers) > 1 else ""
        weighting = "every edge counts as 1" if item.weights == "binary" else "with the weights"
        graphs.frame(right, f"Its base; {weighting}{types}", 1.5)
    return figure


def fibers_figure(symmetries: Symmetries) -> Figure:
    items = sorted(_circuits(symmetries), key=lambda item: item.name)
    if items[0].source == "connectome":
        # The last network has all types of edges.
        binary, weighted = symmetries.items[-2:]
        return _with_bases([binary] if binary.fibers == weighted.fibers else [binary, weighted])
    if len(items) == 1:
        return _with_bases(items)
    empty_panels = {columns: -len(items) % columns for columns in (3, 4, 2)}
    columns = min(empty_panels, key=empty_panels.__getitem__)
    rows = -(-len(items) // columns)
    side = 5 if columns == 2 else 10 / 3
    figure, axes = style.panels(_FIBERS_TITLE, rows, columns, rows * (side + 0.5), columns * side)
    for ax in axes.flat:
        ax.set_axis_off()
    for ax, item in zip(axes.flat, items, strict=False):
        _draw_symmetry(ax, item)
    return figure


def blocks_figure(symmetries: Symmetries) -> Figure:
    chosen = [(item, k) for item in _circuits(symmetries) for k in range(min(len(item.blocks), 12))]
    rows = max(-(-len(chosen) // BLOCK_COLUMNS), 1)
    columns = max(-(-len(chosen) // rows), 1)
    figure, axes = style.panels(
        "The base of each fiber's building block, with |n, ℓ⟩",
        rows,
        columns,
        0.4 + 2.15 * rows,
        style.WIDTH * max(columns, 3) / BLOCK_COLUMNS,
    )
    for ax in axes.flat:
        ax.set_axis_off()
    for ax, (item, k) in zip(axes.flat, chosen, strict=False):
        block = item.blocks[k]
        labels = item.fibers.labels_of(block.base.names)
        graphs.draw_base(
            ax, block.base, labels.tolist(), [str(label + 1) for label in labels], size=110
        )
        members = " ".join(block.fiber[:2]) + " …" * (len(block.fiber) > 2)
        graphs.frame(ax, "", 1.75)
        ax.set_title(
            f"{item.name}\n{item.source}, fiber {k + 1}\n{members}\n{block.numbers}{', composite' * block.composite}",
            size=7,
        )
    return figure


def fibonacci_figure() -> Figure:
    figure, axes = style.panels("Fibonacci bases and the layers of their input trees", 2, 4, 5.2)
    for ax, m in zip(axes.flat, FIBONACCI_COEFFICIENTS, strict=True):
        base = fibonacci_base(m)
        graphs.draw_base(ax, base, [0, 1], base.names, size=150)
        sizes = ", ".join(f"{size:zg}" for size in layer_sizes(base, "a", 4))
        graphs.frame(
            ax,
            f"a(i) = a(i−1) + {m} a(i−2)\nratio {branching_ratio(base, 'a'):z.3f}\n{sizes}, …",
            1.5,
        )
    return figure
