from wormsym.core.recording import Cohort
from wormsym.steps.synchrony import activity
from wormsym.workflow.job import current_job

with current_job() as job:
    job.save(job.output.activity, activity(job.load("cohort", Cohort), job.settings))
