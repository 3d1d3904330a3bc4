import pandas as pd

from wormsym.dynamics.locomotion.sweeps import Sweep
from wormsym.dynamics.locomotion.thresholds import Stability
from wormsym.io import store
from wormsym.workflow.job import current_job

with current_job() as job:
    thresholds = [store.load(path, Stability).thresholds for path in job.input.stability]
    job.write_table(job.output.instability, pd.concat(thresholds))
    for test in ("test1", "test2", "test3"):
        job.write_table(
            job.output[test], pd.concat(store.load(path, Sweep).table for path in job.input[test])
        )
