"""Counterparts of Figs. 2 to 7 of Kunert et al."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wormsym._support.arrays import Array
from wormsym.dynamics.connectome.impulses import MEASURES, ImpulseModes, Readings
from wormsym.dynamics.connectome.proprioception import DrivenCycles
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.figures import style
from wormsym.figures._columns import describe

LABELS = dict(
    zip(
        MEASURES,
        ("Decay constant τ (ms)", "Displacement projection", "Plane projection"),
        strict=True,
    )
)
SHOWN_WAVES = 5


def impulse_figure(found: ImpulseModes, names: Sequence[str] = ()) -> Figure:
    """`names` are the model's neurons, for the figure's table."""
    figure, ((raster, modes),) = style.panels(
        "The response to one random impulse", 1, 2, 4.4, width_ratios=[3, 2]
    )
    reach = np.percentile(np.abs(found.example_mv), 99)
    time_ms = 1000 * found.time_s[1:]
    neurons = np.arange(found.example_mv.shape[1])
    mesh = raster.pcolormesh(
        time_ms,
        neurons,
        found.example_mv[1:].T,
        cmap="RdBu_r",
        vmin=-reach,
        vmax=reach,
        rasterized=True,
    )
    if names:
        describe(mesh, y=np.repeat(names, len(time_ms)))
    figure.colorbar(mesh, ax=raster, label="Voltage − equilibrium (mV)", extend="both")
    raster.set(
        title="A  Decay",
        xlabel="Time after the pulse (ms)",
        ylabel="Neuron, by name",
        xlim=time_ms[[0, -1]],
    )
    style.log_axis(raster.xaxis)
    count = len(found.example_modes)
    for k, mode in enumerate(found.example_modes):
        scaled = mode / np.abs(mode).max()
        lines = modes.plot(k + 1 + 0.45 * scaled, neurons, color=style.INK, linewidth=0.5)
        describe(lines, series=f"mode {k + 1}", x=k + 1, y=names or neurons, value=scaled)
    modes.set(
        title="B  Its dynamic modes",
        xlabel="Mode, from fast to slow (each scaled to its peak)",
        xticks=range(1, count + 1),
        ylim=raster.get_ylim(),
    )
    return figure


def _draw_cycle(ax: Any, points: Array, **look: Any) -> None:
    ax.plot(*np.vstack([points, points[:1]]).T, **look)


def touch_figure(touch: TouchResponse) -> Figure:
    figure, ((growth, traces, plane),) = style.panels(
        "Constant input into the touch neurons", 1, 3, 3.5
    )
    row = touch.summary.iloc[0]
    modes = touch.modes()
    growth.plot(touch.growth.drive_pa, touch.growth.real_per_s, "o-")
    growth.axhline(0, color=style.GREY, linewidth=0.6)
    growth.axvline(row.bifurcation_pa, color=style.RED, linestyle="--", label="threshold")
    is_found = np.isfinite(row.bifurcation_pa)
    growth.set(
        title=f"A  Unstable from {row.bifurcation_pa:z.0f} pA"
        if is_found
        else "A  No instability found",
        xlabel="Input (pA)",
        ylabel="Largest real part (1/s)",
    )
    if modes is None:
        for ax in (traces, plane):
            style.nothing(ax, f"No limit cycle: {row.status}")
        return figure
    assert touch.cycle.voltage_mv is not None
    offset = touch.voltage_mv - touch.cycle.voltage_mv.mean(axis=0)
    path = offset @ modes.plane.T
    late = touch.time_s > touch.time_s[-1] - 3 * row.period_s
    traces.plot(touch.time_s[late], path[late], label=["plane mode 1", "plane mode 2"])
    traces.set(
        title=f"B  At {row.drive_pa:zg} pA: period {row.period_s:z.3f} s",
        xlabel="Time (s)",
        ylabel="Projection (mV)",
        ymargin=0.25,
    )
    traces.legend(ncols=2, loc="upper center")
    size = 2.5 * np.abs(modes.project(touch.cycle)).max()
    plane.plot(*path.T, color=style.PALE, linewidth=0.7, label="the way from rest")
    plane.set(xlim=(-size, size), ylim=(-size, size))
    _draw_cycle(plane, modes.project(touch.cycle), color=style.INK, label="limit cycle")
    plane.set(
        title=f"C  Two modes: {row.two_mode_variance_percent:z.1f}% of the variance",
        xlabel="Plane mode 1 (mV)",
        ylabel="Plane mode 2 (mV)",
    )
    plane.legend()
    return figure


def modes_figure(found: ImpulseModes) -> Figure:
    networks = found.modes.groupby("network", sort=False)
    figure, axes = style.panels(
        "Dynamic modes of the connectome and of null networks",
        len(networks),
        3,
        0.4 + 2.5 * len(networks),
        sharey="col",
    )
    for row, (network, network_rows) in zip(axes, networks, strict=True):
        usual = network_rows[network_rows["mode"] == 1].modes.mode().iloc[0]
        alike = network_rows[network_rows.modes == usual]
        for ax, measure in zip(row, MEASURES, strict=True):
            scale = 1000 if measure == "tau_s" else 1
            boxes = {
                str(mode): scale * values.dropna()
                for mode, values in alike.groupby("mode")[measure]
            }
            boxes |= {} if measure == "tau_s" else {"random": found.random_modes[measure].dropna()}
            parts = ax.boxplot(
                list(boxes.values()),
                tick_labels=list(boxes),
                medianprops={"color": style.RED},
                flierprops={"markersize": 2},
            )
            for part, lines in parts.items():
                describe(lines, series=part)
            describe(ax, network=network)
            ax.set(xlabel="Mode", ylabel=LABELS[measure])
        row[0].set_title(
            f"{network}: {usual} modes in {alike.trial.nunique()} of {network_rows.trial.nunique()} trials"
        )
        style.log_axis(row[0].yaxis)
    return figure


def readings_figure(readings: Readings) -> Figure:
    figure, ((counts, *sides),) = style.panels("What the paper leaves open", 1, 3, 3.6)
    for rule, rows in readings.mode_counts.groupby("energy_rule"):
        stats = rows.groupby("window_s").modes.agg(["median", "min", "max"])
        counts.plot(1000 * stats.index, stats["median"], "o-", label=f"{rule} of singular values")
        band = counts.fill_between(1000 * stats.index, stats["min"], stats["max"], alpha=0.2, lw=0)
        describe(band, series=f"{rule} of singular values, range")
    counts.set(
        title="A  The number of modes",
        xlabel="Window (ms)",
        ylabel="Modes, median and range",
        ylim=(0, None),
    )
    style.log_axis(counts.xaxis)
    counts.legend()
    groups = readings.projections.groupby(["neurons", "size_pa"])
    for ax, letter, measure in zip(sides, "BC", MEASURES[1:], strict=True):
        for k, (_, rows) in enumerate(groups):
            ax.plot([k] * len(rows), rows[f"largest_{measure}"], "o", color=style.BLUE, alpha=0.5)
            chance = ax.hlines(
                rows[f"chance_{measure}"].median(),
                k - 0.3,
                k + 0.3,
                style.RED,
                label=None if k else "as many random modes",
            )
            describe(chance, series="as many random modes")
        ax.set_xticks(
            range(len(groups)),
            [f"{neurons}\n{size:zg}" for neurons, size in groups.groups],
            fontsize=7,
        )
        ax.set(
            title=f"{letter}  The best mode of each trial",
            xlabel="Neurons of the modes; impulse (pA)",
            ylabel=LABELS[measure],
            ylim=(0, 1),
            xmargin=0.05,
        )
        ax.legend(loc="upper left")
    return figure


def _draw_shape(ax: Any, points: Array, reference: Array, row: Any, title: str) -> None:
    """Draw a cycle over its reference, each scaled to unit size since the distance ignores size."""
    if np.isnan(points).any():
        style.nothing(ax, f"{title}\n{row.status if row.status != 'cycle' else 'no touch cycle'}")
        return
    _draw_cycle(
        ax,
        reference / np.abs(reference).max(),
        color=style.INK,
        linestyle="--",
        linewidth=0.8,
        label="reference",
    )
    _draw_cycle(ax, points / np.abs(points).max(), color=style.BLUE, label="driven cycle")
    ax.set(
        title=f"{title}\ndistance {row.procrustes:z.3f}",
        aspect="equal",
        xlim=(-1.1, 1.1),
        ylim=(-1.1, 1.1),
        xticks=[-1, 0, 1],
        yticks=[-1, 0, 1],
    )
    ax.set(xlabel="Plane mode 1 (scaled)", ylabel="Plane mode 2 (scaled)")


def waves_figure(waves: DrivenCycles) -> Figure:
    figure, axes = style.mosaic(
        "A travelling wave into the motor neurons", "AAABB;CDEFG", 5.8, height_ratios=[3, 2]
    )
    table = waves.table
    sweep = table[table.sweep == "wavenumber"]
    rates = table[(table.sweep == "frequency") & table.main]
    for k, (neurons, rows) in enumerate(sweep.groupby("neurons", sort=False)):
        axes["A"].plot(
            rows.wavenumber,
            rows.procrustes,
            color=style.color(k),
            label=f"plane of {neurons} neurons",
        )
        axes["A"].plot(
            rows.wavenumber,
            rows.procrustes_rotation_only,
            ":",
            color=style.color(k),
            label=f"{neurons}, no reflection",
        )
    axes["A"].set(
        title="A  Against the touch cycle",
        xlabel="Wavenumber k (waves per body length)",
        ylabel="Procrustes distance",
        ylim=(0, 1.25),
    )
    axes["A"].legend(ncols=2, loc="upper center")
    axes["B"].plot(rates.frequency_hz, rates.procrustes, "o-")
    axes["B"].set(
        title=f"B  At k = {rates.wavenumber.iloc[0]:zg}",
        xlabel="Frequency (Hz)",
        ylabel="Procrustes distance",
        ylim=(0, 1),
    )
    main: pd.DataFrame = sweep[sweep.main]
    shown = main.iloc[np.linspace(0, len(main) - 1, SHOWN_WAVES).round().astype(int)]
    for key, row in zip("CDEFG", shown.itertuples(), strict=True):
        _draw_shape(
            axes[key],
            waves.plane_mv[row.Index],
            waves.reference_mv,
            row,
            f"k = {row.wavenumber:zg}",
        )
    return figure


def ablations_figure(scan: DrivenCycles) -> Figure:
    figure, axes = style.mosaic("The driven cycle of ablated networks", "ABC;DDD", 6.2)
    for key, row in zip(
        "ABC",
        scan.table[scan.table.kind == "subcircuit"].sort_values("neurons_removed").itertuples(),
        strict=True,
    ):
        _draw_shape(
            axes[key],
            scan.plane_mv[row.Index],
            scan.reference_mv,
            row,
            f"{key}  Only the {row.ablation}",
        )
    classes = scan.table[scan.table.kind == "class"]
    classes = classes.sort_values(
        "procrustes", ascending=False, na_position="first", kind="stable"
    ).head(24)
    axes["D"].bar(
        [
            name if status == "cycle" else f"{name}\n{status}"
            for name, status in zip(classes.ablation, classes.status, strict=True)
        ],
        classes.procrustes,
    )
    axes["D"].set(
        title="D  One class removed from the whole network",
        xlabel="Class",
        xlim=(-0.6, len(classes) - 0.4),
        ylabel="Procrustes distance",
    )
    return figure
