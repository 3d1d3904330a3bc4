from wormsym._experiments.results import FiberSweep
from wormsym.figures import style
from wormsym.figures._sweeps import sweep_figure
from wormsym.workflow.job import current_job

with current_job() as job:
    style.save_all({"sweep": sweep_figure(job.load("sweep", FiberSweep))}, job.output, job.origin)
