rule fetch:
    """Take a third-party file from the cache, the mirror or its address, and check it."""
    output:
        "results/data/third-party/{folder}/{file}",
    localrule: True
    params:
        file=lambda wildcards: vars(study.remote[f"{wildcards.folder}/{wildcards.file}"]),
    script:
        "../../scripts/data/fetch.py"


rule connectome:
    """Read the wiring."""
    input:
        wiring=outside(study.connectome),
        names=outside(checked(study.network_names, study.connectome)),
    output:
        connectome="results/data/connectome.h5",
        summary="results/data/connectome.tsv",
    localrule: True
    params:
        reading=study.network_reading(study.connectome),
    script:
        "../../scripts/data/connectome.py"


rule circuit:
    """Cut the study's circuit from the wiring, uncollapsed and collapsed."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
    output:
        circuit="results/data/circuit.h5",
        uncollapsed="results/data/circuit-uncollapsed.tsv",
        collapsed="results/data/circuit-collapsed.tsv",
    localrule: True
    params:
        settings=uses("circuit"),
    script:
        "../../scripts/data/circuit.py"


rule plant:
    """Simulate the planted cohort from a network with known fibers."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
    output:
        truth="results/data/planted/truth.h5",
        fibers="results/data/planted/fibers.tsv",
        cohort="results/data/planted/simulated.h5",
    params:
        settings=uses(
            "seed", "circuit", "planted.fibers", "planted.imaging", cohort=SIMULATED_COHORT
        ),
        origin="simulated",
    script:
        "../../scripts/data/plant.py"


rule quality:
    """Read a cohort's recordings, cut its circuit, and say what was dropped and why."""
    input:
        files=outside(recording_files),
        labels=outside(lambda wildcards: study.label_files(wildcards.cohort)),
        linked=outside(lambda wildcards: linked(study.files(wildcards.cohort))),
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
    output:
        cohort="results/data/{cohort}/recordings.h5",
        quality="results/data/{cohort}/quality.tsv",
        circuit="results/data/{cohort}/circuit.h5",
        edges="results/data/{cohort}/circuit.tsv",
    group:
        "synchrony"
    params:
        entries=lambda wildcards: study.recordings(wildcards.cohort),
        settings=uses("circuit", "synchrony.los_widths", "synchrony.min_overlap"),
        needs_synapse=lambda wildcards: setting("stages", wildcards.cohort) != ["prediction"],
    script:
        "../../scripts/data/quality.py"


build_only_if(lambda cohort: study.uses_own_circuit(), "circuit")
