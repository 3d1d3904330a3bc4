import pandas as pd

from wormsym._experiments.results import Experiment
from wormsym.io import store
from wormsym.workflow.job import current_job

with current_job() as job:
    experiments = [store.load(path, Experiment) for path in job.input.experiments]
    ranks = {experiment.name: experiment.needed for experiment in experiments}
    job.write_table(job.output.table, pd.concat(ranks, names=["experiment"]).reset_index(0))
