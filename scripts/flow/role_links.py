import pandas as pd

from wormsym.core.network import Network
from wormsym.flow.anatomy import role_links
from wormsym.flow.roles import Roles
from wormsym.workflow.job import current_job

with current_job() as job:
    network = job.load("network", Network)
    neurons = job.load("neurons", pd.DataFrame)
    roles = job.load("roles", Roles).partition
    links = role_links(network, neurons, roles, job.settings.flow.command_neurons)
    job.write_table(job.output.table, links)
