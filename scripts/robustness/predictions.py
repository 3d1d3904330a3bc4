from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.steps.robustness import ablation_predictions
from wormsym.workflow.job import current_job

with current_job() as job:
    table = ablation_predictions(job.load("setup", RepairSetup), job.load("best", BestRepair))
    job.save(job.output.predictions, table)
    job.write_table(job.output.table, table)
