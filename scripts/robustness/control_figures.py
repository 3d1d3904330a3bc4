from wormsym.figures import style
from wormsym.figures.robustness import controls_figure
from wormsym.robustness.controls import Controls
from wormsym.workflow.job import current_job

with current_job() as job:
    style.save_all(
        {"controls": controls_figure(job.load("controls", Controls))},
        job.output,
        job.origin,
    )
