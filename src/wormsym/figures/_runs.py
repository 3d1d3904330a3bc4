"""The voltages of a simulated run."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from wormsym.core.recording import Recording
from wormsym.figures import style

MOST_TRACES = 10


def draw_run(ax: Any, run: Recording) -> None:
    """Draw the traces that move most, each from its own first value."""
    shown = np.sort(np.argsort(-np.ptp(run.traces, axis=0), kind="stable")[:MOST_TRACES])
    changes_mv = run.traces - run.traces[0]
    lines = ax.plot(run.time_s, changes_mv[:, shown], linewidth=0.9)
    for line, neuron in zip(lines, shown, strict=True):
        line.set_label(run.names[neuron])
    # Given outright, a name that starts with an underscore is not passed over.
    names = [run.names[neuron] for neuron in shown]
    ax.legend(lines, names, loc="center left", bbox_to_anchor=(1, 0.5))
    title = "Simulated voltages"
    if len(shown) < len(run.names):
        title += f" of the {len(shown)} of {len(run.names):,} neurons that move most"
    ax.set(title=title, xlabel="Time (s)", ylabel="Change of voltage (mV)", xmargin=0)


def run_figure(run: Recording) -> Figure:
    figure, axes = style.panels(f"Run {run.animal}", 1, 1, 4)
    draw_run(axes[0, 0], run)
    return figure
