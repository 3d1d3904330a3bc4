from wormsym import store
from wormsym.dynamics.locomotion.cases import cases
from wormsym.dynamics.locomotion.thresholds import analyse_stability
from wormsym.dynamics.neuron.model import Parameters
from wormsym.locomotion import Locomotion
from wormsym.readers.neurons import read_neuron_table
from wormsym.workflow.job import current_job

with current_job() as job:
    locomotion, neurons = (
        store.load(job.input.networks, Locomotion),
        read_neuron_table(job.input.neurons),
    )
    every = list(cases(locomotion, job.params.inputs, neurons, Parameters(**job.params.model)))
    job.save(job.output.stability, analyse_stability(every, job.params.max_drive_pa))
