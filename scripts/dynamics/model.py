from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.annotations.positions import with_positions
from wormsym.steps.dynamics import whole_model
from wormsym.workflow.job import current_job

with current_job() as job:
    connectome = job.load("connectome", Connectome)
    neurons = read_neuron_table(job.input.neurons).of(connectome.names)
    for path in job.input.positions:
        neurons = with_positions(neurons, path)
    job.save(job.output.model, whole_model(connectome, neurons, job.settings))
    job.save(job.output.neurons, neurons)
