from wormsym import store
from wormsym.flow.roles import find_roles
from wormsym.network import Network
from wormsym.tables import edge_table, partition_table
from wormsym.workflow.job import current_job

with current_job() as job:
    network = store.load(job.input.network, Network)
    roles = find_roles(network, runs=job.params.runs, seed=job.params.seed, **job.params.roles)
    numbers = tuple(str(k + 1) for k in range(roles.partition.count))
    job.save(job.output.roles, roles)
    job.write_table(job.output.table, partition_table({"role": roles.partition}))
    job.write_table(job.output.flow, edge_table(Network(numbers, roles.flow)))
