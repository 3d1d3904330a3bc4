import pandas as pd

from wormsym.figures import stimuli, style
from wormsym.flow.propagation import Propagation
from wormsym.flow.roles import Roles
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = job.load("neurons", pd.DataFrame)
    roles = job.load("roles", Roles)
    propagation = job.load("propagation", Propagation)
    drawn = {
        "propagation": stimuli.propagation_figure(neurons, propagation, roles),
        "responders": stimuli.responders_figure(neurons, propagation),
        "overshoot": stimuli.overshoot_figure(neurons, propagation),
    }
    style.save_all(drawn, job.output)
