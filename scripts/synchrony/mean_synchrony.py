from wormsym.io import store
from wormsym.io.tables import pair_table
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.workflow.job import current_job

with current_job() as job:
    mean = store.load(job.input.animals, AnimalSynchrony, stacks=True).mean()
    columns = {"animals": mean.counts.max(axis=0)}
    columns.update(zip(mean.metrics, mean.values, strict=True))
    job.save(job.output.mean, mean)
    job.write_table(job.output.table, pair_table(mean.names, columns))
