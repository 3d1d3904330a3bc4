from wormsym import store
from wormsym.synchrony.clusters import cluster
from wormsym.synchrony.percolation import FunctionalNetworks
from wormsym.tables import partition_table
from wormsym.workflow.job import current_job

with current_job() as job:
    networks = store.load(job.input.networks, FunctionalNetworks)
    found = cluster(networks, job.params.methods, job.params.louvain_runs, job.params.seed)
    table = {
        "method": found.methods,
        "metric": found.metrics,
        "clusters": found.labels.max(axis=1) + 1,
        "modularity": found.modularity,
        "note": [found.note] * len(found.methods),
    }
    job.save(job.output.partitions, found)
    job.write_table(job.output.members, partition_table(found.partitions()))
    job.write_table(job.output.table, table)
