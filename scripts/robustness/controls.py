from wormsym.repair.planting import Planted
from wormsym.repair.setup import RepairSetup
from wormsym.steps.robustness import planted_controls
from wormsym.workflow.job import current_job

with current_job() as job:
    setup = job.load("setup", RepairSetup)
    controls = planted_controls(setup, job.load("truth", Planted), job.settings)
    job.save(job.output.controls, controls)
    job.write_table(job.output.recovery, controls.recovery)
    job.write_table(job.output.rates, controls.false_positives)
