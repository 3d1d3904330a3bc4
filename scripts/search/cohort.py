from wormsym import store
from wormsym.readers.neurons import read_neuron_table
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.search.cohort import search_cohort
from wormsym.search.curves import Effort
from wormsym.synchrony.analysis import ClusterSettings
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.workflow.job import current_job

with current_job() as job:
    params, given = job.params, job.params.search
    found = search_cohort(
        store.load(job.input.setup, RepairSetup),
        store.load(job.input.best, BestRepair).candidate,
        store.load(job.input.animals, AnimalSynchrony, stacks=True),
        read_neuron_table(job.input.neurons),
        ClusterSettings(params.methods, params.louvain_runs, params.cluster_counts),
        params.constraint,
        params.metric,
        given["colors"],
        given["folds"],
        Effort(given["effort"], given["null_networks"], given["slack"], params.seed),
    )
    job.save(job.output.search, found)
    for name in ("curve", "frontier", "held_out", "pairs"):
        job.write_table(job.output[name], getattr(found, name))
