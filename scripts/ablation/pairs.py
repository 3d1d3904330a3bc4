from functools import partial

import pandas as pd

from wormsym import store
from wormsym.flow.ablation import Ablations, Scanner
from wormsym.flow.outliers import Singles
from wormsym.flow.stability import Communities
from wormsym.flow.synergy import confirmed_pairs
from wormsym.network import Network
from wormsym.workflow.job import current_job

with current_job() as job:
    network, runs = store.load(job.input.network, Network), job.params.rescan_runs
    intact = store.load(job.input.communities, Communities)
    scanner = Scanner(network, intact, seed=job.params.seed, **job.params.grid)
    pairs = confirmed_pairs(
        Ablations.join([store.load(path, Ablations) for path in job.input.chunks]),
        store.load(job.input.singles, Singles).ablations,
        job.params.top_share,
        partial(scanner.rescan, cold_runs=runs) if runs else None,
    )
    job.save(job.output.pairs, pairs)
    job.write_table(job.output.table, pairs.table)
    job.write_table(job.output.top, pairs.top())
    job.write_table(job.output.enrichment, pairs.enrichment)
    job.write_table(job.output.types, pairs.types(store.load(job.input.neurons, pd.DataFrame)))
