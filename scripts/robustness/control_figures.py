from wormsym.figures import style
from wormsym.figures._columns import of_cohort
from wormsym.figures.robustness import controls_figure
from wormsym.io.annotations.records import SIMULATED_COHORT
from wormsym.robustness.controls import Controls
from wormsym.workflow.job import current_job

with current_job() as job:
    style.save_all(
        of_cohort(SIMULATED_COHORT, {"controls": controls_figure(job.load("controls", Controls))}),
        job.output,
        job.origin,
    )
