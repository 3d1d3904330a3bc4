rule corrected_significance:
    """P-values corrected for selection, and under shuffles within anatomical strata."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        significance="results/repair/{cohort}/permutations.h5",
        neurons=study.neurons,
    output:
        result="results/robustness/{cohort}/significance.h5",
        table="results/robustness/{cohort}/significance.tsv",
    log:
        "results/logs/corrected_significance/{cohort}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        regions=own("robustness", "regions"),
        origin=origin,
        seed=settings["seed"],
        content=content(study.neurons),
        code=code("robustness/significance"),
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
    log:
        "results/logs/cluster_support/{cohort}.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(60),
    params:
        robustness=own_keys("robustness", "resampling", "variants"),
        preprocessing=own("preprocessing"),
        min_overlap=own("synchrony", "min_overlap"),
        methods=own("clustering", "methods"),
        cluster_counts=own("consensus", "cluster_counts"),
        permutation=own("permutation"),
        acceptance=own("selection"),
        origin=origin,
        seed=settings["seed"],
        code=code("robustness/cluster_support"),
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
    log:
        "results/logs/edit_support/{cohort}.log",
    group:
        "edits"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        constraint=own("robustness", "edit_constraint"),
        origin=origin,
        code=code("robustness/edit_support"),
    script:
        "../../scripts/robustness/edit_support.py"


rule wiring_check:
    """The edits against a second connectome."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        best="results/repair/{cohort}/best.h5",
        support="results/robustness/{cohort}/edit-support.h5",
        other=check_wiring,
    output:
        check="results/robustness/{cohort}/wiring-check.h5",
        table="results/robustness/{cohort}/wiring-check.tsv",
    log:
        "results/logs/wiring_check/{cohort}.log",
    group:
        "edits"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        origin=origin,
        content=content(check_wiring),
        code=code("robustness/wiring_check"),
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
    log:
        "results/logs/closed_loop/{cohort}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        model=settings["model"],
        protocol=settings["simulation"]["protocol"],
        weak_drive=settings["simulation"]["weak_drive"],
        origin=origin,
        seed=settings["seed"],
        code=code("robustness/closed_loop"),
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
    log:
        "results/logs/predictions/{cohort}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        origin=origin,
        code=code("robustness/predictions"),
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
    log:
        "results/logs/controls.log",
    priority: 2
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(60),
    params:
        controls=PLANTED["robustness"]["controls"],
        missing=settings["planted"]["imaging"]["missing"],
        widths=study.los_widths(SIMULATED_COHORT),
        correlations=PLANTED["synchrony"]["correlations"],
        methods=PLANTED["clustering"]["methods"],
        louvain_runs=PLANTED["robustness"]["resampling"]["louvain_runs"],
        cluster_counts=PLANTED["consensus"]["cluster_counts"],
        connectomes=PLANTED["repair"]["connectomes"],
        constraint=PLANTED["permutation"]["constraint"],
        origin="simulated",
        seed=settings["seed"],
        code=code("robustness/controls"),
    script:
        "../../scripts/robustness/controls.py"


rule robustness_figures:
    """A figure for each question about a cohort's repair."""
    input:
        best="results/repair/{cohort}/best.h5",
        significance="results/robustness/{cohort}/significance.h5",
        clusters="results/robustness/{cohort}/cluster-support.h5",
        edits="results/robustness/{cohort}/edit-support.h5",
        check="results/robustness/{cohort}/wiring-check.h5",
        loop="results/robustness/{cohort}/closed-loop.h5",
        predictions="results/robustness/{cohort}/predictions.h5",
        consensus="results/synchrony/{cohort}/consensus.h5",
        neurons=study.neurons,
    output:
        figures(
            "results/robustness/{cohort}",
            "robustness",
            "significance",
            "clusters",
            "edits",
            "wiring-check",
            "closed-loop",
            "predictions",
        ),
    log:
        "results/logs/robustness_figures/{cohort}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        other=lambda wildcards: study.wiring_names(wildcards.cohort)[-1],
        origin=origin,
        content=content(study.neurons),
        code=code("robustness/figures"),
    script:
        "../../scripts/robustness/figures.py"


rule control_figures:
    """The figure of the controls."""
    input:
        controls="results/robustness/planted/controls.h5",
    output:
        figures("results/robustness/planted", "robustness", "controls"),
    log:
        "results/logs/control_figures.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        origin="simulated",
        code=code("robustness/control_figures"),
    script:
        "../../scripts/robustness/control_figures.py"
