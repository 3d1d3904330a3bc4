import pandas as pd

from wormsym import store
from wormsym.robustness.pairwise import Pairwise
from wormsym.robustness.verdict import verdict
from wormsym.workflow.job import current_job

with current_job() as job:
    table = verdict(
        store.load(job.input.pairwise, Pairwise).tests,
        store.load(job.input.baselines, pd.DataFrame),
    )
    job.write_table(job.output.table, table)
