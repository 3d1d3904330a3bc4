SCAN_KEYS = ["seed", "flow.tau", "ablation.per_doubling", "ablation.margin"]


rule ablate_singles:
    """One chunk of the single ablations."""
    input:
        network="results/flow/network.h5",
        communities="results/flow/communities.h5",
    output:
        chunk="results/ablation/chunks/singles-{chunk}-of-{chunks}.h5",
    resources:
        runtime=growing(30),
    params:
        settings=uses(
            *SCAN_KEYS,
            "ablation.singles.count",
            "ablation.singles.cold_runs",
            "ablation.singles.epoch_steps",
        ),
        scan="singles",
    script:
        "../../scripts/ablation/scan.py"


rule ablate_pairs:
    """One chunk of the double ablations."""
    input:
        network="results/flow/network.h5",
        communities="results/flow/communities.h5",
    output:
        chunk="results/ablation/chunks/pairs-{chunk}-of-{chunks}.h5",
    resources:
        runtime=growing(30),
    params:
        settings=uses(
            *SCAN_KEYS,
            "ablation.singles.count",
            "ablation.pairs.count",
            "ablation.pairs.cold_runs",
        ),
        scan="pairs",
    script:
        "../../scripts/ablation/scan.py"


rule single_outliers:
    """Outliers of the community variation and of the robustness."""
    input:
        chunks=chunk_files("singles"),
        communities="results/flow/communities.h5",
    output:
        singles="results/ablation/singles.h5",
        table="results/ablation/singles.tsv",
    group:
        "ablation"
    script:
        "../../scripts/ablation/singles.py"


rule pair_synergy:
    """Quantile regression, the top supra-additive pairs, scanned again, and the neurons frequent among them."""
    input:
        chunks=chunk_files("pairs"),
        singles="results/ablation/singles.h5",
        neurons="results/flow/neurons.h5",
        network="results/flow/network.h5",
        communities="results/flow/communities.h5",
    output:
        pairs="results/ablation/pairs.h5",
        table="results/ablation/pairs.tsv",
        top="results/ablation/top-pairs.tsv",
        enrichment="results/ablation/enrichment.tsv",
        types="results/ablation/top-types.tsv",
    group:
        "ablation"
    threads: 8 if settings["ablation"]["pairs"]["count"] == "all" else 1
    resources:
        runtime=growing(30),
    params:
        settings=uses(*SCAN_KEYS, "ablation.rescan_runs", "ablation.top_share"),
    script:
        "../../scripts/ablation/pairs.py"


rule ablation_figures:
    """Counterparts of Figs. 3 to 5 and S3."""
    input:
        neurons="results/flow/neurons.h5",
        communities="results/flow/communities.h5",
        singles="results/ablation/singles.h5",
        pairs="results/ablation/pairs.h5",
    output:
        figures("results/ablation", "robustness", "variation", "pairs", "centrality"),
    resources:
        mem_mb=growing(1000),
    script:
        "../../scripts/ablation/figures.py"
