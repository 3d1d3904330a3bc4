from wormsym.figures import style, symmetry
from wormsym.symmetry.analysis import Symmetries
from wormsym.workflow.job import current_job

with current_job() as job:
    symmetries = job.load("symmetries", Symmetries)
    drawn = {
        "fibers": symmetry.fibers_figure(symmetries),
        "blocks": symmetry.blocks_figure(symmetries),
        "fibonacci": symmetry.fibonacci_figure(),
    }
    style.save_all(drawn, job.output)
