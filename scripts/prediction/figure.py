from wormsym.figures import style
from wormsym.figures._columns import of_cohort
from wormsym.figures.prediction import prediction_figure
from wormsym.inference.prediction.result import Prediction
from wormsym.workflow.job import current_job

with current_job() as job:
    figure = prediction_figure(job.wildcards.cohort, job.load("prediction", Prediction))
    style.save_all(of_cohort(job.wildcards.cohort, {"models": figure}), job.output, job.origin)
