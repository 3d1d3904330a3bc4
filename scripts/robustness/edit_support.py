from wormsym import store
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.robustness.edit_support import edit_support
from wormsym.workflow.job import current_job

with current_job() as job:
    best = store.load(job.input.best, BestRepair)
    rules = best.candidate.rules(store.load(job.input.setup, RepairSetup), job.params.constraint)
    table = edit_support(best.raw, best.fibers, rules, best.repair)
    job.save(job.output.support, table)
    job.write_table(job.output.table, table)
