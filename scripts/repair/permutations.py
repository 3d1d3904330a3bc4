from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Survey
from wormsym.steps.repair import permutations
from wormsym.workflow.job import current_job

with current_job() as job:
    setup = job.load("setup", RepairSetup)
    job.save(job.output.significance, permutations(setup, job.load("survey", Survey), job.settings))
