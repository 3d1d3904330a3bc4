from wormsym import store
from wormsym.flow.ablation import Scanner, choose_pairs, choose_singles
from wormsym.flow.stability import Communities
from wormsym.network import Network
from wormsym.workflow.job import current_job

with current_job() as job:
    network, seed = store.load(job.input.network, Network), job.params.seed
    scanner = Scanner(
        network, store.load(job.input.communities, Communities), seed=seed, **job.params.grid
    )
    removed = choose_singles(len(network), job.params.singles, seed)
    if pairs := job.params.get("pairs"):
        removed = choose_pairs(removed, pairs, seed)
    own = removed[int(job.wildcards.chunk) - 1 :: int(job.wildcards.chunks)]
    job.save(job.output.chunk, scanner.scan_all(own, job.params.cold_runs))
