from wormsym import store
from wormsym.dynamics.locomotion.sweeps import Protocol, WeakDrive
from wormsym.dynamics.neuron.model import Parameters
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.robustness.closed_loop import close_loop
from wormsym.workflow.job import current_job

with current_job() as job:
    circuit, best = (
        store.load(job.input.setup, RepairSetup).circuit,
        store.load(job.input.best, BestRepair),
    )
    protocol, weak = Protocol(**job.params.protocol), WeakDrive(**job.params.weak_drive)
    loop = close_loop(
        circuit, best, Parameters(**job.params.model), protocol, weak, job.params.seed
    )
    job.save(job.output.loop, loop)
    job.write_table(job.output.table, loop.table)
