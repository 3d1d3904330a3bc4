from wormsym.core.recording import Cohort
from wormsym.steps.synchrony import animal_synchrony
from wormsym.workflow.job import current_job

with current_job() as job:
    job.save(job.output.animals, animal_synchrony(job.load("cohort", Cohort), job.settings))
