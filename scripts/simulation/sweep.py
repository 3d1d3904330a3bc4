from wormsym import store
from wormsym.dynamics.locomotion.cases import cases
from wormsym.dynamics.locomotion.sweeps import (
    Protocol,
    WeakDrive,
    driven_sweep,
    noisy_sweep,
    resting_sweep,
)
from wormsym.dynamics.neuron.model import Parameters
from wormsym.locomotion import Locomotion
from wormsym.readers.neurons import read_neuron_table
from wormsym.workflow.job import current_job
from wormsym.workflow.settings import steps

with current_job() as job:
    locomotion, neurons = (
        store.load(job.input.networks, Locomotion),
        read_neuron_table(job.input.neurons),
    )
    every = list(cases(locomotion, job.params.inputs, neurons, Parameters(**job.params.model)))
    test, seed = job.params.test, job.params.seed
    protocol, weak = Protocol(**test["protocol"]), WeakDrive(**test["weak_drive"])
    if job.wildcards.test == "1":
        sweep = resting_sweep(every, protocol, steps(test["spreads"]), test["mv_per_spread"], seed)
    elif job.wildcards.test == "2":
        shares = test["threshold_shares"], test["amplitude_share"]
        sweep = driven_sweep(every, protocol, *shares, weak, test["max_drive_pa"], seed)
    else:
        chosen = [case for case in every if case.model_name in test["models"]]
        sweep = noisy_sweep(
            chosen, protocol, steps(test["weight_sds"]), test["repeats"], weak, seed
        )
    job.save(job.output.sweep, sweep)
