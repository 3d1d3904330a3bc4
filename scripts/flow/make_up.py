import pandas as pd

from wormsym.flow.anatomy import make_up
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.workflow._columns import without_unknown
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = job.load("neurons", pd.DataFrame)
    groups = job.load("communities", Communities).partitions()
    roles = job.load("roles", Roles).partition
    table = make_up(groups | {"roles": roles}, neurons)
    job.write_table(job.output.table, without_unknown(table, "position_mean", "position_sd"))
