from wormsym._support.notes import Notes
from wormsym.core.network import Network
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps import flow
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = read_neuron_table(job.input.neurons)
    propagation = flow.propagation(job.load("network", Network), job.settings, Notes(), neurons)
    job.save(job.output.propagation, propagation)
    job.write_table(job.output.responses, propagation.responses)
