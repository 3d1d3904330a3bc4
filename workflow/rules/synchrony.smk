rule animal_synchrony:
    """Every metric for every pair of neurons in every animal."""
    input:
        cohort="results/data/{cohort}/recordings.h5",
    output:
        animals="results/synchrony/{cohort}/animals.h5",
    group:
        "synchrony"
    threads: cohort_threads
    params:
        settings=uses("preprocessing", "synchrony"),
    script:
        "../../scripts/synchrony/animal_synchrony.py"


rule mean_synchrony:
    """The mean over the animals that have both neurons, with their count."""
    input:
        animals="results/synchrony/{cohort}/animals.h5",
    output:
        mean="results/synchrony/{cohort}/mean.h5",
        table="results/synchrony/{cohort}/mean.tsv",
    group:
        "synchrony"
    script:
        "../../scripts/synchrony/mean_synchrony.py"


rule percolation:
    """Threshold each mean matrix where its network is just connected."""
    input:
        mean="results/synchrony/{cohort}/mean.h5",
        circuit="results/data/{cohort}/circuit.h5",
    output:
        networks="results/synchrony/{cohort}/functional.h5",
        table="results/synchrony/{cohort}/thresholds.tsv",
    group:
        "synchrony"
    script:
        "../../scripts/synchrony/percolation.py"


rule clusters:
    """Clique synchronization and Louvain on each functional network."""
    input:
        networks="results/synchrony/{cohort}/functional.h5",
    output:
        partitions="results/synchrony/{cohort}/partitions.h5",
        members="results/synchrony/{cohort}/partitions.tsv",
        table="results/synchrony/{cohort}/clusterings.tsv",
    group:
        "synchrony"
    threads: cohort_threads
    params:
        settings=uses("seed", "clustering"),
    script:
        "../../scripts/synchrony/clusters.py"


rule consensus:
    """The consensus matrix, its Ward dendrogram and its cuts."""
    input:
        partitions="results/synchrony/{cohort}/partitions.h5",
    output:
        consensus="results/synchrony/{cohort}/consensus.h5",
        table="results/synchrony/{cohort}/consensus.tsv",
    group:
        "synchrony"
    params:
        settings=uses("consensus"),
    script:
        "../../scripts/synchrony/consensus.py"


rule activity:
    """An example animal, and averages triggered on the reference neuron."""
    input:
        cohort="results/data/{cohort}/recordings.h5",
    output:
        activity="results/synchrony/{cohort}/activity.h5",
    group:
        "synchrony"
    params:
        settings=uses("preprocessing", "activity.reference", "activity.window_frames"),
    script:
        "../../scripts/synchrony/activity.py"


rule synchrony_figures:
    """Counterparts of Figs. 2C-E and 3."""
    input:
        activity="results/synchrony/{cohort}/activity.h5",
        mean="results/synchrony/{cohort}/mean.h5",
        networks="results/synchrony/{cohort}/functional.h5",
        partitions="results/synchrony/{cohort}/partitions.h5",
        consensus="results/synchrony/{cohort}/consensus.h5",
        neurons=outside(study.neurons),
    output:
        figures("results/synchrony/{cohort}", "activity", "clusters", "consensus"),
    params:
        settings=uses("activity.shown_metric"),
    script:
        "../../scripts/synchrony/figures.py"


rule states_figure:
    """Fig. 2C-E, from recordings that have motor states and AVA."""
    input:
        files=outside(lambda wildcards: study.optional("states")),
        neurons=outside(study.neurons),
    output:
        figures("results/synchrony", "states"),
    params:
        settings=uses("states", "activity", "synchrony.min_overlap"),
    script:
        "../../scripts/synchrony/states.py"


build_only_if(lambda cohort: study.optional("states"), "states_figure")
