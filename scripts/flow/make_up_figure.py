import pandas as pd

from wormsym.figures import flow, style
from wormsym.flow.stability import Communities
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = job.load("neurons", pd.DataFrame)
    figure = flow.make_up_figure(neurons, job.load("communities", Communities))
    style.save_all({"make-up": figure}, job.output)
