"""The drawings of `ideas.md`. All data is made up, and wormsym computes every group and repair."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import wormsym as ws
from wormsym.figures import graphs, style
from wormsym.figures.repair import EDIT_STYLES
from wormsym.inference.prediction.task import Task

SPOTS = {
    "s": (1, 2),
    "t": (3, 2),
    "a": (0, 1),
    "b": (2, 1),
    "c": (4, 1),
    "d": (1, 0),
    "e": (3, 0),
}
EDGES = [(pair[0], pair[1], 1) for pair in ("sa", "sb", "tc", "ad", "bd", "be", "ce")]
SYNAPSES = [9, 10, 11, 4, 5, 6, 5]
RECORDED = tuple("abcde")
HEIGHT = 2.9
WIDTH = 8
COLORS: dict[str, Any] = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1}


def _places(spots: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(spot, float) for name, spot in spots.items()}


def _draw(
    ax: Any, title: str, network: ws.Network, groups: ws.Partition | None, spots: Any = SPOTS
) -> None:
    places = _places(spots)
    margin = 10 + 2 * max(map(len, network.names))
    graphs.draw_arrows(ax, places, [edge[:2] for edge in network.edges()], margin, color=style.GREY)
    for source, target, weight in network.edges():
        if weight != 1:
            middle = (places[source] + places[target]) / 2
            ax.text(*middle, f"{weight:g}", ha="center", va="center", backgroundcolor="white")
    for name in network.names:
        fill = style.color(groups.labels_of([name])[0]) if groups else "white"
        ax.scatter(
            *places[name], s=100 + 400 * len(name) ** 0.7, c=fill, edgecolors=style.INK, zorder=3
        )
        ax.text(*places[name], name, ha="center", va="center", color=style.text_color(fill))
    ax.set(title=title, xlim=(-0.7, 4.7), ylim=(-0.4, 2.4))
    ax.set_axis_off()


def _traces() -> ws.Recording:
    rng = np.random.default_rng(1)
    kernel = np.exp(-np.arange(40) / 10)
    drives = np.array([np.convolve(rng.random(339) < 0.03, kernel, "valid") for _ in range(2)])
    traces = drives[[0, 0, 0, 1, 1]].T + rng.normal(0, 0.1, (300, len(RECORDED)))
    return ws.Recording("simulated", RECORDED, traces)


def synchrony() -> Figure:
    figure, ((left, right),) = style.panels("Synchrony (simulated)", 1, 2, HEIGHT, WIDTH)
    recording = _traces()
    offsets = -2.5 * np.arange(len(RECORDED))
    left.plot(recording.traces + offsets, color=style.INK, linewidth=0.8)
    left.set(title="Activity", xlabel="Frame", yticks=offsets, yticklabels=RECORDED)
    style.heatmap(
        right, ws.synchrony_matrix(recording).values, RECORDED, "Correlation", 9, **COLORS
    )
    right.set_title("Synchrony of each pair")
    right.tick_params("x", rotation=0)
    return figure


def held_out() -> Figure:
    title = "Holding neuron c out (simulated)"
    figure, ((wiring, matrix, rows),) = style.panels(title, 1, 3, HEIGHT, WIDTH)
    network = ws.Network.from_edges([("a", "c", 9), ("b", "c", 6), ("d", "e", 7)])
    spots = {"a": (0, 2), "b": (2, 2), "c": (1, 0), "d": (4, 2), "e": (4, 0)}
    _draw(wiring, "Synapses: c listens to a and b", network, None, spots)
    observed = ws.synchrony_matrix(_traces()).values
    is_hidden = np.array(RECORDED) == "c"
    task = Task(observed, np.arange(len(RECORDED))).without(is_hidden)
    style.heatmap(matrix, task.synchrony, RECORDED, None, 9, **COLORS)
    matrix.set_title("All of c is hidden")
    matrix.tick_params("x", rotation=0)
    predicted = task.level + task.partner_mean(np.log1p(network.subnetwork(RECORDED).dense().T))
    others = np.flatnonzero(~is_hidden)
    for shift, values, label in ((-0.2, predicted, "Predicted"), (0.2, observed, "Observed")):
        rows.bar(np.arange(len(others)) + shift, values[is_hidden][0, others], 0.4, label=label)
    rows.set_xticks(range(len(others)), np.array(RECORDED)[others])
    rows.set(title="The synchrony of c with each other")
    rows.legend()
    return figure


def rival() -> Figure:
    title = "Activity that depends on position alone (simulated)"
    figure, ((left, right),) = style.panels(
        title, 1, 2, HEIGHT, WIDTH, sharey=True, width_ratios=[1, 2]
    )
    rng = np.random.default_rng(1)
    positions = np.sort(rng.random(16))
    shares = np.exp(-(((np.linspace(-0.3, 1.3, 40)[:, None] - positions) / 0.2) ** 2))
    traces = rng.normal(size=(300, 40)) @ shares + rng.normal(size=(300, 16))
    pairs = np.triu_indices(len(positions), 1)
    values = ws.synchrony_matrix(traces, names=[f"n{k:02}" for k in range(16)]).values[pairs]
    distances = np.abs(positions[:, None] - positions)[pairs]
    is_wired = rng.random(len(distances)) < np.exp(-distances / 0.2)
    for label, chosen, ink in (
        ("Not wired", ~is_wired, style.GREY),
        ("Wired", is_wired, style.BLUE),
    ):
        left.bar(label, values[chosen].mean(), color=ink)
        right.scatter(distances[chosen], values[chosen], s=12, color=ink, label=label)
    left.set(title="The mean of the pairs", ylabel="Synchrony")
    right.set(title="Each pair", xlabel="Distance between the cell bodies")
    right.legend()
    return figure


def fiber() -> Figure:
    figure, ((left, right),) = style.panels("Fibers", 1, 2, HEIGHT, WIDTH)
    network = ws.Network.from_edges(EDGES)
    fibers = ws.fibers(network)
    _draw(left, "Neurons of one color get the same input", network, fibers)
    title_of = {name: " ".join(group) for group in fibers.groups() for name in group}
    firsts = [group[0] for group in fibers.groups()]
    base = ws.Network.from_edges(
        [(title_of[source], title_of[target], 1) for source, target, _ in EDGES if target in firsts]
    )
    colors = ws.Partition.from_groups([[title_of[name]] for name in firsts])
    _draw(
        right,
        "The base",
        base,
        colors,
        {title_of[name]: (2 * (2 - SPOTS[name][1]), SPOTS[name][1]) for name in firsts},
    )
    return figure


def repair() -> Figure:
    figure, ((left, right),) = style.panels("A repair", 1, 2, HEIGHT, WIDTH)
    wanted = ws.fibers(ws.Network.from_edges(EDGES))
    measured = ws.Network.from_edges([*EDGES, ("d", "e", 1)])
    _draw(left, "A stray connection from d to e splits their fiber", measured, ws.fibers(measured))
    result = ws.repair_network(measured, wanted, require_input=False)
    assert result.network is not None
    _draw(right, f"A repair of {result.cost:g} edit: remove the dashed one", result.network, wanted)
    graphs.draw_arrows(right, _places(SPOTS), result.removed, 13, **EDIT_STYLES["removed"])
    return figure


def near_fiber() -> Figure:
    figure, ((left, right),) = style.panels("Near fibers", 1, 2, HEIGHT, WIDTH)
    network = ws.Network.from_edges(
        [(*edge[:2], count) for edge, count in zip(EDGES, SYNAPSES, strict=True)]
    )
    exact = ws.fibers(network, weighted=True)
    _draw(left, f"{exact.count} exact fibers", network, exact)
    _draw(right, "3 near fibers", network, ws.fibers(network, near=3, by="inputs"))
    return figure


DRAWINGS = {
    "synchrony": synchrony,
    "held-out": held_out,
    "rival": rival,
    "fiber": fiber,
    "repair": repair,
    "near-fiber": near_fiber,
}
