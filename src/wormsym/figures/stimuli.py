"""Counterparts of Figs. 7, 8 and S12 of Bacik et al."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wormsym.figures import style
from wormsym.figures._columns import describe
from wormsym.figures.connectome import draw_against_centralities, draw_layout, type_legend
from wormsym.flow.propagation import Propagation
from wormsym.flow.roles import Roles

RESPONSES = {
    "input": (style.INK, 30),
    "strong": (style.RED, 26),
    "overshoot": (style.SKY, 14),
    "none": (style.PALE, 6),
}
MOST_NAMES = 48


def _without_stimuli(title: str) -> Figure:
    figure, axes = style.panels(title, 1, 1, 1.2)
    style.nothing(axes[0, 0], "No stimulus under flow.stimuli has a neuron in this network")
    return figure


def propagation_figure(neurons: pd.DataFrame, propagation: Propagation, roles: Roles) -> Figure:
    title = "The spread of each stimulus"
    count = len(propagation.stimuli)
    if not count:
        return _without_stimuli(title)
    figure, axes = style.panels(title, count, 3, 0.5 + 2.1 * count)
    by_type = propagation.excess_by(neurons["type"].tolist())
    by_role = propagation.excess_by(
        [f"R{label + 1}" for label in roles.partition.labels_of(propagation.names)]
    )
    for k, (stimulus, (types, parts, peaks)) in enumerate(
        zip(propagation.stimuli, axes, strict=True)
    ):
        for kind, excess in by_type.items():
            types.plot(propagation.times, excess[k], color=style.type_color(kind), label=kind)
        for role, excess in by_role.items():
            parts.plot(
                propagation.times, excess[k], color=style.color(int(role[1:]) - 1), label=role
            )
        responses = propagation.responses[propagation.responses.stimulus == stimulus]
        strong = responses[responses.response == "strong"].merge(neurons)
        times = [strong.peak_time[strong["type"] == kind] for kind in by_type]
        peaks.hist(
            times,
            np.geomspace(0.01, 100, 41),
            stacked=True,
            color=[style.type_color(kind) for kind in by_type],
        )
        for bars, kind in zip(peaks.containers, by_type, strict=True):
            describe(bars, series=kind)
        peaks.set(title=f"{stimulus}: {len(strong)} strong responders", ylabel="Neurons that peak")
        peaks.locator_params(axis="y", integer=True)
        for ax, name in ((types, "type"), (parts, "role")):
            ax.axhline(0, color=style.GREY, linewidth=0.6)
            ax.set(title=f"{stimulus} by {name}", ylabel="Excess flow θ")
        for ax in (types, parts, peaks):
            style.log_axis(ax.xaxis)
            ax.set(xlabel="Markov time", xlim=(0.01, 100))
    axes[0, 0].legend()
    axes[0, 1].legend()
    return figure


def responders_figure(neurons: pd.DataFrame, propagation: Propagation) -> Figure:
    title = "Inputs, and strong responders in the order of their peaks"
    count = len(propagation.stimuli)
    if not count:
        return _without_stimuli(title)
    figure, axes = style.panels(title, count, 2, 0.7 + 2.5 * count, width_ratios=[3, 2])
    for (ax, side), stimulus in zip(axes, propagation.stimuli, strict=True):
        responses = propagation.responses[propagation.responses.stimulus == stimulus]
        fills, sizes = zip(*map(RESPONSES.__getitem__, responses.response), strict=True)
        draw_layout(ax, neurons, fills, sizes=sizes, groups=responses.response)
        ax.set_title(stimulus)
        lists = []
        for response in ("input", "strong"):
            names = (
                responses[responses.response == response]
                .sort_values("peak_time", kind="stable")
                .neuron.tolist()
            )
            lists.append(
                textwrap.fill(
                    f"{response}: {' '.join(names[:MOST_NAMES])}{' …' * (len(names) > MOST_NAMES)}",
                    50,
                )
            )
        side.text(0, 0.5, "\n\n".join(lists), va="center", size=8)
        describe(side, panel=stimulus)
        side.set_axis_off()
    figure.legend(
        handles=[Patch(color=ink, label=name) for name, (ink, _) in RESPONSES.items()],
        loc="outside lower left",
        ncols=4,
    )
    return figure


def overshoot_figure(neurons: pd.DataFrame, propagation: Propagation) -> Figure:
    title = "Peak overshoot against static measures, inputs left out"
    count = len(propagation.stimuli)
    if not count:
        return _without_stimuli(title)
    figure, axes = style.panels(title, count, 5, 0.7 + 1.8 * count, sharey="row")
    for row, stimulus in zip(axes, propagation.stimuli, strict=True):
        responses = propagation.responses[propagation.responses.stimulus == stimulus]
        draw_against_centralities(
            row,
            neurons,
            responses.q_max.where(responses.response != "input").to_numpy(),
            f"{stimulus}: peak φ/π",
        )
    type_legend(figure, neurons, loc="outside lower right", ncols=4)
    return figure
