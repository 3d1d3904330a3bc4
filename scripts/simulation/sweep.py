from wormsym.core.locomotion import Locomotion
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.simulation import sweep
from wormsym.workflow.job import current_job

with current_job() as job:
    locomotion = job.load("networks", Locomotion)
    neurons = read_neuron_table(job.input.neurons)
    job.save(job.output.sweep, sweep(int(job.wildcards.test), locomotion, neurons, job.settings))
