import pandas as pd

from wormsym.core.network import Network
from wormsym.figures import flow, style
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.workflow.job import current_job

with current_job() as job:
    network = job.load("network", Network)
    neurons = job.load("neurons", pd.DataFrame)
    communities = job.load("communities", Communities)
    roles = job.load("roles", Roles)
    drawn = {
        "communities": flow.communities_figure(network, neurons, communities),
        "scan": flow.scan_figure(communities),
        "hierarchy": flow.hierarchy_figure(communities, roles),
        "roles": flow.roles_figure(network, neurons, roles),
    }
    style.save_all(drawn, job.output)
