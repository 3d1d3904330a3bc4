import pandas as pd

from wormsym.figures import robustness, style
from wormsym.figures._columns import of_cohort
from wormsym.io import store
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.repair.selection import BestRepair
from wormsym.robustness.closed_loop import ClosedLoop
from wormsym.robustness.cluster_support import ClusterSupport
from wormsym.synchrony.consensus import Consensus
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort = job.wildcards.cohort
    best = job.load("best", BestRepair)
    significance, edits, predictions = (
        store.load(job.input[name], pd.DataFrame)
        for name in ("significance", "edits", "predictions")
    )
    consensus = job.load("consensus", Consensus)
    look = (
        [consensus.names[k] for k in consensus.leaf_order()],
        read_neuron_table(job.input.neurons),
    )
    drawn = {
        "significance": robustness.corrected_figure(cohort, significance),
        "clusters": robustness.clusters_figure(
            cohort, job.load("clusters", ClusterSupport), best, *look
        ),
        "edits": robustness.edits_figure(cohort, edits, best, *look),
        "closed-loop": robustness.loop_figure(cohort, job.load("loop", ClosedLoop), *look),
        "predictions": robustness.predictions_figure(cohort, predictions),
    }
    style.save_all(of_cohort(cohort, drawn), job.output, job.origin)
