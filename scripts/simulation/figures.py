from wormsym.dynamics.locomotion.sweeps import Sweep
from wormsym.dynamics.locomotion.thresholds import Stability
from wormsym.figures import simulation, style
from wormsym.io import store
from wormsym.workflow.job import current_job

with current_job() as job:
    resting, driven, noisy = (store.load(job.input[f"test{k}"][-1], Sweep) for k in (1, 2, 3))
    drawn = {
        "resting": simulation.synchrony_figure("Test 1: no stimulus", resting),
        "driven": simulation.synchrony_figure("Test 2: driven", driven),
        "traces": simulation.traces_figure(resting, driven),
        "stability": simulation.stability_figure(store.load(job.input.stability[-1], Stability)),
        "noise": simulation.noise_figure(noisy),
    }
    style.save_all(drawn, job.output, job.origin)
