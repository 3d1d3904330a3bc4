from wormsym.core.recording import Recording
from wormsym.figures import style
from wormsym.figures._runs import run_figure
from wormsym.workflow.job import current_job

with current_job() as job:
    style.save_all({"run": run_figure(job.load("recording", Recording))}, job.output, job.origin)
