from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.symmetry import repaired_locomotion
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = read_neuron_table(job.input.neurons)
    locomotion = repaired_locomotion(job.load("connectome", Connectome), job.settings, neurons)
    job.save(job.output.networks, locomotion)
    job.write_table(job.output.table, locomotion.edge_table())
