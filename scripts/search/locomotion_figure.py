import pandas as pd

from wormsym.figures import style
from wormsym.figures.search import locomotion_figure
from wormsym.workflow.job import current_job

with current_job() as job:
    figure = locomotion_figure(job.load("curves", pd.DataFrame))
    style.save_all({"locomotion": figure}, job.output)
