"""What wiring predicts beyond anatomy: in one cohort, and across cohorts."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, MultipleLocator, PercentFormatter

from wormsym.figures import style
from wormsym.figures._columns import describe
from wormsym.inference.prediction.kernels import ANATOMY, VERDICT_MODEL
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.prediction.verdict import LEVEL

GAIN = "Variance that wiring adds"
NAMED_NEURONS = 4
# The columns of a model's row that the figure's table repeats.
_STATED = ("cohort", "wiring", "model", "gain", "gain_low", "gain_high", "p_value", "data")


def _describe_rows(drawn: Any, rows: pd.DataFrame | pd.Series) -> None:
    describe(drawn, **{column: rows[column] for column in _STATED if column in rows})


def _percent_axis(axis: Any) -> None:
    axis.set_major_formatter(PercentFormatter(1, decimals=0))


def _row_labels(models: pd.DataFrame) -> pd.Series:
    is_first = models.wiring == models.wiring.iloc[0]
    return models.model.where(is_first, models.model + " (" + models.wiring + ")")


def _draw_interval(ax: Any, y: int, row: pd.Series, start: float, ink: str, label: str) -> None:
    """An end that is unbounded is an arrow at the edge of the panel."""
    ends = [row.gain_low, row.gain_high]
    lines = ax.plot(
        [start + (row.gain if np.isinf(end) else end) for end in ends],
        [y, y],
        color=ink,
        label=label,
    )
    _describe_rows(lines, row)
    describe(lines, x=np.add(start, ends))
    for edge, end in enumerate(ends):
        if np.isinf(end):
            arrow = {"arrowstyle": "->", "color": ink, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.2}
            ax.annotate(
                "", (edge, y), (start + row.gain, y), ("axes fraction", "data"), "data", arrow
            )


def draw_intervals(ax: Any, rows: pd.DataFrame, labels: list[str], is_main: list[bool]) -> None:
    """Draw each row's gain and interval. A filled dot has p ≤ 0.05."""
    for y, ((_, row), main) in enumerate(zip(rows.iterrows(), is_main, strict=True)):
        if np.isnan(row.gain):
            continue
        ink = style.BLUE if main else style.GREY
        _draw_interval(ax, y, row, 0, ink, f"{labels[y]}: interval")
        dot = ax.plot(
            row.gain,
            y,
            "o",
            color=ink,
            markerfacecolor=ink if row.p_value <= LEVEL else "white",
            label=labels[y],
        )
        _describe_rows(dot, row)
        describe(dot, value=row.gain)
    ax.axvline(0, color=style.INK, linewidth=0.6)
    ax.set_yticks(range(len(rows)), labels)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.locator_params(axis="x", nbins="auto", steps=[1, 2, 5, 10])
    _percent_axis(ax.xaxis)


def draw_models(ax: Any, models: pd.DataFrame, title: str) -> None:
    scored = models[models.model != ANATOMY].dropna(subset="gain")
    if scored.empty:
        style.nothing(ax, f"Nothing was scored: {models.note.iloc[0]}.")
        return
    draw_intervals(
        ax, scored, _row_labels(scored).tolist(), (scored.model == VERDICT_MODEL).tolist()
    )
    ax.set(title=title, xlabel=GAIN)


def _draw_neurons(ax: Any, neurons: pd.DataFrame) -> None:
    inks = np.where(neurons.defies_wiring, style.RED, style.BLUE)
    dots = ax.scatter(neurons.r_anatomy, neurons.r_wiring, s=12, c=inks)
    describe(dots, series="neuron", name=neurons.neuron, defies_wiring=neurons.defies_wiring)
    ax.axline((0.5, 0.5), slope=1, color=style.PALE, zorder=0)
    change = (neurons.r_wiring - neurons.r_anatomy).abs()
    for row in neurons.loc[change.nlargest(NAMED_NEURONS).index].itertuples():
        ax.annotate(
            row.neuron,
            (row.r_anatomy, row.r_wiring),
            (3, 2),
            textcoords="offset points",
            fontsize=7,
        )
    ax.set(
        title="Each neuron (red: it defies its wiring)",
        xlabel="r with anatomy's prediction",
        ylabel="r with wiring added",
    )


