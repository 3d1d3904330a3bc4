from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Significance
from wormsym.steps.inference import corrected_p_values
from wormsym.workflow.job import current_job

with current_job() as job:
    setup = job.load("setup", RepairSetup)
    neurons = read_neuron_table(job.input.neurons)
    table = corrected_p_values(setup, job.load("significance", Significance), neurons, job.settings)
    job.save(job.output.result, table)
    job.write_table(job.output.table, table)
