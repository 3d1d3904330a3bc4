from wormsym.recording import Cohort
from wormsym.synchrony.preprocess import Preprocessing
from wormsym.readers.names import canonical
from wormsym.workflow.job import current_job
from wormsym.synchrony.preprocess import preprocess_cohort
from wormsym import store
from wormsym.synchrony.triggered import summarise_activity

with current_job() as job:
    cohort = preprocess_cohort(store.load(job.input.cohort, Cohort), Preprocessing(**job.params.preprocessing))
    reference, window = job.params.trigger["reference"], job.params.trigger["window_frames"]
    job.save(job.output.activity, summarise_activity(cohort, reference and canonical(reference), window))
