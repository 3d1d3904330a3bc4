from wormsym import store
from wormsym.recording import Cohort
from wormsym.synchrony.metrics import cohort_synchrony, metric_names
from wormsym.synchrony.preprocess import Preprocessing, preprocess_cohort
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort = preprocess_cohort(
        store.load(job.input.cohort, Cohort), Preprocessing(**job.params.preprocessing)
    )
    metrics = metric_names(job.params.widths, job.params.correlations)
    job.save(job.output.animals, cohort_synchrony(cohort, metrics, job.params.min_overlap))
