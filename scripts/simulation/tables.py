import pandas as pd

from wormsym.dynamics.locomotion.sweeps import Sweep
from wormsym.io import store
from wormsym.workflow.job import current_job

with current_job() as job:
    for test in ("test1", "test2", "test3"):
        job.write_table(
            job.output[test], pd.concat(store.load(path, Sweep).table for path in job.input[test])
        )
