RULE_KEYS = [f"repair.{key}" for key in "mode require_input solver time_limit_s measure".split()]


rule repair_setup:
    """The circuit with its rules: prohibited additions, protected edges, the mode."""
    input:
        connectome="results/data/connectome.h5",
        circuit="results/data/circuit.h5",
        prohibited=outside(PROHIBITED),
        protected=outside(PROTECTED),
    output:
        setup="results/data/repair-setup.h5",
    localrule: True
    params:
        settings=uses(*RULE_KEYS),
    script:
        "../../scripts/repair/setup.py"


rule cohort_setup:
    """The same for a cohort's own circuit, with its sources if a connectome needs them."""
    input:
        connectome="results/data/connectome.h5",
        circuit="results/data/{cohort}/circuit.h5",
        neurons=outside(study.neurons),
        prohibited=outside(edge_file("prohibited")),
        protected=outside(edge_file("protected")),
    output:
        setup="results/data/{cohort}/repair-setup.h5",
    group:
        "repair"
    params:
        settings=uses(*RULE_KEYS, "repair.connectomes"),
    script:
        "../../scripts/repair/setup.py"


rule repairs:
    """Repair each unique partition, with each pair of penalties, on each connectome."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        partitions="results/synchrony/{cohort}/partitions.h5",
        consensus="results/synchrony/{cohort}/consensus.h5",
    output:
        survey="results/repair/{cohort}/repairs.h5",
        table="results/repair/{cohort}/repairs.tsv",
    group:
        "repair"
    resources:
        runtime=growing(30),
    params:
        settings=uses("repair.connectomes", "repair.penalties", "repair.constraint"),
    script:
        "../../scripts/repair/repairs.py"


rule permutations:
    """The permutation test of each consensus cut and of the best individual partitions."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        survey="results/repair/{cohort}/repairs.h5",
    output:
        significance="results/repair/{cohort}/permutations.h5",
    group:
        "repair"
    threads: cohort_threads
    resources:
        runtime=growing(30),
    params:
        settings=uses("seed", "permutation"),
    script:
        "../../scripts/repair/permutations.py"


rule repair_summary:
    """Table 1, with the choice of the best partition."""
    input:
        survey="results/repair/{cohort}/repairs.h5",
        significance="results/repair/{cohort}/permutations.h5",
        consensus="results/synchrony/{cohort}/consensus.h5",
    output:
        summary="results/repair/{cohort}/summary.h5",
        table="results/repair/{cohort}/summary.tsv",
    group:
        "repair"
    params:
        settings=uses("selection"),
    script:
        "../../scripts/repair/summary.py"


rule best_repair:
    """The chosen repair, its fibers and its base graph."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        survey="results/repair/{cohort}/repairs.h5",
        summary="results/repair/{cohort}/summary.h5",
    output:
        best="results/repair/{cohort}/best.h5",
        verdict="results/repair/{cohort}/best.tsv",
        fibers="results/repair/{cohort}/fibers.tsv",
        base="results/repair/{cohort}/base.tsv",
        edits="results/repair/{cohort}/edits.tsv",
        network="results/repair/{cohort}/repaired.tsv",
        graphml="results/repair/{cohort}/repaired.graphml",
    script:
        "../../scripts/repair/best.py"


rule repair_figures:
    """Counterparts of Figs. 5 and 6 and Table 1."""
    input:
        setup="results/data/{cohort}/repair-setup.h5",
        neurons=outside(study.neurons),
        activity="results/synchrony/{cohort}/activity.h5",
        consensus="results/synchrony/{cohort}/consensus.h5",
        significance="results/repair/{cohort}/permutations.h5",
        summary="results/repair/{cohort}/summary.h5",
        best="results/repair/{cohort}/best.h5",
        support=edit_support_files,
    output:
        figures("results/repair/{cohort}", "repair", "fibers", "significance", "table"),
    params:
        settings=uses("selection"),
    script:
        "../../scripts/repair/figures.py"


build_only_if(lambda cohort: study.uses_own_circuit(), "repair_setup")
