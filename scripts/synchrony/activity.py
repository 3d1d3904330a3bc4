from wormsym import store
from wormsym.readers.names import canonical
from wormsym.recording import Cohort
from wormsym.synchrony.preprocess import Preprocessing, preprocess_cohort
from wormsym.synchrony.triggered import summarise_activity
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort = preprocess_cohort(
        store.load(job.input.cohort, Cohort), Preprocessing(**job.params.preprocessing)
    )
    reference, window = job.params.trigger["reference"], job.params.trigger["window_frames"]
    job.save(
        job.output.activity, summarise_activity(cohort, reference and canonical(reference), window)
    )
