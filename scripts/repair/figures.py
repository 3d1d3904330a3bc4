import pandas as pd

from wormsym.figures import style
from wormsym.figures._columns import of_cohort
from wormsym.figures.repair import fibers_figure, repair_figure, significance_figure, table_figure
from wormsym.io import store
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Significance
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.triggered import Activity
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort = job.wildcards.cohort
    circuit = job.load("setup", RepairSetup).circuit
    best = job.load("best", BestRepair)
    summary = job.load("summary", pd.DataFrame)
    consensus = job.load("consensus", Consensus)
    example = job.load("activity", Activity).example
    significance = job.load("significance", Significance)
    support = store.load(job.input.support[0], pd.DataFrame) if job.input.support else None
    drawn = {
        "repair": repair_figure(cohort, circuit, best, support),
        "fibers": fibers_figure(
            cohort, circuit, best, consensus, example, read_neuron_table(job.input.neurons)
        ),
        "significance": significance_figure(
            cohort, summary, significance, **vars(job.settings.selection)
        ),
        "table": table_figure(cohort, summary),
    }
    style.save_all(of_cohort(cohort, drawn), job.output, job.origin)
