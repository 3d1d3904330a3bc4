from wormsym import store
from wormsym.circuit import NeuronTable
from wormsym.dynamics.connectome.impulses import Impulse, impulse_modes
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.dynamics.neuron.model import Model
from wormsym.workflow.job import current_job

with current_job() as job:
    model = store.load(job.input.model, Model)
    motor = store.load(job.input.neurons, NeuronTable).members(job.params.mode_neurons)
    reference = store.load(job.input.touch, TouchResponse).modes(motor)
    found = impulse_modes(
        model, reference, Impulse(**job.params.impulse), seed=job.params.seed, **job.params.counts
    )
    job.save(job.output.impulses, found)
    job.write_table(job.output.modes, found.modes)
    job.write_table(job.output.random, found.random_modes)
    job.write_table(job.output.tests, found.tests)
