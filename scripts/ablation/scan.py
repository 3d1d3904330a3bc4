from wormsym.core.network import Network
from wormsym.flow.stability import Communities
from wormsym.steps.ablation import scan_pairs, scan_singles
from wormsym.workflow.job import current_job

with current_job() as job:
    network = job.load("network", Network)
    intact = job.load("communities", Communities)
    chunk = slice(int(job.wildcards.chunk) - 1, None, int(job.wildcards.chunks))
    scan = scan_pairs if job.params.scan == "pairs" else scan_singles
    job.save(job.output.chunk, scan(network, intact, chunk, job.settings))
