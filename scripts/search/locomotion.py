from wormsym import store
from wormsym.network import Connectome
from wormsym.search.curves import Effort, locomotion_curves
from wormsym.workflow.job import current_job

with current_job() as job:
    given, connectome = job.params.search, store.load(job.input.connectome, Connectome)
    effort = Effort(given["effort"], given["null_networks"], seed=job.params.seed)
    table = locomotion_curves(connectome, job.params.networks, given["colors"], effort)
    job.save(job.output.curves, table)
    job.write_table(job.output.table, table)
