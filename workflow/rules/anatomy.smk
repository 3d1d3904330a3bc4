rule pairwise:
    """Synchrony against wiring over pairs of neurons, given class and position."""
    input:
        cohort="results/data/{cohort}/recordings.h5",
        circuit="results/data/{cohort}/circuit.h5",
        connectome="results/data/connectome.h5",
        second=outside(check_wiring),
        neurons=outside(study.neurons),
    output:
        result="results/robustness/{cohort}/pairwise.h5",
        tests="results/robustness/{cohort}/pairwise.tsv",
        animals="results/robustness/{cohort}/pairwise-animals.tsv",
    resources:
        runtime=growing(30),
    params:
        settings=uses(
            "seed",
            "connectome",
            "preprocessing",
            "synchrony.los_widths",
            "synchrony.min_overlap",
            "robustness.pairwise",
            "robustness.check_connectome",
        ),
        second_needs_worm=second_needs_worm,
        undirected=settings["network_reading"]["undirected"],
    script:
        "../../scripts/robustness/pairwise.py"


rule baselines:
    """The repair beside those of position and class, and under nulls that keep anatomy."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        cohort="results/data/{cohort}/recordings.h5",
        consensus="results/synchrony/{cohort}/consensus.h5",
        neurons=outside(study.neurons),
    output:
        result="results/robustness/{cohort}/baselines.h5",
        table="results/robustness/{cohort}/baselines.tsv",
    resources:
        runtime=growing(30),
    params:
        settings=uses(
            "seed", "preprocessing", "synchrony.min_overlap", "repair.connectomes", "permutation"
        ),
    script:
        "../../scripts/robustness/baselines.py"


rule verdict:
    """Whether wiring predicts activity beyond anatomy."""
    input:
        unpack(verdict_files),
    output:
        table="results/robustness/{cohort}/verdict.tsv",
    params:
        settings=uses("prediction.verdict"),
    script:
        "../../scripts/robustness/verdict.py"


rule calibration:
    """The level and the power of these tests, on simulated cohorts of the same neurons."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        consensus="results/synchrony/{cohort}/consensus.h5",
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
    output:
        result="results/robustness/{cohort}/calibration.h5",
        table="results/robustness/{cohort}/calibration.tsv",
    priority: 1
    resources:
        runtime=growing(60),
    params:
        settings=uses(
            "seed",
            "repair.connectomes",
            "permutation.constraint",
            "robustness.calibration",
            "robustness.pairwise.distance_pieces",
        ),
        origin="simulated",
    script:
        "../../scripts/robustness/calibration.py"


rule anatomy_figures:
    """The figures of the tests against anatomy."""
    input:
        pairwise="results/robustness/{cohort}/pairwise.h5",
        baselines="results/robustness/{cohort}/baselines.h5",
        calibration="results/robustness/{cohort}/calibration.h5",
    output:
        figures("results/robustness/{cohort}", "pairwise", "baselines", "calibration"),
    script:
        "../../scripts/robustness/anatomy_figures.py"
