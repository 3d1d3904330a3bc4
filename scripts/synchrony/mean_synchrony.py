from wormsym import store
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.tables import pair_table
from wormsym.workflow.job import current_job

with current_job() as job:
    mean = store.load(job.input.animals, AnimalSynchrony, stacks=True).mean()
    job.save(job.output.mean, mean)
    job.write_table(
        job.output.table,
        pair_table(
            mean.names,
            {
                "animals": mean.counts.max(axis=0),
                **dict(zip(mean.metrics, mean.values, strict=True)),
            },
        ),
    )
