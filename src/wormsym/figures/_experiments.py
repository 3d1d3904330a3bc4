"""The routes, removals and responses of a virtual experiment, and the models' track record."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wormsym._experiments import wording
from wormsym._experiments.paths import ARROW
from wormsym._experiments.results import Removals, Responses, Route, TrackRecord
from wormsym._experiments.routes import LEAST_SHARE
from wormsym._experiments.scores import PREDICTORS, RIVAL
from wormsym._support.arrays import Array
from wormsym._support.errors import listing
from wormsym.figures import style
from wormsym.figures._columns import describe

MOST_BARS = 12
MOST_RESPONDERS = 21
LONGEST_LABEL = 34
TITLE_LETTERS = 44
PANELS_ACROSS = 3
PANEL_HEIGHT = 3.4
THICKEST_ROUTE = 5
PREDICTOR_COLORS = dict(
    zip(PREDICTORS, (style.INK, style.GREEN, style.BLUE, style.RED), strict=True)
)


def _short(label: str, width: int = LONGEST_LABEL) -> str:
    return label if len(label) <= width else f"{label[: width // 2]}…{label[-width // 2 :]}"


def _bar_axes(ax: Any, labels: Sequence[str], title: str, xlabel: str) -> None:
    style.name_rows(ax, list(map(_short, labels)), 7.5)
    ax.set(title=fill(title, TITLE_LETTERS), xlabel=xlabel, ylim=(len(labels) - 0.4, -0.6))
    ax.locator_params("x", nbins=5)
    # The ticks shorten long labels.
    describe([*ax.containers, *ax.lines], name=list(labels))
    ax.axvline(0, color=style.INK, linewidth=0.6)


def _as_percent(share: float, _: object) -> str:
    return wording.percent(round(share, 12))


def _has_routes(ax: Any, removals: Removals) -> bool:
    if removals.model != "flow":
        style.nothing(ax, "Only the model flow has routes")
    elif not removals.routes:
        style.nothing(ax, f"No route carries {wording.percent(LEAST_SHARE)}\nof what arrives")
    return bool(removals.routes)


def _route_places(routes: Sequence[Route]) -> dict[str, Array]:
    """Put the stops on a ring, so that no arrow passes behind one: from the left, over both sides, to the right."""
    progress: dict[str, list[float]] = {}
    for route in routes:
        for place, stop in enumerate(route.stops):
            progress.setdefault(stop, []).append(place / (len(route.stops) - 1))
    stops = sorted(progress, key=lambda stop: np.mean(progress[stop]))
    around = [*stops[::2], *reversed(stops[1::2])]
    starts = len({route.stops[0] for route in routes})
    # Half a place centres an even number of starts on the left.
    shift = 0 if starts % 2 else 0.5
    angles = 2 * np.pi * (np.arange(len(around)) + shift) / len(around)
    return dict(zip(around, np.column_stack([-np.cos(angles), np.sin(angles)]), strict=True))


def draw_route_map(ax: Any, removals: Removals) -> None:
    if not _has_routes(ax, removals):
        return
    routes = removals.routes
    places = _route_places(routes)
    inks = {route.stops[0]: style.BLUE for route in routes}
    inks |= {route.stops[-1]: style.GREEN for route in routes}
    for stop, place in places.items():
        box = {"boxstyle": "round", "facecolor": "white", "edgecolor": inks.get(stop, style.GREY)}
        ax.text(*place, _short(stop, 14), ha="center", va="center", size=8, bbox=box)
    shares: dict[tuple[str, str], float] = {}
    for route in routes:
        for step in pairwise(route.stops):
            shares[step] = shares.get(step, 0) + route.share
    for (source, target), share in shares.items():
        (x, y), (next_x, next_y) = places[source], places[target]
        # An arrow bends toward the middle, and one of two opposite ones more so.
        bend = 0.3 if (target, source) in shares and source > target else 0.12
        arrow = {
            "arrowstyle": "-|>",
            "shrinkB": 15,
            "color": style.GREY,
            "linewidth": max(THICKEST_ROUTE * share / max(shares.values()), 0.3),
            "joinstyle": "miter",
            "capstyle": "butt",
            "connectionstyle": f"arc3,rad={np.copysign(bend, y * next_x - x * next_y)}",
        }
        drawn = ax.annotate("", places[target], places[source], arrowprops=arrow, zorder=1)
        describe(drawn, series="share", source=source, target=target, value=share)
    ax.set(xlim=(-1.15, 1.15), ylim=(-1.1, 1.1), title="Main routes of the flow")
    ax.set_axis_off()


def draw_route_shares(ax: Any, removals: Removals) -> None:
    if not _has_routes(ax, removals):
        return
    shares = [route.share for route in removals.routes]
    ax.barh(range(len(shares)), shares, color=style.GREY, label="share")
    ax.xaxis.set_major_formatter(_as_percent)
    labels = [ARROW.join(route.stops) for route in removals.routes]
    _bar_axes(
        ax, labels, f"These carry {wording.percent(sum(shares))} in all", "Share of what arrives"
    )


def draw_removals(ax: Any, removals: Removals) -> None:
    """Where removals also make the response larger, the last bars are those that do so most."""
    table = removals.table
    if "variation" in table:
        shown = table.head(MOST_BARS)
        ax.barh(range(len(shown)), shown.variation, color=style.BLUE, label="variation")
        _bar_axes(ax, shown.removed, "Top removals", "Variation of the communities")
        return
    known = table.dropna(subset="loss")
    gaining = known[known.loss < 0].tail(MOST_BARS // 3)
    shown = pd.concat([known.drop(gaining.index).head(MOST_BARS - len(gaining)), gaining])
    if shown.empty:
        style.nothing(ax, "No loss is known")
        return
    places = range(len(shown))
    ax.barh(
        places, shown.loss, color=np.where(shown.loss < 0, style.ORANGE, style.BLUE), label="loss"
    )
    marks = {
        "expected": ("D", "if independent"),
        "loss_rewired": ("o", "in rewired networks"),
    }
    dots = [
        ax.plot(shown[column], places, marker, color=style.INK, fillstyle="none", label=label)[0]
        for column, (marker, label) in marks.items()
        if column in shown
    ]
    if dots:
        _legend_below(ax, dots)
    ax.xaxis.set_major_formatter(_as_percent)
    which = "First and last listed" if len(gaining) else "Top removals"
    _bar_axes(ax, shown.removed, f"{which}: {removals.model}", "Predicted loss of the response")


def _legend_below(ax: Any, handles: Sequence[Any]) -> None:
    ax.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.17))


def _responders(responses: Responses) -> pd.DataFrame:
    table = responses.table
    if responses.read:
        return table[table.neuron.isin(responses.read)]
    return table[~table.neuron.isin(responses.stimulated)]


def draw_measured(ax: Any, responses: Responses) -> None:
    shown = _responders(responses).head(MOST_RESPONDERS)
    if shown.measured.isna().all():
        style.nothing(ax, "The atlas measured none of these")
        return
    ax.barh(range(len(shown)), shown.measured, color=style.GREEN, label="measured")
    labels = shown.neuron + " (" + shown.trials.astype(str) + ")"
    _bar_axes(ax, labels, "Measured in intact animals (trials)", "Mean ΔF/F, by Randi et al. 2023")


def draw_responses(ax: Any, responses: Responses) -> None:
    table = _responders(responses)
    shown = table.head(MOST_RESPONDERS)
    if not shown.response.any():
        style.nothing(ax, "No path leads from the stimulus\nto any of these neurons")
        return
    places = np.arange(len(shown))
    if responses.lesion:
        label = _short(f"without {responses.lesion}")
        intact = ax.barh(places, shown.response, color=style.PALE, label="intact")
        after = ax.barh(places, shown.response_removed, 0.4, color=style.RED, label=label)
        _legend_below(ax, [intact, after])
    else:
        ax.barh(places, shown.response, color=style.GREY, label="intact")
    which = "Responses" if len(shown) == len(table) else "Largest responses"
    unit = wording.UNITS[responses.model]
    _bar_axes(ax, shown.neuron, f"{which}: {responses.model}", f"Predicted response ({unit})")


def experiment_figure(
    title: str, removals: Sequence[Removals] = (), responses: Sequence[Responses] = ()
) -> Figure:
    drawings: list[Callable[[Any], None]] = []
    for scan in sorted(removals, key=lambda scan: scan.model != "flow"):
        routes = [draw_route_map, draw_route_shares] if scan.model == "flow" else []
        drawings += [partial(draw, removals=scan) for draw in (*routes, draw_removals)]
    # The responses stand before a second model's removals, so that those are under the first one's.
    drawings[PANELS_ACROSS:PANELS_ACROSS] = [
        partial(draw_responses, responses=response) for response in responses
    ]
    drawings += [
        partial(draw_measured, responses=each) for each in responses if "measured" in each.table
    ]
    across = min(len(drawings), PANELS_ACROSS)
    down = -(-len(drawings) // across)
    width = style.WIDTH if across > 1 else style.WIDTH / 2
    figure, axes = style.panels(title, down, across, PANEL_HEIGHT * down + 0.6, width)
    for ax, draw in zip(axes.flat, drawings, strict=False):
        draw(ax)
    for ax in axes.flat[len(drawings) :]:
        ax.remove()
    return figure


def draw_scores(ax: Any, table: pd.DataFrame) -> None:
    """Draw a row for each strain, wiring and predictor that has a score."""
    scores = table.dropna(subset="auc")
    if scores.empty:
        style.nothing(ax, "No score is known")
        return
    blocks = (
        scores.apply(wording.strain_label, axis=1).map(_short) + ", " + scores.wiring.map(_short)
    )
    places = np.arange(len(scores)) + pd.factorize(blocks)[0] / 2
    for predictor, ink in PREDICTOR_COLORS.items():
        is_shown = (scores.model == predictor).to_numpy()
        rows = scores[is_shown]
        ax.hlines(places[is_shown], rows.auc_low, rows.auc_high, ink, label="interval")
        dots = ax.plot(
            rows.auc, places[is_shown], "s" if predictor == RIVAL else "o", color=ink, label="auc"
        )
        describe(dots, strain=rows.strain, wiring=rows.wiring, model=predictor, value=rows.auc)
        describe(dots, low=rows.auc_low, high=rows.auc_high)
    ax.set_yticks(places, blocks + ": " + scores.model, fontsize=7)
    ax.axvline(0.5, color=style.GREY, linewidth=0.8, linestyle=":")
    interval = " with its 95% interval" if scores.auc_low.notna().any() else ""
    ax.set(xlabel=f"AUC{interval}; 0.5 is chance", ylim=(places[-1] + 1, -1))


def track_record_figure(record: TrackRecord) -> Figure:
    title = "How well each predictor tells which neurons respond"
    figure, axes = style.panels(title, 1, 1, 1.3 + 0.135 * len(record.table), 0.8 * style.WIDTH)
    draw_scores(axes[0, 0], record.table)
    return figure


def result_figure(result: Responses | Removals | TrackRecord) -> Figure:
    if isinstance(result, TrackRecord):
        return track_record_figure(result)
    if isinstance(result, Removals):
        return experiment_figure(f"Removals {result.question}", removals=[result])
    return experiment_figure(f"Responses to {listing(result.stimulated, 3)}", responses=[result])
