from wormsym._support.notes import Notes
from wormsym.io.tables import partition_table
from wormsym.steps import synchrony
from wormsym.synchrony.clusters import Clusterings
from wormsym.workflow.job import current_job

with current_job() as job:
    consensus = synchrony.consensus(job.load("partitions", Clusterings), job.settings, Notes())
    job.save(job.output.consensus, consensus)
    job.write_table(job.output.table, partition_table(consensus.partitions()))
