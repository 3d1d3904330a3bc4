from wormsym import store
from wormsym.errors import InputError
from wormsym.notes import Notes
from wormsym.synchrony.clusters import Clusterings
from wormsym.synchrony.consensus import build_consensus, counts_for
from wormsym.tables import partition_table
from wormsym.workflow.job import current_job

with current_job() as job:
    partitions = store.load(job.input.partitions, Clusterings).partitions()
    consensus = build_consensus(partitions.values(), job.params.cluster_counts)
    found = [cut.count for cut in consensus.cuts]
    if not found:
        raise InputError("the dendrogram has no cut with any of consensus.cluster_counts")
    for count in sorted(
        set(counts_for(job.params.cluster_counts, len(consensus.names))) - set(found)
    ):
        Notes().add(
            job.wildcards.cohort, f"consensus-{count}", "left out", "no height gives this cut"
        )
    job.save(job.output.consensus, consensus)
    job.write_table(job.output.table, partition_table(consensus.partitions()))
