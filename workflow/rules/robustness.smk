rule corrected_significance:
    """P-values corrected for selection, and under shuffles within anatomical strata."""
    input:
        setup="results/data/repair-setup.h5",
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
        regions=settings["robustness"]["regions"],
        origin=origin,
        seed=settings["seed"],
        content=content(study.neurons),
        code=code("robustness/significance"),
    script:
        "../../scripts/robustness/significance.py"


rule cluster_support:
    """The clusters under resampled animals, other preprocessing and either method alone."""
    input:
        setup="results/data/repair-setup.h5",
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
        robustness=section("robustness", "resampling", "variants"),
        preprocessing=settings["preprocessing"],
        min_overlap=settings["synchrony"]["min_overlap"],
        methods=settings["clustering"]["methods"],
        cluster_counts=settings["consensus"]["cluster_counts"],
        permutation=settings["permutation"],
        acceptance=settings["selection"],
        origin=origin,
        seed=settings["seed"],
        code=code("robustness/cluster_support"),
    script:
        "../../scripts/robustness/cluster_support.py"


rule edit_support:
    """For every edge: whether all, some or none of the optimal repairs change it."""
    input:
        setup="results/data/repair-setup.h5",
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
        constraint=settings["robustness"]["edit_constraint"],
        origin=origin,
        code=code("robustness/edit_support"),
    script:
        "../../scripts/robustness/edit_support.py"


rule wiring_check:
    """The edits against a second connectome."""
    input:
        circuit="results/data/circuit.h5",
        best="results/repair/{cohort}/best.h5",
        support="results/robustness/{cohort}/edit-support.h5",
        other=CHECK_WIRING,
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
        content=content(CHECK_WIRING),
        code=code("robustness/wiring_check"),
    script:
        "../../scripts/robustness/wiring_check.py"


rule closed_loop:
    """Simulate the raw and the repaired circuit, and compare both with the recorded clusters."""
    input:
        circuit="results/data/circuit.h5",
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
        setup="results/data/repair-setup.h5",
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
        controls=settings["robustness"]["controls"],
        missing=settings["planted"]["imaging"]["missing"],
        widths=study.widths,
        correlations=settings["synchrony"]["correlations"],
        methods=settings["clustering"]["methods"],
        louvain_runs=settings["robustness"]["resampling"]["louvain_runs"],
        cluster_counts=settings["consensus"]["cluster_counts"],
        connectomes=settings["repair"]["connectomes"],
        constraint=settings["permutation"]["constraint"],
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
        other=Path(settings["robustness"]["check_connectome"]).stem,
        origin=origin,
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
