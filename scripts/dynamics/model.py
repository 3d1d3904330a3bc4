from wormsym import store
from wormsym.dynamics.neuron.model import Model, Parameters
from wormsym.network import Connectome
from wormsym.readers.neurons import read_neuron_table
from wormsym.readers.positions import with_positions
from wormsym.workflow.job import current_job

with current_job() as job:
    connectome = store.load(job.input.connectome, Connectome)
    neurons = read_neuron_table(job.input.neurons).of(connectome.names)
    for path in job.input.positions:
        neurons = with_positions(neurons, path)
    job.save(
        job.output.model, Model.of(connectome, neurons, "type-II", Parameters(**job.params.model))
    )
    job.save(job.output.neurons, neurons)
