from wormsym.core.network import Connectome
from wormsym.steps.robustness import locomotion_search
from wormsym.workflow.job import current_job

with current_job() as job:
    table = locomotion_search(job.load("connectome", Connectome), job.settings)
    job.save(job.output.curves, table)
    job.write_table(job.output.table, table)