def prediction_figure(cohort: str, prediction: Prediction) -> Figure:
    title = (
        f"Cohort {cohort}: does wiring predict a held-out neuron? {prediction.answer.capitalize()}"
    )
    if prediction.models.gain.isna().all():
        figure, axes = style.panels(title, 1, 1, 1)
        draw_models(axes[0, 0], prediction.models, "")
        return figure
    checks = (
        pd.DataFrame() if prediction.checks is None else prediction.checks.dropna(subset="gain")
    )
    layout = "mn\nmn\nmc" if len(checks) else "mn"
    figure, axes = style.mosaic(title, layout, 5.8)
    draw_models(
        axes["m"], prediction.models, "Each model, with its 95% interval (filled: p ≤ 0.05)"
    )
    _draw_neurons(axes["n"], prediction.neurons)
    if len(checks):
        rows = pd.concat([prediction.table.assign(check="the verdict"), checks], ignore_index=True)
        draw_intervals(axes["c"], rows, rows.check.tolist(), (rows.index == 0).tolist())
        axes["c"].set(title="The verdict's checks", xlabel=GAIN)
    return figure


def _cohort_label(row: pd.Series, separator: str = " ") -> str:
    if row["data"] == "simulated":
        return f"{row.cohort}{separator}(simulated)"
    return str(row.cohort)


def _gain_scale(gains: pd.Series, is_narrow: bool) -> tuple[tuple[float, float], float]:
    """Return the limits of an axis for these gains, and the step between its ticks."""
    lowest = min(gains.min() - 0.05, -0.15)
    highest = max(gains.max() + 0.1, 0.2)
    locator = MaxNLocator(nbins=3 if is_narrow else 8, steps=[1, 2, 5, 10])
    step = np.diff(locator.tick_values(lowest, highest))[0]
    # One large loss must not leave the side of the gains without a number.
    return (lowest, max(highest, 1.1 * step)), step


def cohorts_figure(cohorts: pd.DataFrame) -> Figure:
    """Draw a panel a cohort, and in it a row a model."""
    title = (
        "What each model adds in each cohort (95% intervals, cut at the edges; filled: p ≤ 0.05)"
    )
    scored = cohorts[cohorts.model != ANATOMY].dropna(subset="gain")
    if scored.empty:
        figure, axes = style.panels(title, 1, 1, 1)
        style.nothing(axes[0, 0], "No cohort could be scored; each one's verdict says why.")
        return figure
    scored = scored.assign(label=_row_labels(scored))
    labels = scored.label.unique().tolist()
    is_main = [label.partition(" (")[0] == VERDICT_MODEL for label in labels]
    groups = [rows for _, rows in scored.groupby("cohort", sort=False)]
    limits, tick_step = _gain_scale(scored.gain, is_narrow=len(groups) > 2)
    width = max(style.WIDTH, 2 + 1.25 * len(groups))
    figure, axes = style.panels(title, 1, len(groups), 1.3 + 0.19 * len(labels), width, sharey=True)
    for ax, rows in zip(axes[0], groups, strict=True):
        draw_intervals(ax, rows.set_index("label").reindex(labels), labels, is_main)
        label = _cohort_label(rows.iloc[0], separator="\n")
        ax.set_title(f"{label}\n{rows.neurons.iloc[0]} neurons", fontsize=8)
        describe(ax, cohort=rows.cohort.iloc[0], data=rows["data"].iloc[0])
        ax.set(xlim=limits)
        ax.xaxis.set_major_locator(MultipleLocator(tick_step))
        ax.tick_params("x", labelsize=7)
    figure.supxlabel(GAIN, fontsize=9)
    return figure


