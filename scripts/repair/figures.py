import pandas as pd

from wormsym import store
from wormsym.figures import style
from wormsym.figures.repair import fibers_figure, repair_figure, significance_figure, table_figure
from wormsym.readers.neurons import read_neuron_table
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Significance
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.triggered import Activity
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort, circuit = job.wildcards.cohort, store.load(job.input.setup, RepairSetup).circuit
    best, summary = (
        store.load(job.input.best, BestRepair),
        store.load(job.input.summary, pd.DataFrame),
    )
    consensus, example = (
        store.load(job.input.consensus, Consensus),
        store.load(job.input.activity, Activity).example,
    )
    significance = store.load(job.input.significance, Significance)
    drawn = {
        "repair": repair_figure(cohort, circuit, best),
        "fibers": fibers_figure(
            cohort, circuit, best, consensus, example, read_neuron_table(job.input.neurons)
        ),
        "significance": significance_figure(cohort, summary, significance, **job.params.acceptance),
        "table": table_figure(cohort, summary),
    }
    style.save_all(drawn, job.output, job.origin)
