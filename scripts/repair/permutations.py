from wormsym import store
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Survey, assess_survey
from wormsym.workflow.job import current_job

with current_job() as job:
    setup, survey = store.load(job.input.setup, RepairSetup), store.load(job.input.survey, Survey)
    significance = assess_survey(
        setup, survey, job.params.constraint, job.params.permutations, job.params.seed
    )
    job.save(job.output.significance, significance)
