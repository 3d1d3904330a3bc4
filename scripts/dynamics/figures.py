from wormsym import store
from wormsym.dynamics.connectome.impulses import ImpulseModes, Readings
from wormsym.dynamics.connectome.proprioception import DrivenCycles
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.figures import dynamics, style
from wormsym.workflow.job import current_job

with current_job() as job:
    impulses = store.load(job.input.impulses, ImpulseModes)
    drawn = {
        "impulse": dynamics.impulse_figure(impulses),
        "touch": dynamics.touch_figure(store.load(job.input.touch, TouchResponse)),
        "modes": dynamics.modes_figure(impulses),
        "readings": dynamics.readings_figure(store.load(job.input.readings, Readings)),
        "waves": dynamics.waves_figure(store.load(job.input.waves, DrivenCycles)),
        "ablations": dynamics.ablations_figure(store.load(job.input.ablations, DrivenCycles)),
    }
    style.save_all(drawn, job.output, job.origin)
