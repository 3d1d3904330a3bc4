"""Wiring against its rivals, class and position."""

from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wormsym.figures import style
from wormsym.figures._columns import describe
from wormsym.inference.calibration import PLANTED
from wormsym.inference.pairwise import Pairwise
from wormsym.inference.predictors import MAIN
from wormsym.inference.verdict import LEVEL, METRIC
from wormsym.synchrony.behaviour import ALL_FRAMES

POWER_TESTS = ("verdict", "repair: surrogate")
# In this table, `verdict` is the one that the test over pairs would give.
TEST_TITLES = {"verdict": "pairs: answer yes"}
_NULL_TITLES = {
    "plain": "plain shuffles",
    "class-blocks": "whole classes shuffled",
    "regions-1": "within a class",
    **{f"regions-{count}": f"within class and {count} regions" for count in (2, 3, 4)},
    "surrogate": "surrogates",
}


def _forest(ax: Any, tests: pd.DataFrame, animals: pd.DataFrame, by: str) -> None:
    """Draw a row for each value of `by`, with the wirings side by side and each p at the right."""
    places = {name: k for k, name in enumerate(tests[by].unique())}
    for k, (wiring, wiring_tests) in enumerate(tests.groupby("wiring", sort=False)):
        shift = 0.36 * (k - (tests.wiring.nunique() - 1) / 2)
        ink = style.color(k)
        y = wiring_tests[by].map(places) + shift
        dots = animals[animals.wiring == wiring]
        ticks = ax.plot(
            dots.r_partial,
            dots[by].map(places) + shift,
            "|",
            color=ink,
            alpha=0.45,
            label="one animal",
        )
        plain = ax.plot(wiring_tests.r, y, "o", color=ink, markerfacecolor="white", label="plain")
        intervals = ax.hlines(y, wiring_tests.r_low, wiring_tests.r_high, color=ink, linewidth=1.8)
        partial = ax.plot(
            wiring_tests.r_partial, y, "o", color=ink, markersize=5.5, label=f"partial, {wiring}"
        )
        p_values = wiring_tests.p_controlled.fillna(wiring_tests.p_value)
        describe([*ticks, *plain, intervals, *partial], wiring=wiring)
        describe(intervals, series="95% interval")
        describe(partial, p_value=p_values)
        for height, p in zip(y, p_values, strict=True):
            text = "" if np.isnan(p) else f"p = {p:z.2g}"
            ax.text(
                1.01,
                height,
                text,
                size=7,
                color=ink,
                va="center",
                transform=ax.get_yaxis_transform(),
            )
    ax.axvline(0, color=style.GREY, linewidth=0.8)
    ax.set_yticks(list(places.values()), list(places))
    ax.set(ylim=(len(places) - 0.4, -0.6), xlabel="Correlation with synchrony, and 95% interval")


def pairwise_figure(cohort: str, pairwise: Pairwise) -> Figure:
    tests, animals = (table[table.metric == METRIC] for table in (pairwise.tests, pairwise.animals))
    has_behaviour = tests.frames.nunique() > 1 and tests.r.notna().any()
    figure, ((predictors, *others),) = style.panels(
        f"What predicts the synchrony of a pair, cohort {cohort}", 1, 1 + has_behaviour, 4.6
    )
    if tests.r.isna().all():
        style.nothing(predictors, "Too few pairs for this test")
        return figure
    _forest(
        predictors,
        tests[tests.frames == ALL_FRAMES],
        animals[animals.frames == ALL_FRAMES],
        "predictor",
    )
    predictors.set_title("A  Each predictor, all frames")
    for ax in others:
        _forest(ax, tests[tests.predictor == MAIN], animals[animals.predictor == MAIN], "frames")
        ax.set_title("B  Input similarity, by behaviour")
    handles, labels = predictors.get_legend_handles_labels()
    legend = dict(zip(labels[::-1], handles[::-1], strict=True))
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=4, reverse=True)
    return figure


def _not_run(table: pd.DataFrame) -> str:
    """Return a line for the title that names the comparisons which the figure lacks."""
    missing = table[table.status != "tested"]
    is_null = missing.clusters_from == "activity"
    titles = missing.null.map(_NULL_TITLES).where(is_null, "clusters from " + missing.clusters_from)
    if titles.empty:
        return ""
    return "\n" + fill(f"Could not be run: {'; '.join(titles.unique())}", 110)


