"""A sweep: the network with its fibers, the growth rates, and each fiber's synchrony."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from wormsym._experiments.results import FiberSweep
from wormsym._support.errors import listing
from wormsym.figures import graphs, style
from wormsym.figures._columns import describe

GROWTH_LINES = {
    "growth_along_per_s": {"label": "along the fibers", "color": style.BLUE},
    "growth_across_per_s": {"label": "across the fibers", "color": style.RED},
    "growth_per_s": {"label": "of all modes", "color": style.INK},
}
AXIS_LABELS = {"drive_pa": "Drive (pA)", "weight_noise": "Deviation of the noise on the weights"}
MOST_ROWS = 30


def _mark(ax: Any, places: graphs.Places, names: Sequence[str], **look: Any) -> None:
    points = np.array([places[name] for name in names])
    size = 60 if len(places) > style.MOST_LABELS else 230
    describe(ax.scatter(*points.T, s=size, facecolors="none", zorder=4, **look), name=names)


def _draw_fibers(ax: Any, sweep: FiberSweep) -> None:
    fibers = sweep.fibers
    wiring = fibers.wiring
    assert wiring is not None
    places = graphs.ring(fibers.groups())
    graphs._draw_wiring(ax, places, wiring, style.GREY, margin=8)
    graphs.draw_nodes(ax, places, fibers)
    is_all_driven = len(sweep.driven) == len(places)
    if sweep.driven and not is_all_driven:
        _mark(ax, places, sweep.driven, label="driven", marker="s", edgecolors=style.INK)
    if sweep.inhibitory:
        _mark(ax, places, sweep.inhibitory, label="inhibitory", marker="D", edgecolors=style.BLUE)
    if sweep.breaks:
        _mark(ax, places, sweep.breaks, label="its fiber breaks", marker="o", edgecolors=style.RED)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, markerscale=0.6)
    kind = "fibers" if sweep.table.growth_along_per_s.notna().any() else "groups"
    drive = ", all driven" if is_all_driven else ""
    graphs.frame(ax, f"A  {len(places):,} neurons in {fibers.count:,} {kind}{drive}")


def _draw_growth(ax: Any, sweep: FiberSweep) -> None:
    values = sweep.table.iloc[:, 0]
    for column, look in GROWTH_LINES.items():
        if column in sweep.table and sweep.table[column].notna().any():
            ax.plot(values, sweep.table[column], marker="o", markersize=2.5, **look)
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    if not np.isnan(sweep.threshold):
        label = f"threshold, {sweep.threshold:z.4g} ({sweep.onset})"
        ax.axvline(sweep.threshold, color=style.INK, linestyle=":", label=label)
    ax.legend(frameon=True, edgecolor="none", framealpha=0.9)
    ax.set(title="B  Growth of a disturbance; above 0 is unstable", ylabel="Growth rate (1/s)")


def _draw_synchrony(ax: Any, sweep: FiberSweep) -> None:
    """Of many fibers, those with the least synchrony are shown."""
    table = sweep.by_fiber
    levels = table.pivot(index="fiber", columns=table.columns[0], values="synchrony")
    shown = levels.loc[
        levels.mean(axis=1).sort_values(kind="stable").index[:MOST_ROWS]
    ].sort_index()
    rows = np.arange(len(shown) + 1) - 0.5
    values = shown.columns.to_numpy()
    half_step = (values[1] - values[0]) / 2
    columns = np.append(values - half_step, values[-1] + half_step)
    mesh = ax.pcolormesh(columns, rows, shown, vmin=0, vmax=1)
    groups = sweep.fibers.groups()
    style.name_rows(ax, [f"{fiber}: {listing(groups[fiber - 1], 2)}" for fiber in shown.index])
    ax.invert_yaxis()
    if not np.isnan(sweep.threshold):
        ax.axvline(sweep.threshold, color=style.RED, linestyle=":")
    ax.figure.colorbar(mesh, ax=ax, label="Synchrony (LoS)")
    part = f", in the lowest {len(shown)} of {len(levels):,}" if len(shown) < len(levels) else ""
    ax.set_title(f"C  Simulated synchrony at the end of a run{part}")


def sweep_figure(sweep: FiberSweep) -> Figure:
    has_synchrony = len(sweep.by_fiber) > 0
    side = graphs.ring_inches(len(sweep.fibers.names))
    figure, axes = style.mosaic(
        f"A sweep in the neuron model, with {sweep.synapse} synapses",
        "AB;AC" if has_synchrony else "AB",
        side + 1,
        side + 6,
        width_ratios=[side, 4.5],
    )
    _draw_fibers(axes["A"], sweep)
    _draw_growth(axes["B"], sweep)
    if has_synchrony:
        axes["C"].sharex(axes["B"])
        _draw_synchrony(axes["C"], sweep)
    swept = sweep.table.columns[0]
    axes["C" if has_synchrony else "B"].set_xlabel(AXIS_LABELS.get(swept, swept))
    return figure
