from wormsym import store
from wormsym.circuit import NeuronTable
from wormsym.dynamics.connectome.proprioception import Wave, wave_sweep
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.dynamics.neuron.model import Model
from wormsym.workflow.job import current_job
from wormsym.workflow.settings import steps

with current_job() as job:
    given, model = job.params.dynamics, store.load(job.input.model, Model)
    neurons, touch = (
        store.load(job.input.neurons, NeuronTable),
        store.load(job.input.touch, TouchResponse),
    )
    planes = touch.readings(neurons.members(given["mode_neurons"]))
    grid = steps(given["wavenumbers"]), given["frequencies_hz"]
    waves = wave_sweep(
        model, neurons, Wave(**given["wave"]), touch.cycle, planes, *grid, given["tolerance_mv"]
    )
    job.save(job.output.waves, waves)
    job.write_table(job.output.table, waves.table.assign(positions=job.params.positions))
