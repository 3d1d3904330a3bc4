import pandas as pd

from wormsym import store
from wormsym.figures import robustness, style
from wormsym.readers.neurons import read_neuron_table
from wormsym.repair.selection import BestRepair
from wormsym.robustness.closed_loop import ClosedLoop
from wormsym.robustness.cluster_support import ClusterSupport
from wormsym.synchrony.consensus import Consensus
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort, best = job.wildcards.cohort, store.load(job.input.best, BestRepair)
    significance, edits, check, predictions = (
        store.load(job.input[name], pd.DataFrame)
        for name in ("significance", "edits", "check", "predictions")
    )
    consensus = store.load(job.input.consensus, Consensus)
    look = (
        [consensus.names[k] for k in consensus.leaf_order()],
        read_neuron_table(job.input.neurons),
    )
    drawn = {
        "significance": robustness.corrected_figure(cohort, significance),
        "clusters": robustness.clusters_figure(
            cohort, store.load(job.input.clusters, ClusterSupport), best, *look
        ),
        "edits": robustness.edits_figure(cohort, edits, best, *look),
        "wiring-check": robustness.wiring_figure(cohort, check, job.params.other),
        "closed-loop": robustness.loop_figure(
            cohort, store.load(job.input.loop, ClosedLoop), *look
        ),
        "predictions": robustness.predictions_figure(cohort, predictions),
    }
    style.save_all(drawn, job.output, job.origin)
