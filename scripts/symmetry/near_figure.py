from wormsym.figures import style
from wormsym.figures.near_fibers import near_fibers_figure
from wormsym.robustness.near_fibers import FiberChecks
from wormsym.workflow.job import current_job

with current_job() as job:
    checks = job.load("checks", FiberChecks)
    style.save_all(
        {"near": near_fibers_figure(checks.fibers, checks.curve, checks.groups)}, job.output
    )
