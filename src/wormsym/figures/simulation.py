"""Counterparts of Figs. 11 to 17 of Avila et al. 2024."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wormsym._support.arrays import Array
from wormsym.dynamics.locomotion.sweeps import Example, Sweep
from wormsym.dynamics.locomotion.thresholds import Stability
from wormsym.figures import style
from wormsym.figures._columns import describe

WEIGHT_LINES = {"binary": "-", "integer": "--"}


def _draw_matrix(
    ax: Any, example: Example, values: Array, measure: str, named: bool = False
) -> Any:
    order = np.argsort(example.fibers.labels, kind="stable")
    names = [example.fibers.names[k] for k in order]
    image = style.heatmap(
        ax,
        values[np.ix_(order, order)],
        names,
        None,
        size=5.5 if named else 6,
        vmin=0,
        vmax=1,
        cmap="Greys",
    )
    describe(image, series=measure)
    style.outline_blocks(ax, example.fibers.labels[order], edgecolor=style.ORANGE, linewidth=1)
    if not named:
        ax.set_xticks([])
    return image


def _draw_voltages(ax: Any, example: Example, until_s: float = np.inf) -> None:
    shown = example.time_s <= until_s
    fibers = example.fibers
    traces = example.voltage_mv[shown].T
    for trace, name, label in zip(traces, fibers.names, fibers.labels, strict=True):
        lines = ax.plot(example.time_s[shown], trace, color=style.color(label), linewidth=0.8)
        describe(lines, series=f"fiber {label + 1}", name=name)
    ax.set(xlabel="Time (s)", ylabel="Voltage (mV)")


def _title(example: Example) -> str:
    return f"{example.network}\n{example.model}, {example.weights}"


def synchrony_figure(title: str, sweep: Sweep) -> Figure:
    rows = -(-len(sweep.examples) // 4)
    figure, axes = style.panels(
        f"{title}, {sweep.examples[0].source} networks", rows, 4, 0.5 + 3.3 * rows, 13.4
    )
    for ax, example in zip(axes.flat, sweep.examples, strict=False):
        image = _draw_matrix(ax, example, example.los, "LoS")
        ax.set_title(_title(example))
    for ax in axes.flat[len(sweep.examples) :]:
        ax.set_axis_off()
    figure.colorbar(image, ax=axes, label="LoS", shrink=0.4)
    return figure


def traces_figure(resting: Sweep, driven: Sweep) -> Figure:
    def pick(sweep: Sweep) -> list[Example]:
        return [
            item for item in sweep.examples if item.weights == "binary" and item.model != "type-I"
        ]

    source = resting.examples[0].source
    figure, axes = style.panels(
        f"Voltages colored by fiber, {source} networks", 2, len(pick(resting)), 5.2
    )
    for row, (sweep, test) in enumerate(((resting, "Test 1"), (driven, "Test 2"))):
        for ax, example in zip(axes[row], pick(sweep), strict=True):
            _draw_voltages(ax, example, 1.5 if sweep is resting else 3.0)
            ax.set_title(f"{test}: {_title(example)}", size=8)
    return figure


def stability_figure(stability: Stability) -> Figure:
    groups = list(stability.spectra.groupby(["network", "weights", "model"], sort=False))
    rows = max(-(-len(groups) // 4), 1)
    figure, axes = style.panels(
        "The eight largest eigenvalues against the drive", rows, 4, 0.4 + 2.7 * rows
    )
    for ax in axes.flat[len(groups) :]:
        ax.set_axis_off()
    for ax, ((network, weights, model), case_rows) in zip(axes.flat, groups, strict=False):
        curves = case_rows.pivot(index="drive_pa", columns="rank", values="real_per_s")
        for rank, curve in curves.items():
            ax.plot(curve, color=style.BLUE, linewidth=0.8, label=f"eigenvalue of rank {rank}")
        keys = ["source", "model", "network", "driven", "weights"]
        threshold_row = stability.thresholds.merge(case_rows[keys].head(1)).iloc[0]
        threshold = threshold_row.threshold_pa
        for column, ink in (("negative_threshold_pa", style.RED), ("crossing_pa", style.INK)):
            if curves.index.min() < threshold_row.get(column, np.nan):
                ax.axvline(
                    threshold_row[column], color=ink, linestyle="--", linewidth=0.8, label=column
                )
        ax.axhline(0, color=style.GREY, linewidth=0.6)
        ax.axvline(threshold, color=style.RED, linestyle="--", label="threshold_pa")
        onset = (
            f"unstable from {threshold:z.2f} pA"
            if np.isfinite(threshold)
            else "no instability found"
        )
        ax.set_title(f"{network}, {case_rows.source.iloc[0]}\n{model}, {weights}\n{onset}", size=8)
        ax.set(xlabel=f"Drive into {case_rows.driven.iloc[0]} (pA)", ylabel="Real part (1/s)")
    return figure


def _draw_decline(ax: Any, table: pd.DataFrame, column: str, label: str) -> None:
    for k, ((network, model), rows) in enumerate(table.groupby(["network", "model"], sort=False)):
        for weights, line in WEIGHT_LINES.items():
            mean = rows[rows.weights == weights].groupby("weight_sd")[column].mean()
            ax.plot(
                mean.index, mean, line, color=style.color(k), label=f"{network}, {model}, {weights}"
            )
    ax.set(xlabel="Deviation of the weight noise (synapses)", ylabel=label, ylim=(-0.02, 1.02))


def noise_figure(sweep: Sweep) -> Figure:
    examples: Sequence[Example] = [item for item in sweep.examples if item.weights == "integer"]
    example = examples[0]
    deviations = sweep.table.weight_sd.unique()
    figure, axes = style.mosaic(
        f"Test 3: noise on the weights, {example.source} networks", "AAABBB;CCDDEE", 7.4
    )
    table = sweep.table.assign(masked_difference=1 - sweep.table.los_within)
    _draw_decline(axes["A"], table, "masked_difference", "Ideal minus LoS, within fibers")
    _draw_decline(axes["B"], sweep.table, "plv_within", "PLV within fibers")
    axes["A"].set_title("A  Equal voltages")
    axes["B"].set_title("B  Equal phases")
    axes["B"].legend(loc="lower left")
    _draw_voltages(axes["C"], example)
    axes["C"].set_title(f"C  {_title(example)}, noise {deviations[len(deviations) // 2]:zg}")
    lost = (
        ("LoS", example.los)
        if example.masked_difference is None
        else ("masked difference", example.masked_difference)
    )
    for key, name, values in (("D", *lost), ("E", "PLV", example.plv)):
        image = _draw_matrix(axes[key], example, values, name, named=True)
        axes[key].set_title(f"{key}  Its {name}")
    figure.colorbar(image, ax=axes["E"], label="Difference or PLV", shrink=0.7)
    return figure
