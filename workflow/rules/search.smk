rule cohort_search:
    """The fewest edits over all colorings of a cohort's circuit, and what its synchrony costs."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        neurons=outside(study.neurons),
        animals="results/synchrony/{cohort}/animals.h5",
        best="results/repair/{cohort}/best.h5",
    output:
        search="results/search/{cohort}/search.h5",
        curve="results/search/{cohort}/curve.tsv",
        frontier="results/search/{cohort}/frontier.tsv",
        held_out="results/search/{cohort}/held-out.tsv",
        pairs="results/search/{cohort}/pairs.tsv",
    resources:
        runtime=growing(20),
    params:
        settings=uses(
            "seed",
            "search",
            "activity.shown_metric",
            "clustering.methods",
            "consensus.cluster_counts",
            "permutation.constraint",
            "robustness.resampling.louvain_runs",
        ),
    script:
        "../../scripts/search/cohort.py"


rule search_figures:
    """The curve, the frontier, the held-out synchrony and the near-best colorings."""
    input:
        search="results/search/{cohort}/search.h5",
    output:
        figures("results/search/{cohort}", "search"),
    script:
        "../../scripts/search/figures.py"


rule locomotion_search:
    """The fewest edits of each locomotion circuit, beside random networks and its published fibers."""
    input:
        connectome="results/data/connectome.h5",
    output:
        curves="results/search/locomotion.h5",
        table="results/search/locomotion.tsv",
    resources:
        runtime=growing(20),
    params:
        settings=uses(
            "seed", "search.colors", "search.effort", "search.null_networks", locomotion=FIBER_KEYS
        ),
    script:
        "../../scripts/search/locomotion.py"


rule locomotion_search_figure:
    """Those curves."""
    input:
        curves="results/search/locomotion.h5",
    output:
        figures("results/search", "locomotion"),
    script:
        "../../scripts/search/locomotion_figure.py"


build_only_if(
    lambda cohort: settings["locomotion"], "locomotion_search", "locomotion_search_figure"
)
