from wormsym.repair.selection import BestRepair
from wormsym.workflow.job import current_job
from wormsym.robustness.predictions import predict_ablations
from wormsym import store

with current_job() as job:
    table = predict_ablations(store.load(job.input.best, BestRepair).repaired)
    job.save(job.output.predictions, table)
    job.write_table(job.output.table, table)
