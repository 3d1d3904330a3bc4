from wormsym import store
from wormsym.repair.selection import BestRepair
from wormsym.robustness.predictions import predict_ablations
from wormsym.workflow.job import current_job

with current_job() as job:
    table = predict_ablations(store.load(job.input.best, BestRepair).repaired)
    job.save(job.output.predictions, table)
    job.write_table(job.output.table, table)
