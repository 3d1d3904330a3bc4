from wormsym.core.network import Connectome
from wormsym.steps.symmetry import repaired_locomotion
from wormsym.workflow.job import current_job

with current_job() as job:
    locomotion = repaired_locomotion(job.load("connectome", Connectome), job.settings)
    job.save(job.output.networks, locomotion)
    job.write_table(job.output.table, locomotion.edge_table())
