from wormsym import store
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.robustness.predictions import predict_ablations
from wormsym.workflow.job import current_job

with current_job() as job:
    circuit, best = (
        store.load(job.input.setup, RepairSetup).circuit,
        store.load(job.input.best, BestRepair),
    )
    table = predict_ablations(best.repaired, circuit.outside(best.candidate.connectome))
    job.save(job.output.predictions, table)
    job.write_table(job.output.table, table)
