from wormsym.core.circuit import NeuronTable
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.dynamics.neuron.model import Model
from wormsym.steps import dynamics
from wormsym.workflow.job import current_job

with current_job() as job:
    model = job.load("model", Model)
    neurons = job.load("neurons", NeuronTable)
    readings = dynamics.readings(model, neurons, job.load("touch", TouchResponse), job.settings)
    job.save(job.output.readings, readings)
    job.write_table(job.output.counts, readings.mode_counts)
    job.write_table(job.output.projections, readings.projections)
