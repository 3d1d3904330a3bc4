from wormsym.core.network import Network
from wormsym.io.tables import partition_table
from wormsym.steps import flow
from wormsym.workflow.job import current_job

with current_job() as job:
    communities = flow.communities(job.load("network", Network), job.settings)
    selection = communities.selection_table()
    chosen_by = "config" if job.settings.flow.selection.times else "rule"
    selection["chosen_by"] = [chosen_by] * len(communities.robust)
    job.save(job.output.communities, communities)
    job.write_table(job.output.partitions, partition_table(communities.lettered()))
    job.write_table(job.output.selection, selection)
    job.write_table(job.output.scan, communities.scan.table())
