import pandas as pd

from wormsym.flow.anatomy import pagerank_test
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = job.load("neurons", pd.DataFrame)
    job.write_table(job.output.table, pagerank_test(neurons, job.settings.flow.pagerank_test))