def _draw_gains(ax: Any, main: pd.DataFrame, column: str, start: pd.Series) -> None:
    """Each cohort that has this gain gets one bar, in the color of its sign."""
    for label, ink, has_sign in (
        ("Wiring adds", style.BLUE, main[column] >= 0),
        ("Worse than without", style.RED, main[column] < 0),
    ):
        if has_sign.any():
            rows = main[has_sign]
            places = np.flatnonzero(has_sign)
            bars = ax.barh(places, rows[column], 0.3, left=start[has_sign], color=ink, label=label)
            _describe_cohorts(bars, rows, column == "gain")


def _describe_cohorts(drawn: Any, rows: pd.DataFrame, has_test: bool = False) -> None:
    """The interval and the p belong to the gain in the same animals, and to no other mark."""
    _describe_rows(drawn, rows if has_test else rows[["cohort", "wiring", "model", "data"]])
    describe(drawn, y=rows.cohort, name=rows.cohort)


def _draw_same_animals(ax: Any, main: pd.DataFrame) -> None:
    places = np.arange(len(main))
    baseline = main.explained - main.gain
    bars = ax.barh(places, baseline, 0.6, color=style.PALE, label="Without wiring")
    _describe_cohorts(bars, main)
    _draw_gains(ax, main, "gain", baseline)
    for y, ((_, row), start) in enumerate(zip(main.iterrows(), baseline, strict=True)):
        _draw_interval(ax, y, row, start, style.INK, "The gain's 95% interval")
        describe(ax.lines[-1], y=row.cohort, name=row.cohort)
    ax.set(title="In the same animals", xlabel="Share of the variance")


def _draw_other_animals(ax: Any, main: pd.DataFrame) -> None:
    places = np.arange(len(main))
    _draw_gains(ax, main, "gain_across_animals", pd.Series(0, main.index))
    ceilings = ax.plot(
        main.ceiling,
        places,
        "|",
        color=style.INK,
        markersize=16,
        markeredgewidth=2,
        label="Ceiling",
    )
    _describe_cohorts(ceilings, main)
    describe(ceilings, value=main.ceiling)
    for y in np.flatnonzero(main.ceiling.isna()):
        ax.text(0.05, y, "one animal or matrix", va="center", fontsize=8, color=style.GREY)
    ax.set(title="In other animals", xlabel="Share of the variance")
    ax.set_xlim(right=1.02)


def answer_figure(cohorts: pd.DataFrame) -> Figure:
    """Draw a bar a cohort: what wiring adds to the best baseline, and beside the ceiling in other animals."""
    title = "How much of a held-out neuron's synchrony is predicted?"
    main = cohorts[cohorts.model == VERDICT_MODEL].drop_duplicates("cohort").dropna(subset="gain")
    if main.empty:
        figure, axes = style.panels(title, 1, 1, 1.4, 8)
        style.nothing(axes[0, 0], "No cohort could be scored; each one's verdict says why.")
        return figure
    figure, axes = style.panels(
        title, 1, 2, 1.7 + 0.42 * len(main), 8, sharey=True, width_ratios=[3, 2]
    )
    _draw_same_animals(axes[0, 0], main)
    _draw_other_animals(axes[0, 1], main)
    labels = [
        f"{_cohort_label(row)}, {row.neurons} neurons\n{row.gain:+z.1%}, p = {row.p_value:z.2g}"
        for _, row in main.iterrows()
    ]
    axes[0, 0].set_yticks(range(len(main)), labels)
    axes[0, 0].set_ylim(len(main) - 0.5, -0.5)
    handles: dict[str, Any] = {}
    for ax in axes[0]:
        ax.axvline(0, color=style.GREY, linewidth=0.6)
        _percent_axis(ax.xaxis)
        handles |= {
            label: handle for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
        }
    figure.legend(list(handles.values()), list(handles), loc="outside lower center", ncols=5)
    return figure
