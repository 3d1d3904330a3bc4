from wormsym.core.network import Network
from wormsym.io.tables import edge_table, partition_table
from wormsym.steps import flow
from wormsym.workflow.job import current_job

with current_job() as job:
    roles = flow.roles(job.load("network", Network), job.settings)
    numbers = tuple(str(k + 1) for k in range(roles.partition.count))
    job.save(job.output.roles, roles)
    job.write_table(job.output.table, partition_table({"role": roles.partition}))
    job.write_table(job.output.flow, edge_table(Network(numbers, roles.flow)))
