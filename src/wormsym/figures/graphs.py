"""Node-and-arrow drawings of small networks."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch
from matplotlib.transforms import offset_copy

from wormsym._support.arrays import Array
from wormsym.core.network import Edge, Network
from wormsym.core.partition import Partition
from wormsym.figures._columns import describe
from wormsym.figures.style import GREEN, GREY, INK, MOST_LABELS, MOST_NAMES, color, text_color

MOST_ARROWS = 400
MOST_INNER = 16
_NAMELESS_INCHES = 7.0
Places = Mapping[str, Array]


def ring(
    groups: Sequence[Sequence[str]], radius: float = 1.0, gap: float = 0.6
) -> dict[str, Array]:
    """Place neurons clockwise on a circle, with a gap between groups."""
    names = [name for group in groups for name in group]
    slots = np.arange(len(names)) + gap * np.repeat(np.arange(len(groups)), list(map(len, groups)))
    angles = 2 * np.pi * slots / max(len(names) + gap * len(groups), 1)
    return {
        name: radius * np.array([np.sin(a), np.cos(a)])
        for name, a in zip(names, angles, strict=True)
    }


def ring_inches(neurons: int) -> float:
    """Return the side of a panel in which a ring of this many names can be read."""
    return max(5.0, 0.055 * neurons) if neurons <= MOST_NAMES else _NAMELESS_INCHES


def frame(ax: Any, title: str, reach: float = 1.36) -> None:
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title=title)
    ax.set_axis_off()


def draw_lines(
    ax: Any,
    places: Places,
    edges: Iterable[Edge],
    *,
    series: str = "edge",
    values: Sequence[float] | None = None,
    **style: Any,
) -> None:
    """`series` and each edge's value are for the figure's table, which has a row for each end."""
    edges = list(edges)
    lines = LineCollection([(places[a], places[b]) for a, b in edges], zorder=1, **style)
    ax.add_collection(lines)
    sources, targets = np.repeat(np.reshape(edges, (-1, 2)), 2, axis=0).T
    describe(lines, series=series, source=sources, target=targets)
    if values is not None:
        describe(lines, value=np.repeat(values, 2))


def draw_arrows(
    ax: Any,
    places: Places,
    edges: Iterable[Edge],
    margin: float = 6,
    *,
    series: str = "edge",
    values: Sequence[float] | None = None,
    **style: Any,
) -> None:
    edges = list(edges)
    if len(edges) > MOST_ARROWS:
        draw_lines(ax, places, edges, series=series, values=values, rasterized=True, **style)
        return
    for k, (source, target) in enumerate(edges):
        start = places[source]
        end = places[target]
        if source == target:
            # A loop is sized in points, like the node that it sits on.
            dx, dy = 1.2 * margin * start / (np.linalg.norm(start) or 1)
            shifted = offset_copy(ax.transData, ax.figure, dx, dy, units="points")
            ring_style = {
                "markersize": 1.5 * margin,
                "markerfacecolor": "none",
                "markeredgewidth": style.get("linewidth", 1),
            }
            (arrow,) = ax.plot(
                *start,
                "o",
                transform=shifted,
                color=style["color"],
                zorder=1,
                clip_on=False,
                **ring_style,
            )
        else:
            arrow = FancyArrowPatch(
                tuple(start),
                tuple(end),
                arrowstyle="-|>",
                mutation_scale=7,
                shrinkA=margin,
                shrinkB=margin,
                connectionstyle="arc3,rad=0.1",
                **style,
            )
            arrow.set_in_layout(False)
            ax.add_artist(arrow)
        value = np.nan if values is None else values[k]
        describe(arrow, mark="arrow", series=series, source=source, target=target, value=value)


def _draw_edges(
    ax: Any, places: Places, edges: Sequence[Edge], both_ways: bool, margin: float, **look: Any
) -> None:
    """The more edges there are, the fainter they are drawn."""
    look |= {"linewidth": 0.6, "alpha": np.clip(MOST_ARROWS / max(len(edges), 1), 0.1, 1)}
    if both_ways:
        draw_lines(ax, places, [(a, b) for a, b in edges if a < b], **look)
        edges = [(a, b) for a, b in edges if a == b]
    draw_arrows(ax, places, edges, margin, **look)


def _draw_wiring(
    ax: Any,
    places: Places,
    network: Network,
    ink: str,
    margin: float = 6,
    without: Collection[Edge] = (),
) -> None:
    """Draw synapses as arrows, or as lines if all run both ways, and gap junctions as dashed lines."""
    wiring = network.connectome()
    synapses = [edge[:2] for edge in wiring.chemical.edges() if edge[:2] not in without]
    _draw_edges(ax, places, synapses, wiring.chemical.is_symmetric(), margin, color=ink)
    if junctions := [edge[:2] for edge in wiring.gap.edges()]:
        _draw_edges(
            ax, places, junctions, True, margin, series="gap junction", color=GREEN, linestyle="--"
        )
        ax.text(
            1, 0, "dashed: gap junctions", color=GREEN, size=7, ha="right", transform=ax.transAxes
        )


def draw_nodes(ax: Any, places: Places, fibers: Partition | None, size: float = 110) -> None:
    """Draw neurons with their names outside, and their fiber's number and color inside."""
    names = list(places)
    points = np.array(list(places.values()))
    labels = fibers.labels_of(names) if fibers else None
    fills = ["white"] * len(names) if labels is None else [color(label) for label in labels]
    crowded = len(names) > MOST_LABELS
    outer = np.linalg.norm(points, axis=1) > 0.9
    dots = ax.scatter(
        *points.T, s=22 if crowded else size, c=fills, edgecolors=INK, linewidths=0.5, zorder=3
    )
    describe(dots, series="neuron", name=names)
    if labels is not None:
        describe(dots, group=labels + 1)
    for k, (name, point) in enumerate([] if outer.sum() > MOST_NAMES else places.items()):
        if labels is not None and not crowded:
            ax.text(
                *point,
                labels[k] + 1,
                ha="center",
                va="center_baseline",
                size=6,
                color=text_color(fills[k]),
            )
        if outer[k]:
            angle = np.degrees(np.arctan2(point[1], point[0]))
            right = point[0] >= 0
            ax.text(
                *point * (1.04 if crowded else 1.1),
                name,
                size=6 if crowded else 7,
                rotation=angle if right else angle + 180,
                rotation_mode="anchor",
                ha="left" if right else "right",
                va="center",
            )
        elif (~outer).sum() <= MOST_INNER:
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.85}
            ax.annotate(
                name,
                tuple(point),
                (0, 8),
                textcoords="offset points",
                ha="center",
                size=7,
                bbox=box,
            )


