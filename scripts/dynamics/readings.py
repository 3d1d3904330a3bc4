from wormsym import store
from wormsym.circuit import NeuronTable
from wormsym.dynamics.connectome.impulses import Impulse, impulse_readings
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.dynamics.neuron.model import Model
from wormsym.workflow.job import current_job

with current_job() as job:
    given, model = job.params.dynamics, store.load(job.input.model, Model)
    motor = store.load(job.input.neurons, NeuronTable).members(given["mode_neurons"])
    planes = store.load(job.input.touch, TouchResponse).readings(motor)
    readings = impulse_readings(
        model, planes, Impulse(**given["impulse"]), seed=job.params.seed, **given["readings"]
    )
    job.save(job.output.readings, readings)
    job.write_table(job.output.counts, readings.mode_counts)
    job.write_table(job.output.projections, readings.projections)
