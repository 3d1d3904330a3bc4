rule repaired_locomotion:
    """Cut the locomotion circuits from the wiring, and repair them to their published fibers."""
    input:
        connectome="results/data/connectome.h5",
    output:
        networks="results/symmetry/repaired/networks.h5",
        table="results/symmetry/repaired/networks.tsv",
    log:
        "results/logs/repaired_locomotion.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        networks=study.locomotion("name", "kind", "fibers", "require_input"),
        code=code("symmetry/repaired_locomotion"),
    script:
        "../../scripts/symmetry/repaired_locomotion.py"


rule published_locomotion:
    """Read the authors' hand-repaired networks."""
    input:
        connectome="results/data/connectome.h5",
        files=PUBLISHED,
    output:
        networks="results/symmetry/published/networks.h5",
    log:
        "results/logs/published_locomotion.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        networks=study.published(),
        content=content(*PUBLISHED),
        code=code("symmetry/published_locomotion"),
    script:
        "../../scripts/symmetry/published_locomotion.py"


rule symmetries:
    """Fibers, orbits, group factors and building blocks of each circuit and of the whole wiring."""
    input:
        connectome="results/data/connectome.h5",
        locomotion=each_source("results/symmetry/{source}/networks.h5"),
    output:
        symmetries="results/symmetry/symmetry.h5",
        summary="results/symmetry/summary.tsv",
        fibers="results/symmetry/fibers.tsv",
        factors="results/symmetry/factors.tsv",
        blocks="results/symmetry/blocks.tsv",
        edits="results/symmetry/edits.tsv",
    log:
        "results/logs/symmetries.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        symmetry=settings["symmetry"],
        code=code("symmetry/symmetries"),
    script:
        "../../scripts/symmetry/symmetries.py"


rule symmetry_figures:
    """Counterparts of Figs. 4 and 6 to 10."""
    input:
        symmetries="results/symmetry/symmetry.h5",
    output:
        figures("results/symmetry", "symmetry", "fibers", "blocks", "fibonacci"),
    log:
        "results/logs/symmetry_figures.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        code=code("symmetry/figures"),
    script:
        "../../scripts/symmetry/figures.py"
