from wormsym.io.tables import partition_table
from wormsym.steps import synchrony
from wormsym.synchrony.percolation import FunctionalNetworks
from wormsym.workflow.job import current_job

with current_job() as job:
    clusterings = synchrony.clusterings(job.load("networks", FunctionalNetworks), job.settings)
    table = {
        "method": clusterings.methods,
        "metric": clusterings.metrics,
        "clusters": clusterings.labels.max(axis=1) + 1,
        "modularity": clusterings.modularity,
        "note": [clusterings.note] * len(clusterings.methods),
    }
    job.save(job.output.partitions, clusterings)
    job.write_table(job.output.members, partition_table(clusterings.partitions()))
    job.write_table(job.output.table, table)
