import pandas as pd

from wormsym import store
from wormsym.flow.ablation import Ablations
from wormsym.flow.outliers import Singles
from wormsym.flow.synergy import analyse_pairs
from wormsym.workflow.job import current_job

with current_job() as job:
    ablations = Ablations.join([store.load(path, Ablations) for path in job.input.chunks])
    pairs = analyse_pairs(
        ablations, store.load(job.input.singles, Singles).ablations, job.params.top_share
    )
    job.save(job.output.pairs, pairs)
    job.write_table(job.output.table, pairs.table)
    job.write_table(job.output.top, pairs.top())
    job.write_table(job.output.enrichment, pairs.enrichment)
    job.write_table(job.output.types, pairs.types(store.load(job.input.neurons, pd.DataFrame)))
