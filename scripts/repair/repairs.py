from wormsym.repair.setup import RepairSetup
from wormsym.steps.repair import repairs
from wormsym.synchrony.clusters import Clusterings
from wormsym.synchrony.consensus import Consensus
from wormsym.workflow.job import current_job

with current_job() as job:
    setup = job.load("setup", RepairSetup)
    clusterings = job.load("partitions", Clusterings)
    survey = repairs(setup, clusterings, job.load("consensus", Consensus), job.settings)
    job.save(job.output.survey, survey)
    job.write_table(job.output.table, survey.repairs)