def draw_base(
    ax: Any, base: Network, labels: Sequence[int], captions: Sequence[str], size: float = 260
) -> None:
    """Draw a base on a circle; a number on an arrow is its multiplicity."""
    places = ring([base.names], 0.9 if len(base) > 1 else 0.01)
    size = min(size, (900 / len(base)) ** 2)
    margin = np.sqrt(size) / 2 + 1
    draw_arrows(
        ax,
        places,
        [edge[:2] for edge in base.edges()],
        margin,
        values=[weight for *_, weight in base.edges()],
        color=GREY,
        linewidth=0.9 if len(base) <= MOST_INNER else 0.4,
    )
    for source, target, weight in base.edges() if len(base) <= MOST_LABELS else []:
        if weight != 1:
            step = places[target] - places[source]
            spot = places[source] + 0.62 * step + 0.05 * np.array([step[1], -step[0]])
            away = 2.7 * margin * spot / np.linalg.norm(spot) * (source == target)
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.3}
            ax.annotate(
                f"{weight:zg}",
                tuple(spot),
                tuple(away),
                textcoords="offset points",
                size=7,
                ha="center",
                va="center",
                bbox=box,
            )
    fills = [color(label) for label in labels]
    dots = ax.scatter(
        *np.array(list(places.values())).T,
        s=size,
        c=fills,
        edgecolors=INK,
        linewidths=0.5,
        zorder=3,
    )
    describe(dots, series="fiber", name=base.names, group=np.add(labels, 1))
    for point, caption, fill in zip(places.values(), captions, fills, strict=True):
        ax.text(*point, caption, size=7, ha="center", va="center_baseline", color=text_color(fill))


def _draw_numbered_base(ax: Any, base: Network) -> None:
    """Draw a whole base with its fibers' numbers inside the nodes, and their names outside."""
    is_small = len(base) <= MOST_LABELS
    numbers = [str(label + 1) if is_small else "" for label in range(len(base))]
    draw_base(ax, base, range(len(base)), numbers)
    if not is_small or len(base) == 1:
        return
    looped = {source for source, target, _ in base.edges() if source == target}
    for name, point in ring([base.names], 0.9).items():
        reach = 1.42 if name in looped else 1.2
        ax.text(*point * reach, name, size=7, ha="center", va="center")
