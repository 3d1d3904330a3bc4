# Helpers for the rules' inputs, outputs and parameters.
from functools import reduce
from operator import getitem

from wormsym.circuit import WITH_SOURCES, is_recorded


def given(files):
    """Name a user's files or neurons. As a function, a brace in a name is no wildcard."""
    return lambda wildcards: files


def section(name, *keys):
    """Return some keys of a config section, so that a rule depends on no others."""
    return {key: settings[name][key] for key in keys}


def own(*path):
    """Return a parameter with the cohort's own value of a setting."""
    return lambda wildcards: reduce(getitem, path, study.settings(wildcards.cohort))


def own_keys(name, *keys):
    return lambda wildcards: {key: own(name, key)(wildcards) for key in keys}


def widths(wildcards):
    return study.los_widths(wildcards.cohort)


def cohort_threads(wildcards):
    """A listed circuit is done before a second thread would pay."""
    neurons = own("circuit", "neurons")(wildcards)
    return 8 if is_recorded(neurons) or neurons == "all" or len(neurons) > 100 else 1


def position_source(wildcards):
    return Path(*study.optional("positions")).name or "neuron table"


def origin(wildcards):
    return "simulated" if study.is_simulated(wildcards.cohort) else "real"


def check_wiring(wildcards):
    return study.wiring(own("robustness", "check_connectome")(wildcards))


def edge_file(key):
    return lambda wildcards: [study.path(file) for file in [own("repair", key)(wildcards)] if file]


def recording_files(wildcards):
    if wildcards.cohort not in study.cohorts:
        raise WorkflowError(f"no cohort {wildcards.cohort}; there are {', '.join(study.cohorts)}")
    if wildcards.cohort == SIMULATED_COHORT:
        return ["results/data/planted/simulated.h5"]
    return [entry["file"] for entry in study.recordings(wildcards.cohort)]


def each_source(pattern):
    return lambda wildcards: expand(pattern, source=study.locomotion_sources())


def chunk_files(scan):
    count = settings["ablation"][scan]["chunks"]
    return [f"results/ablation/chunks/{scan}-{k}-of-{count}.h5" for k in range(1, count + 1)]


def growing(amount):
    """Double a job's memory or time with each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def figures(folder, stage, *names):
    """Return each figure as PNG, with its caption for the reports, as SVG, and its numbers as TSV."""
    cohort = {"subcategory": "{cohort}"} if "{cohort}" in folder else {}
    files = []
    for name in names:
        about = {
            "caption": f"../report/{stage}-{name}.rst",
            "category": stage,
            "labels": {"figure": name},
        }
        picture = report(f"{folder}/figures/{name}.png", **about, **cohort)
        files += [picture, f"{folder}/figures/{name}.svg", f"{folder}/figures/{name}.tsv"]
    return files
