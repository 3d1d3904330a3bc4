from wormsym.core.recording import Cohort
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.repair.setup import RepairSetup
from wormsym.steps.inference import anatomical_baselines
from wormsym.steps.synchrony import mean_pearson
from wormsym.synchrony.consensus import Consensus
from wormsym.workflow.job import current_job

with current_job() as job:
    table = anatomical_baselines(
        job.load("setup", RepairSetup),
        job.load("consensus", Consensus),
        mean_pearson(job.load("cohort", Cohort), job.settings),
        read_neuron_table(job.input.neurons),
        job.settings,
    )
    job.save(job.output.result, table)
    job.write_table(job.output.table, table)
