rule repaired_locomotion:
    """Cut the locomotion circuits from the wiring, and repair them to their published fibers."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
    output:
        networks="results/symmetry/repaired/networks.h5",
        table="results/symmetry/repaired/networks.tsv",
    params:
        settings=uses(locomotion=FIBER_KEYS),
    script:
        "../../scripts/symmetry/repaired_locomotion.py"


rule published_locomotion:
    """Read the authors' hand-repaired networks."""
    input:
        connectome="results/data/connectome.h5",
        files=outside(PUBLISHED),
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
        described=outside(lambda wildcards: study.optional("described")),
    output:
        symmetries="results/symmetry/symmetry.h5",
        summary="results/symmetry/summary.tsv",
        fibers="results/symmetry/fibers.tsv",
        factors="results/symmetry/factors.tsv",
        blocks="results/symmetry/blocks.tsv",
        base="results/symmetry/base.tsv",
        edits="results/symmetry/edits.tsv",
    resources:
        runtime=growing(10),
    params:
        settings=uses("symmetry.sources_share_fiber", "symmetry.trail_bound"),
        described=study.described(),
    script:
        "../../scripts/symmetry/symmetries.py"


rule near_fibers:
    """Groups of nearly equal ties in the whole wiring, and how far to trust them."""
    input:
        connectome="results/data/connectome.h5",
        second=outside(check_wiring),
    output:
        checks="results/symmetry/near-checks.h5",
        partition="results/symmetry/near-fibers.h5",
        tables=expand(
            "results/symmetry/near-{name}.tsv", name=["fibers", "groups", "base", "curve"]
        ),
    resources:
        mem_mb=growing(1500),
        runtime=growing(20),
    params:
        settings=uses("seed", "symmetry.near"),
        second_needs_worm=second_needs_worm,
        undirected=settings["network_reading"]["undirected"],
    script:
        "../../scripts/symmetry/near_fibers.py"


rule near_fiber_figure:
    """The wiring in the order of its near fibers, beside their base."""
    input:
        checks="results/symmetry/near-checks.h5",
    output:
        figures("results/symmetry", "near"),
    script:
        "../../scripts/symmetry/near_figure.py"


rule symmetry_figures:
    """Counterparts of Figs. 4 and 6 to 10."""
    input:
        symmetries="results/symmetry/symmetry.h5",
    output:
        figures("results/symmetry", "fibers", "blocks", "fibonacci"),
    script:
        "../../scripts/symmetry/figures.py"
