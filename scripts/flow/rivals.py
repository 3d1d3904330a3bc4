from wormsym.core.network import Network
from wormsym.flow.rivals import compare
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.io.tables import partition_table
from wormsym.steps import flow
from wormsym.workflow.job import current_job

with current_job() as job:
    roles = job.load("roles", Roles)
    rivals = flow.rivals(job.load("network", Network), roles, job.settings)
    communities = job.load("communities", Communities).partitions()
    job.write_table(job.output.partitions, partition_table(rivals))
    job.write_table(job.output.table, compare(rivals, communities, roles.partition))
