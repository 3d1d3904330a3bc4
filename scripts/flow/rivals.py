from wormsym import store
from wormsym.flow.rivals import compare, rival_partitions
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.network import Network
from wormsym.tables import partition_table
from wormsym.workflow.job import current_job

with current_job() as job:
    network, roles = (
        store.load(job.input.network, Network),
        store.load(job.input.roles, Roles).partition,
    )
    rivals = rival_partitions(network, roles.count, job.params.runs, job.params.seed)
    own = store.load(job.input.communities, Communities).partitions()
    job.write_table(job.output.partitions, partition_table(rivals))
    job.write_table(job.output.table, compare(rivals, own, roles))
