import pandas as pd

from wormsym.figures import style
from wormsym.figures.prediction import answer_figure, cohorts_figure
from wormsym.workflow.job import current_job

with current_job() as job:
    texts = dict.fromkeys(["cohort", "wiring", "model"], str)
    cohorts = pd.read_csv(
        job.input.cohorts, sep="\t", dtype=texts, keep_default_na=False, na_values=["NaN"]
    )
    style.save_all(
        {"answer": answer_figure(cohorts), "cohorts": cohorts_figure(cohorts)}, job.output
    )
