from wormsym import store
from wormsym.readers.neurons import read_neuron_table
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Significance
from wormsym.robustness.significance import corrected_significance
from wormsym.workflow.job import current_job

with current_job() as job:
    setup, significance = (
        store.load(job.input.setup, RepairSetup),
        store.load(job.input.significance, Significance),
    )
    neurons = read_neuron_table(job.input.neurons)
    table = corrected_significance(
        setup, significance, neurons, job.params.regions, job.params.seed
    )
    job.save(job.output.result, table)
    job.write_table(job.output.table, table)
