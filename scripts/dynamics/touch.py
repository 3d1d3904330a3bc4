from wormsym.core.circuit import NeuronTable
from wormsym.dynamics.neuron.model import Model
from wormsym.steps import dynamics
from wormsym.workflow.job import current_job

with current_job() as job:
    touch = dynamics.touch(job.load("model", Model), job.load("neurons", NeuronTable), job.settings)
    job.save(job.output.touch, touch)
    job.write_table(job.output.summary, touch.summary)
