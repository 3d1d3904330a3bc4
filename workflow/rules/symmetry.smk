rule repaired_locomotion:
    """Cut the locomotion circuits from the wiring, and repair them to their published fibers."""
    input:
        connectome="results/data/connectome.h5",
    output:
        networks="results/symmetry/repaired/networks.h5",
        table="results/symmetry/repaired/networks.tsv",
    params:
        networks=study.locomotion("name", "kind", "fibers", "require_input"),
    script:
        "../../scripts/symmetry/repaired_locomotion.py"


rule published_locomotion:
    """Read the authors' hand-repaired networks."""
    input:
        connectome="results/data/connectome.h5",
        files=given(PUBLISHED),
    output:
        networks="results/symmetry/published/networks.h5",
    localrule: True
    params:
        networks=study.published(),
    script:
        "../../scripts/symmetry/published_locomotion.py"


rule symmetries:
    """Fibers, orbits, group factors and building blocks of each circuit and of the whole wiring."""
    input:
        connectome="results/data/connectome.h5",
        locomotion=each_source("results/symmetry/{source}/networks.h5"),
        described=lambda wildcards: study.optional("described"),
    output:
        symmetries="results/symmetry/symmetry.h5",
        summary="results/symmetry/summary.tsv",
        fibers="results/symmetry/fibers.tsv",
        factors="results/symmetry/factors.tsv",
        blocks="results/symmetry/blocks.tsv",
        edits="results/symmetry/edits.tsv",
    resources:
        runtime=growing(10),
    params:
        symmetry=section("symmetry", "sources_share_fiber", "trail_bound"),
        described=study.described(),
    script:
        "../../scripts/symmetry/symmetries.py"


rule symmetry_figures:
    """Counterparts of Figs. 4 and 6 to 10."""
    input:
        symmetries="results/symmetry/symmetry.h5",
    output:
        figures("results/symmetry", "symmetry", "fibers", "blocks", "fibonacci"),
    script:
        "../../scripts/symmetry/figures.py"
