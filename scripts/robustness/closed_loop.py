from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.steps.robustness import closed_loop
from wormsym.workflow.job import current_job

with current_job() as job:
    loop = closed_loop(job.load("setup", RepairSetup), job.load("best", BestRepair), job.settings)
    job.save(job.output.loop, loop)
    job.write_table(job.output.table, loop.table)
