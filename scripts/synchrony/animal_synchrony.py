from wormsym import store
from wormsym.recording import Cohort
from wormsym.synchrony.metrics import cohort_metrics, streamed_synchrony
from wormsym.synchrony.preprocess import Preprocessing, preprocess_cohort
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort = store.load(job.input.cohort, Cohort)
    metrics = cohort_metrics(job.params.widths, job.params.correlations, cohort)
    cohort = preprocess_cohort(cohort, Preprocessing(**job.params.preprocessing))
    job.save(job.output.animals, streamed_synchrony(cohort, metrics, job.params.min_overlap))
