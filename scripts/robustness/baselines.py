from wormsym import store
from wormsym.readers.neurons import read_neuron_table
from wormsym.recording import Cohort
from wormsym.repair.setup import RepairSetup
from wormsym.robustness.baselines import Rivals, baselines
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.metrics import streamed_synchrony
from wormsym.synchrony.preprocess import Preprocessing, preprocess_cohort
from wormsym.workflow.job import current_job

with current_job() as job:
    params, consensus = job.params, store.load(job.input.consensus, Consensus)
    setup = store.load(job.input.setup, RepairSetup)
    cohort = preprocess_cohort(
        store.load(job.input.cohort, Cohort), Preprocessing(**params.preprocessing)
    )
    mean = streamed_synchrony(cohort, ["pearson"], params.min_overlap).mean()
    table = baselines(
        Rivals(setup, params.connectomes, params.permutation["constraint"], consensus.names),
        consensus.cuts,
        mean.select(consensus.names).values[0],
        read_neuron_table(job.input.neurons),
        params.permutation["count"],
        params.seed,
    )
    job.save(job.output.result, table)
    job.write_table(job.output.table, table)
