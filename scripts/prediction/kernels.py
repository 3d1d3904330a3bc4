from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.paper_models import wiring_kernels
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = read_neuron_table(job.input.neurons)
    kernels = wiring_kernels(job.load("connectome", Connectome), neurons, job.settings)
    job.save(job.output.kernels, kernels)