def baselines_figure(cohort: str, table: pd.DataFrame) -> Figure:
    connectomes = table.connectome.unique()
    figure, axes = style.panels(
        f"The repair against its rivals, cohort {cohort}{_not_run(table)}",
        len(connectomes),
        2,
        0.9 + 2.9 * len(connectomes),
    )
    for k, ((edits, p), connectome) in enumerate(zip(axes, connectomes, strict=True)):
        tested = table[(table.connectome == connectome) & (table.status == "tested")]
        plain = tested[tested.null == "plain"]
        for source, ink, mark in (
            ("activity", style.INK, "o"),
            ("position", style.ORANGE, "s"),
            ("class", style.GREEN, "D"),
        ):
            rows = plain[plain.clusters_from == source]
            if rows.empty:
                continue
            edits.plot(
                rows.clusters, rows.edits, marker=mark, color=ink, label=f"clusters from {source}"
            )
        rows = plain[plain.clusters_from == "activity"]
        edits.plot(
            rows.clusters, rows.null_mean, "--", color=style.GREY, label="activity's, shuffled"
        )
        edits.set(title=f"{'ACE'[k]}  Edits, {connectome}", xlabel="Clusters", ylabel="Edits")
        regions = iter(np.linspace(0.35, 1, 4))
        for null, rows in tested[tested.clusters_from == "activity"].groupby("null", sort=False):
            inks = {"plain": style.INK, "class-blocks": style.GREEN, "surrogate": style.RED}
            look = (
                {"color": inks[null], "marker": "o"}
                if null in inks
                else {"color": style.BLUE, "alpha": next(regions)}
            )
            p.plot(rows.clusters, rows.p_selection_corrected, label=_NULL_TITLES[null], **look)
        p.axhline(LEVEL, color=style.GREY, linewidth=0.8)
        p.set(title=f"{'BDF'[k]}  Activity's clusters under each null", xlabel="Clusters")
        p.set(
            ylabel="p, corrected for the choice of the cut",
            ylim=(0.7 / (table.permutations.iloc[0] + 1), 1.3),
        )
        style.log_axis(p.yaxis)
        describe([edits, p], connectome=connectome)
        for ax in (edits, p):
            ax.locator_params(axis="x", integer=True)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower left", ncols=2)
    figure.legend(*axes[0, 1].get_legend_handles_labels(), loc="outside lower right", ncols=3)
    return figure


def calibration_figure(cohort: str, table: pd.DataFrame) -> Figure:
    title = f"Level and power on the {table.neurons.iloc[0]} neurons of cohort {cohort}"
    figure, ((level, *powers),) = style.panels(title, 1, 3, 3.9, width_ratios=[1.4, 1, 1])
    null = table[table.activity != PLANTED]
    planted = table[table.activity == PLANTED]
    for k, (activity, rows) in enumerate(null.groupby("activity", sort=False)):
        errors = 100 * np.array([rows.rate - rows.rate_low, rows.rate_high - rows.rate])
        y = np.arange(len(rows)) + 0.3 * k - 0.15
        level.errorbar(100 * rows.rate, y, xerr=errors, fmt="os"[k], label=activity)
        level.set_yticks(range(len(rows)), rows.test.replace(TEST_TITLES))
    level.axvline(100 * LEVEL, color=style.GREY, linestyle="--")
    level.invert_yaxis()
    level.set(
        title=f"A  No fibers, {null.trials.max()} trials each",
        xlabel="Positive (%), 95% interval",
        xlim=(-3, 103),
    )
    for ax, letter, test in zip(powers, "BC", POWER_TESTS, strict=True):
        for k, (animals, rows) in enumerate(planted[planted.test == test].groupby("animals")):
            ax.plot(
                rows.noise,
                100 * rows.rate,
                "o-",
                color=style.color(k + 2),
                label=f"{animals} animals",
            )
        title = f"{letter}  Planted fibers, {TEST_TITLES.get(test, test)}"
        ax.set(title=title, xlabel="Noise (ΔF/F₀)", ylim=(-4, 104))
        ax.set_ylabel(f"Positive in {planted.trials.max()} trials (%)")
    figure.legend(*level.get_legend_handles_labels(), loc="outside lower left", ncols=2)
    figure.legend(*powers[0].get_legend_handles_labels(), loc="outside lower right", ncols=4)
    return figure
