from wormsym.io.options import TEXT_OPTIONS
from wormsym.settings import _wirings_by_label, relation_label

SCORED = _wirings_by_label(settings["connectome"], settings["track_record"]["wirings"])
OTHER_SCORED = [checked(study.wiring, name) for name in list(SCORED.values())[1:]]


rule experiment:
    """The responses to one experiment's stimulus, the scan of removals, and its checks."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
        second=outside(check_wiring),
    output:
        experiment="results/experiments/{experiment}/experiment.h5",
        responses="results/experiments/{experiment}/responses.tsv",
        ablations="results/experiments/{experiment}/ablations.tsv",
        routes="results/experiments/{experiment}/routes.tsv",
        findings="results/experiments/{experiment}/findings.tsv",
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        experiment=experiment_entry,
        has_own_neurons=bool(settings["neurons"]),
        second=verbatim(relation_label(settings["robustness"]["check_connectome"])),
        second_needs_worm=second_needs_worm,
        undirected=settings["network_reading"]["undirected"],
        settings=uses("seed", "flow.tau", "model", "scan_checks"),
    script:
        "../../scripts/experiments/experiment.py"


rule experiment_figure:
    """An experiment's routes, top removals and responses."""
    input:
        experiment="results/experiments/{experiment}/experiment.h5",
    output:
        figures("results/experiments/{experiment}", "experiment"),
    script:
        "../../scripts/experiments/figure.py"


rule needed_ranks:
    """Each model's ranks for the neurons that real ablations found to be needed."""
    input:
        experiments=with_needed,
    output:
        table="results/experiments/needed.tsv",
    localrule: True
    script:
        "../../scripts/experiments/needed.py"


rule track_record:
    """Score each model and wiring on which neurons really responded."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
        wirings=outside(OTHER_SCORED),
        atlas=outside(atlas_files),
        responses=outside(OWN_RESPONSES),
    output:
        record="results/experiments/atlas.h5",
        table="results/experiments/atlas.tsv",
    params:
        wirings=verbatim(list(SCORED)),
        reading=verbatim({name: settings["reading"][name] for name in TEXT_OPTIONS}),
        settings=uses("seed", "flow.tau", "model", "track_record"),
    script:
        "../../scripts/experiments/track_record.py"


rule track_record_figure:
    """Each model's score beside that of distance."""
    input:
        record="results/experiments/atlas.h5",
    output:
        figures("results/experiments", "atlas"),
    script:
        "../../scripts/experiments/track_record_figure.py"


build_only_if(with_needed, "needed_ranks")
build_only_if(has_track_record, "track_record", "track_record_figure")
