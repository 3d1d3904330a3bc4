import pandas as pd

from wormsym.core.network import Network
from wormsym.flow.ablation import Ablations
from wormsym.flow.outliers import Singles
from wormsym.flow.stability import Communities
from wormsym.io import store
from wormsym.steps.ablation import pair_synergy
from wormsym.workflow.job import current_job

with current_job() as job:
    network = job.load("network", Network)
    intact = job.load("communities", Communities)
    chunks = [store.load(path, Ablations) for path in job.input.chunks]
    pairs = pair_synergy(network, intact, job.load("singles", Singles), chunks, job.settings)
    job.save(job.output.pairs, pairs)
    job.write_table(job.output.table, pairs.table)
    job.write_table(job.output.top, pairs.top())
    job.write_table(job.output.enrichment, pairs.enrichment)
    job.write_table(job.output.types, pairs.types(job.load("neurons", pd.DataFrame)))
