from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.tables import partition_table
from wormsym.steps.repair import planted_cohort
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = read_neuron_table(job.input.neurons)
    truth, cohort = planted_cohort(job.load("connectome", Connectome), job.settings, neurons)
    job.save(job.output.cohort, cohort)
    job.save(job.output.truth, truth)
    job.write_table(job.output.fibers, partition_table({"fiber": truth.fibers}))
