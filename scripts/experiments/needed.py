import pandas as pd

from wormsym._experiments.results import Experiment
from wormsym._support.errors import InputError
from wormsym.io import store
from wormsym.workflow.job import current_job

with current_job() as job:
    if not job.input.experiments:
        raise InputError("no experiment lists what is `needed`, so there is nothing to rank")
    experiments = [store.load(path, Experiment) for path in job.input.experiments]
    ranks = {experiment.name: experiment.needed for experiment in experiments}
    job.write_table(job.output.table, pd.concat(ranks, names=["experiment"]).reset_index(0))
