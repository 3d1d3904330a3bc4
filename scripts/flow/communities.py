from wormsym import store
from wormsym.flow.diffusion import Diffusion, time_grid
from wormsym.flow.stability import Selection, find_communities
from wormsym.network import Network
from wormsym.tables import partition_table
from wormsym.workflow.job import current_job

with current_job() as job:
    flow = job.params.flow
    diffusion = Diffusion.on(store.load(job.input.network, Network), flow["tau"])
    times, selection = time_grid(**flow["times"]), Selection(**flow["selection"])
    found = find_communities(diffusion, times, flow["runs"], selection, job.params.seed)
    job.save(job.output.communities, found)
    job.write_table(job.output.partitions, partition_table(found.partitions()))
    chosen_by = ["config" if selection.times else "rule"] * len(found.partitions())
    job.write_table(job.output.selection, found.selection_table() | {"chosen_by": chosen_by})
    job.write_table(job.output.scan, found.scan.table())
