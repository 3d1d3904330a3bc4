"""The voltages of a simulated run."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from wormsym._support.arrays import Array
from wormsym.core.recording import Recording
from wormsym.figures import style
from wormsym.figures._columns import describe

MOST_TRACES = 24
# A row's trace fills this share of the space between two rows.
ROW_HEIGHT = 0.8
# The share of a run that a first jump may take, and the least change that counts as movement.
FIRST_SHARE = 0.05
VISIBLE_MV = 0.01


def _liveliest(traces: Array) -> Array:
    """Return the neurons that move most in the second half of a run, and then in the whole of it."""
    late_mv = np.ptp(traces[len(traces) // 2 :], axis=0) // VISIBLE_MV
    return np.sort(np.lexsort([-np.ptp(traces, axis=0), -late_mv])[:MOST_TRACES])


def _first_shown(trace: Array) -> int:
    """Pass over a first jump to a new level, if it would hide all later movement."""
    start = int(FIRST_SHARE * len(trace))
    later = trace[start:]
    jump_mv = max(later.min() - trace[0], trace[0] - later.max())
    return start if VISIBLE_MV < np.ptp(later) < jump_mv else 0


def draw_run(ax: Any, run: Recording) -> None:
    """Give each trace a row and a scale of its own, with its range beside it."""
    time_s = run.time_s
    assert time_s is not None
    shown = _liveliest(run.traces)
    ranges = []
    for row, neuron in enumerate(shown):
        start = _first_shown(run.traces[:, neuron])
        trace = run.traces[start:, neuron]
        share = (trace - trace.min()) / (np.ptp(trace) or 1)
        height = ROW_HEIGHT * (share - 0.5) - row
        name = run.names[neuron]
        lines = ax.plot(time_s[start:], height, color=style.INK, linewidth=0.7)
        describe(lines, series=name, name=name, y=name, value=trace)
        jump = f", after a jump from {run.traces[0, neuron]:z,.0f}" if start else ""
        ranges.append(f"{trace.min():z,.2f} to {trace.max():z,.2f} mV{jump}")
    rows = -np.arange(len(shown))
    ax.set_yticks(rows, [run.names[neuron] for neuron in shown], fontsize=7)
    right = ax.secondary_yaxis("right")
    right.set_yticks(rows, ranges, fontsize=7)
    title = "Simulated voltages"
    if len(shown) < len(run.names):
        title += f" of the {len(shown)} of {len(run.names):,} neurons that move most"
    ax.set(
        title=f"{title}, each on its own scale",
        xlabel="Time (s)",
        xlim=time_s[[0, -1]],
        ymargin=0.01,
    )


def run_figure(run: Recording) -> Figure:
    figure, axes = style.panels(
        "A run of the neuron model", 1, 1, 1.5 + 0.2 * min(len(run.names), MOST_TRACES)
    )
    draw_run(axes[0, 0], run)
    return figure
