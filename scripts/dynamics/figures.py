from wormsym.dynamics.connectome.impulses import ImpulseModes, Readings
from wormsym.dynamics.connectome.proprioception import DrivenCycles
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.figures import dynamics, style
from wormsym.workflow.job import current_job

with current_job() as job:
    impulses = job.load("impulses", ImpulseModes)
    touch = job.load("touch", TouchResponse)
    drawn = {
        "impulse": dynamics.impulse_figure(impulses, touch.cycle.names),
        "touch": dynamics.touch_figure(touch),
        "modes": dynamics.modes_figure(impulses),
        "readings": dynamics.readings_figure(job.load("readings", Readings)),
        "waves": dynamics.waves_figure(job.load("waves", DrivenCycles)),
        "ablations": dynamics.ablations_figure(job.load("ablations", DrivenCycles)),
    }
    style.save_all(drawn, job.output, job.origin)
