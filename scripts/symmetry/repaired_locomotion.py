from wormsym import store
from wormsym.locomotion import Locomotion
from wormsym.network import Connectome
from wormsym.repair.locomotion import repaired_network
from wormsym.workflow.job import current_job

with current_job() as job:
    connectome = store.load(job.input.connectome, Connectome)
    locomotion = Locomotion(
        tuple(repaired_network(connectome, **item) for item in job.params.networks)
    )
    job.save(job.output.networks, locomotion)
    job.write_table(job.output.table, locomotion.edge_table())
