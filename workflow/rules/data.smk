rule fetch:
    """Take a third-party file from the cache, the mirror or its address, and check it."""
    input:
        records=records,
    output:
        "results/data/third-party/{folder}/{file}",
    log:
        "results/logs/fetch/{folder}-{file}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        file=lambda wildcards: vars(study.remote[f"{wildcards.folder}/{wildcards.file}"]),
        code=code("data/fetch"),
    script:
        "../../scripts/data/fetch.py"


rule connectome:
    """Read the wiring."""
    input:
        wiring=study.connectome,
        records=records,
    output:
        connectome="results/data/connectome.h5",
        summary="results/data/connectome.tsv",
    log:
        "results/logs/connectome.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        reading=settings["network_reading"],
        content=content(study.connectome),
        code=code("data/connectome"),
    script:
        "../../scripts/data/connectome.py"


rule circuit:
    """Cut the study's circuit from the wiring, uncollapsed and collapsed."""
    input:
        connectome="results/data/connectome.h5",
    output:
        circuit="results/data/circuit.h5",
        uncollapsed="results/data/circuit-uncollapsed.tsv",
        collapsed="results/data/circuit-collapsed.tsv",
    log:
        "results/logs/circuit.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        circuit=settings["circuit"],
        code=code("data/circuit"),
    script:
        "../../scripts/data/circuit.py"


rule plant:
    """Simulate the planted cohort from a network with known fibers."""
    input:
        connectome="results/data/connectome.h5",
    output:
        truth="results/data/planted/truth.h5",
        fibers="results/data/planted/fibers.tsv",
        cohort="results/data/planted/simulated.h5",
    log:
        "results/logs/plant.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        circuit=PLANTED["circuit"],
        fibers=settings["planted"]["fibers"],
        imaging=settings["planted"]["imaging"],
        origin="simulated",
        seed=settings["seed"],
        code=code("data/plant"),
    script:
        "../../scripts/data/plant.py"


rule quality:
    """Read a cohort's recordings, cut its circuit, and say what was dropped and why."""
    input:
        files=recording_files,
        labels=lambda wildcards: study.label_files(wildcards.cohort),
        connectome="results/data/connectome.h5",
    output:
        cohort="results/data/{cohort}/recordings.h5",
        quality="results/data/{cohort}/quality.tsv",
        circuit="results/data/{cohort}/circuit.h5",
        edges="results/data/{cohort}/circuit.tsv",
    log:
        "results/logs/quality/{cohort}.log",
    group:
        "synchrony"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        entries=lambda wildcards: study.recordings(wildcards.cohort),
        circuit=own("circuit"),
        min_overlap=own("synchrony", "min_overlap"),
        widths=widths,
        origin=origin,
        content=content(lambda wildcards: study.files(wildcards.cohort)),
        code=code("data/quality"),
    script:
        "../../scripts/data/quality.py"
