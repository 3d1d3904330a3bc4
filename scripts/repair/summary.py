from wormsym.repair.survey import Significance, Survey
from wormsym.steps import repair
from wormsym.synchrony.consensus import Consensus
from wormsym.workflow.job import current_job

with current_job() as job:
    survey = job.load("survey", Survey)
    significance = job.load("significance", Significance)
    summary = repair.summary(survey, significance, job.load("consensus", Consensus), job.settings)
    job.save(job.output.summary, summary)
    job.write_table(job.output.table, summary)
