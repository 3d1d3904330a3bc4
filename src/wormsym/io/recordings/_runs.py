"""The table of a simulated run, as `wormsym simulate` writes it."""

from wormsym._support import limits
from wormsym.io.containers.grid import Grid
from wormsym.io.names import canonical
from wormsym.io.options import ReadOptions


def is_run(grid: Grid) -> bool:
    """Tell a table that starts with `time_s`, after any row numbers, and ends with the label `simulated`."""
    header = grid.rows[0]
    is_timed = header[0] == "time_s" or header[:2] == ["", "time_s"]
    return is_timed and header[-1] == "data" and any(row[-1] == "simulated" for row in grid.rows)


def run_columns(grid: Grid, options: ReadOptions) -> tuple[int, list[int]]:
    """Return the column of the times, and those of the neurons, which may have any name."""
    header = grid.rows[0]
    for index, row in enumerate(grid.rows[1:], 1):
        if row[-1] != "simulated":
            raise grid.fail(index, "a row of a simulated run must end with the label `simulated`")
    time = header.index("time_s")
    ignored = set(map(canonical, options.ignore))
    neurons = [k for k in range(time + 1, len(header) - 1) if canonical(header[k]) not in ignored]
    if not neurons or not all(header[k] for k in neurons):
        raise grid.fail(0, "a simulated run needs a name above each trace, and one trace or more")
    limits.check_recording(len(grid.rows) - 1, len(neurons), str(grid.path))
    return time, neurons
