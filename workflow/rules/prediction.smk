PREDICTION_KEYS = [
    "seed",
    "connectome",
    "preprocessing",
    "synchrony.min_overlap",
    "prediction.shuffles",
    "prediction.worthwhile_gain",
    "prediction.absolute",
    "prediction.relations",
    "prediction.features",
    "prediction.rival",
    "prediction.further",
    "reading.sheet",
    "reading.encoding",
    "reading.decimal",
]


rule predict:
    """Predict each held-out neuron from its wiring, beside anatomy alone, and check the verdict."""
    input:
        cohort="results/data/{cohort}/recordings.h5",
        circuit="results/data/{cohort}/circuit.h5",
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
        relations=outside(lambda wildcards: list(study.relations(wildcards.cohort).values())),
    output:
        result="results/prediction/{cohort}/quick.h5",
        neurons="results/prediction/{cohort}/neurons.tsv",
        defiant="results/prediction/{cohort}/defiant.tsv",
        unrecorded="results/prediction/{cohort}/unrecorded.tsv",
        checks="results/prediction/{cohort}/checks.tsv",
    priority: 2
    resources:
        mem_mb=growing(1500),
        runtime=growing(20),
    params:
        settings=uses(*PREDICTION_KEYS, "circuit"),
        relations=lambda wildcards: list(study.relations(wildcards.cohort)),
    script:
        "../../scripts/prediction/predict.py"


rule wiring_kernels:
    """Which neurons should act alike, by each of the four papers."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
    output:
        kernels="results/prediction/kernels.h5",
    params:
        settings=uses(
            "seed",
            "model",
            "flow.tau",
            "flow.runs",
            "flow.roles",
            "prediction.further.models",
            "prediction.further.markov_time",
        ),
    script:
        "../../scripts/prediction/kernels.py"


rule predict_further:
    """The slower models, and the verdict's model in other wirings."""
    input:
        quick="results/prediction/{cohort}/quick.h5",
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
        kernels="results/prediction/kernels.h5",
        near="results/symmetry/near-fibers.h5",
        relations=outside(lambda wildcards: list(study.relations(wildcards.cohort, True).values())),
        wirings=outside(lambda wildcards: study.further_wirings(wildcards.cohort)),
    output:
        result="results/prediction/{cohort}/prediction.h5",
        models="results/prediction/{cohort}/models.tsv",
        near="results/prediction/{cohort}/near-fibers.tsv",
    resources:
        mem_mb=growing(1500),
        runtime=growing(30),
    params:
        settings=uses(*PREDICTION_KEYS),
        relations=lambda wildcards: list(study.relations(wildcards.cohort, True)),
    script:
        "../../scripts/prediction/further.py"


rule prediction_calibration:
    """How often the verdict and its interval err, on simulated cohorts of the same neurons."""
    input:
        quick="results/prediction/{cohort}/quick.h5",
        circuit="results/data/{cohort}/circuit.h5",
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
    output:
        table="results/prediction/{cohort}/calibration.tsv",
    resources:
        runtime=growing(60),
    params:
        settings=uses(
            "seed",
            "prediction.worthwhile_gain",
            "prediction.calibration",
            "robustness.calibration",
        ),
        origin="simulated",
    script:
        "../../scripts/prediction/calibration.py"


rule prediction_figure:
    """A cohort's models, neurons and checks."""
    input:
        prediction="results/prediction/{cohort}/prediction.h5",
    output:
        figures("results/prediction/{cohort}", "models"),
    script:
        "../../scripts/prediction/figure.py"


rule cohort_comparison:
    """Every model in every cohort, the cohorts' agreement, and the differences that the config asks for."""
    input:
        predictions=lambda wildcards: expand(
            "results/prediction/{cohort}/prediction.h5", cohort=compared_cohorts(wildcards)
        ),
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
        relations=outside(list(checked(study.relations, "").values())),
    output:
        cohorts="results/prediction/cohorts.tsv",
        holds="results/prediction/holds.tsv",
        agreement="results/prediction/agreement.tsv",
        differences="results/prediction/differences.tsv",
    params:
        settings=uses(*PREDICTION_KEYS, "prediction.compare"),
        relations=verbatim(list(study.relations(""))),
        cohorts=compared_cohorts,
        simulated=verbatim([name for name in study.cohorts if study.is_simulated(name)]),
    script:
        "../../scripts/prediction/comparison.py"


rule comparison_figures:
    """The answer in each cohort, and each model in each."""
    input:
        cohorts="results/prediction/cohorts.tsv",
    output:
        figures("results/prediction", "answer", "cohorts"),
    script:
        "../../scripts/prediction/comparison_figures.py"


build_only_if(
    lambda cohort: cohort in settings["prediction"]["calibration"]["cohorts"],
    "prediction_calibration",
)
build_only_if(compared_cohorts, "cohort_comparison", "comparison_figures")
