from wormsym.figures import style
from wormsym.figures._columns import of_cohort
from wormsym.figures.search import search_figure
from wormsym.search.cohort import Search
from wormsym.workflow.job import current_job

with current_job() as job:
    figure = search_figure(job.wildcards.cohort, job.load("search", Search))
    style.save_all(of_cohort(job.wildcards.cohort, {"search": figure}), job.output, job.origin)
