import pandas as pd

from wormsym.figures import style
from wormsym.figures._columns import of_cohort
from wormsym.figures.anatomy import baselines_figure, calibration_figure, pairwise_figure
from wormsym.inference.pairwise import Pairwise
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort = job.wildcards.cohort
    drawn = {
        "pairwise": pairwise_figure(cohort, job.load("pairwise", Pairwise)),
        "baselines": baselines_figure(cohort, job.load("baselines", pd.DataFrame)),
    }
    style.save_all(of_cohort(cohort, drawn), job.output, job.origin)
    figure = calibration_figure(cohort, job.load("calibration", pd.DataFrame))
    style.save_all(of_cohort(cohort, {"calibration": figure}), job.output, "simulated")
