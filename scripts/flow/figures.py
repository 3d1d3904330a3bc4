import pandas as pd

from wormsym import store
from wormsym.figures import flow, stimuli, style
from wormsym.flow.propagation import Propagation
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.network import Network
from wormsym.workflow.job import current_job

with current_job() as job:
    network, neurons = (
        store.load(job.input.network, Network),
        store.load(job.input.neurons, pd.DataFrame),
    )
    communities, roles = (
        store.load(job.input.communities, Communities),
        store.load(job.input.roles, Roles),
    )
    propagation = store.load(job.input.propagation, Propagation)
    drawn = {
        "communities": flow.communities_figure(network, neurons, communities),
        "scan": flow.scan_figure(communities),
        "make-up": flow.make_up_figure(neurons, communities),
        "hierarchy": flow.hierarchy_figure(communities, roles),
        "roles": flow.roles_figure(network, neurons, roles),
        "propagation": stimuli.propagation_figure(neurons, propagation, roles),
        "responders": stimuli.responders_figure(neurons, propagation),
        "overshoot": stimuli.overshoot_figure(neurons, propagation),
    }
    style.save_all(drawn, job.output)
