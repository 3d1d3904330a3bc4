from wormsym import store
from wormsym.repair.planting import Planted
from wormsym.repair.setup import RepairSetup
from wormsym.robustness.controls import Controls, false_positive_rates, null_trials, recovery
from wormsym.synchrony.analysis import ClusterSettings
from wormsym.synchrony.metrics import PAPER_WIDTHS, metric_names
from wormsym.synchrony.simulate import Imaging
from wormsym.workflow.job import current_job

with current_job() as job:
    params, given = job.params, job.params.controls
    recovered, found = recovery(
        store.load(job.input.truth, Planted),
        Imaging(frames=given["frames"], missing=params.missing),
        metric_names(
            PAPER_WIDTHS if params.widths == "auto" else params.widths, params.correlations
        ),
        ClusterSettings(params.methods, params.louvain_runs, params.cluster_counts),
        given["noise"],
        given["animals"],
        given["repeats"],
        params.seed,
    )
    trials = null_trials(
        store.load(job.input.setup, RepairSetup),
        [consensus.cuts for consensus in found],
        params.connectomes,
        params.constraint,
        given["null_trials"],
        given["permutations"],
        params.seed,
    )
    controls = Controls(recovered, trials, false_positive_rates(trials))
    job.save(job.output.controls, controls)
    job.write_table(job.output.recovery, controls.recovery)
    job.write_table(job.output.rates, controls.false_positives)
