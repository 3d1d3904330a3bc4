rule corrected_significance:
    """P-values corrected for selection, and under shuffles within anatomical strata."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        significance="results/repair/{cohort}/permutations.h5",
        neurons=outside(study.neurons),
    output:
        result="results/robustness/{cohort}/significance.h5",
        table="results/robustness/{cohort}/significance.tsv",
    resources:
        runtime=growing(10),
    params:
        settings=uses("seed", "robustness.regions"),
    script:
        "../../scripts/robustness/significance.py"


rule cluster_support:
    """The clusters under resampled animals, other preprocessing and either method alone."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        cohort="results/data/{cohort}/recordings.h5",
        animals="results/synchrony/{cohort}/animals.h5",
        best="results/repair/{cohort}/best.h5",
    output:
        support="results/robustness/{cohort}/cluster-support.h5",
        pairs="results/robustness/{cohort}/pair-support.tsv",
        wins="results/robustness/{cohort}/cluster-counts.tsv",
        runs="results/robustness/{cohort}/resamples.tsv",
        qualifying="results/robustness/{cohort}/qualifying.tsv",
    priority: 1
    threads: cohort_threads
    resources:
        runtime=growing(60),
    params:
        settings=uses(
            "seed",
            "preprocessing",
            "synchrony.min_overlap",
            "clustering.methods",
            "consensus.cluster_counts",
            "permutation",
            "selection",
            "robustness.resampling",
            "robustness.variants",
        ),
    script:
        "../../scripts/robustness/cluster_support.py"


rule edit_support:
    """For every edge: whether all, some or none of the optimal repairs change it."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        best="results/repair/{cohort}/best.h5",
    output:
        support="results/robustness/{cohort}/edit-support.h5",
        table="results/robustness/{cohort}/edit-support.tsv",
    group:
        "edits"
    params:
        settings=uses("robustness.edit_constraint"),
    script:
        "../../scripts/robustness/edit_support.py"


rule wiring_check:
    """The edits against a second connectome."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        best="results/repair/{cohort}/best.h5",
        support="results/robustness/{cohort}/edit-support.h5",
        connectome="results/data/connectome.h5",
        second=outside(check_wiring),
    output:
        check="results/robustness/{cohort}/wiring-check.h5",
        table="results/robustness/{cohort}/wiring-check.tsv",
    group:
        "edits"
    params:
        second_needs_worm=second_needs_worm,
        undirected=settings["network_reading"]["undirected"],
    script:
        "../../scripts/robustness/wiring_check.py"


rule closed_loop:
    """Simulate the raw and the repaired circuit, and compare both with the recorded clusters."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        best="results/repair/{cohort}/best.h5",
    output:
        loop="results/robustness/{cohort}/closed-loop.h5",
        table="results/robustness/{cohort}/closed-loop.tsv",
    params:
        settings=uses("seed", "model", "simulation.protocol", "simulation.weak_drive"),
    script:
        "../../scripts/robustness/closed_loop.py"


rule predictions:
    """The fibers that split or merge when one or two neurons of the repaired circuit are ablated."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        best="results/repair/{cohort}/best.h5",
    output:
        predictions="results/robustness/{cohort}/predictions.h5",
        table="results/robustness/{cohort}/predictions.tsv",
    script:
        "../../scripts/robustness/predictions.py"


rule controls:
    """Recovery of planted fibers, and false positives when clusters are unrelated to the wiring."""
    input:
        setup="results/data/planted/repair-setup.h5",
        truth="results/data/planted/truth.h5",
    output:
        controls="results/robustness/planted/controls.h5",
        recovery="results/robustness/planted/recovery.tsv",
        rates="results/robustness/planted/false-positives.tsv",
    priority: 2
    resources:
        runtime=growing(60),
    params:
        settings=uses(
            "seed",
            "planted.imaging.missing",
            "synchrony.los_widths",
            "synchrony.correlations",
            "clustering.methods",
            "consensus.cluster_counts",
            "repair.connectomes",
            "permutation.constraint",
            "robustness.controls",
            "robustness.resampling.louvain_runs",
            cohort=SIMULATED_COHORT,
        ),
        origin="simulated",
    script:
        "../../scripts/robustness/controls.py"


rule robustness_figures:
    """A figure for each question about a cohort's repair."""
    input:
        best="results/repair/{cohort}/best.h5",
        significance="results/robustness/{cohort}/significance.h5",
        clusters="results/robustness/{cohort}/cluster-support.h5",
        edits="results/robustness/{cohort}/edit-support.h5",
        loop="results/robustness/{cohort}/closed-loop.h5",
        predictions="results/robustness/{cohort}/predictions.h5",
        consensus="results/synchrony/{cohort}/consensus.h5",
        neurons=outside(study.neurons),
    output:
        figures(
            "results/robustness/{cohort}",
            "significance",
            "clusters",
            "edits",
            "closed-loop",
            "predictions",
        ),
    script:
        "../../scripts/robustness/figures.py"


rule wiring_check_figure:
    """The edits' agreement with the second connectome."""
    input:
        check="results/robustness/{cohort}/wiring-check.h5",
    output:
        figures("results/robustness/{cohort}", "wiring-check"),
    params:
        other=lambda wildcards: study.wiring_names(wildcards.cohort)[-1],
    script:
        "../../scripts/robustness/wiring_check_figure.py"


rule control_figures:
    """The figure of the controls."""
    input:
        controls="results/robustness/planted/controls.h5",
    output:
        figures("results/robustness/planted", "controls"),
    params:
        origin="simulated",
    script:
        "../../scripts/robustness/control_figures.py"


build_only_if(lambda cohort: SIMULATED_COHORT in study.cohorts, "controls", "control_figures")
build_only_if(study._second_wiring, "wiring_check", "wiring_check_figure")


include: "anatomy.smk"
