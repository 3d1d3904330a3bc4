import pandas as pd

from wormsym.inference.pairwise import Pairwise
from wormsym.inference.prediction.result import Prediction
from wormsym.steps.verdict import chosen_verdict
from wormsym.workflow.job import current_job

with current_job() as job:
    has_repairs = "baselines" in job.input.keys()  # noqa: SIM118 (it is a list with names)
    table = chosen_verdict(
        job.load("prediction", Prediction),
        job.load("pairwise", Pairwise).tests if has_repairs else None,
        job.load("baselines", pd.DataFrame) if has_repairs else None,
        job.settings,
    )
    job.write_table(job.output.table, table)
