import pandas as pd

from wormsym.figures import robustness, style
from wormsym.figures._columns import of_cohort
from wormsym.workflow.job import current_job

with current_job() as job:
    check = job.load("check", pd.DataFrame)
    figure = robustness.wiring_figure(job.wildcards.cohort, check, job.params.other)
    style.save_all(
        of_cohort(job.wildcards.cohort, {"wiring-check": figure}), job.output, job.origin
    )
