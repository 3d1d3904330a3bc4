from wormsym._experiments.results import Experiment
from wormsym.figures import style
from wormsym.figures._experiments import experiment_figure
from wormsym.workflow.job import current_job

with current_job() as job:
    result = job.load("experiment", Experiment)
    figure = experiment_figure(result.title, result.removals, result.responses)
    style.save_all({"experiment": figure}, job.output)
