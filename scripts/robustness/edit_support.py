from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.steps.robustness import support_of_edits
from wormsym.workflow.job import current_job

with current_job() as job:
    setup = job.load("setup", RepairSetup)
    table = support_of_edits(setup, job.load("best", BestRepair), job.settings)
    job.save(job.output.support, table)
    job.write_table(job.output.table, table)
