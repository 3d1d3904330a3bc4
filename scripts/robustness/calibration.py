from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.repair.setup import RepairSetup
from wormsym.steps.inference import calibration
from wormsym.synchrony.consensus import Consensus
from wormsym.workflow.job import current_job

with current_job() as job:
    table = calibration(
        job.load("setup", RepairSetup),
        job.load("consensus", Consensus),
        job.load("connectome", Connectome),
        read_neuron_table(job.input.neurons),
        job.settings,
    )
    job.save(job.output.result, table)
    job.write_table(job.output.table, table)
