import pandas as pd

from wormsym._experiments.results import FiberSweep
from wormsym.core.parameters import _SweepSettings
from wormsym.dynamics.locomotion.thresholds import _THRESHOLD_COLUMNS, Stability
from wormsym.io import store
from wormsym.steps._simulations import threshold_row
from wormsym.workflow.job import current_job

with current_job() as job:
    rows = []
    for path in job.input.stability:
        rows += store.load(path, Stability).thresholds.to_dict("records")
    for entry, path in zip(job.params.sweeps, job.input.sweeps, strict=True):
        rows.append(threshold_row(_SweepSettings(**entry), store.load(path, FiberSweep)))
    job.write_table(job.output.instability, pd.DataFrame(rows, columns=_THRESHOLD_COLUMNS))
