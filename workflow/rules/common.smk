# Helpers for the rules' inputs, outputs and parameters.
from functools import reduce
from operator import getitem

from wormsym.core.circuit import is_recorded
from wormsym.workflow._aliases import alias

PLANTED = "results/data/planted/simulated.h5"
FIBER_KEYS = ["name", "kind", "fibers", "require_input"]
INPUT_KEYS = ["name", "driven", "stimuli"]


def verbatim(value):
    """Give a parameter that holds a user's text. As a function, a brace in it is no wildcard."""
    return lambda wildcards: value


def outside(files):
    """Declare input files that the config names or that ship with wormsym, or a function of them.

    They keep their names and places, whatever the storage or the module's prefix.
    """

    def declared(path):
        if path.startswith(FETCHED) or path == PLANTED:
            return path
        if is_made(path):
            return path if workflow.storage_settings.default_storage_provider else local(path)
        return local(checked(alias, path))

    def paths(wildcards):
        named = files(wildcards) if callable(files) else files
        return declared(named) if isinstance(named, str) else list(map(declared, named))

    return paths


def setting(key, cohort):
    """Return a cohort's value of a dotted key, or the study's for a name that is no cohort's."""
    return reduce(getitem, key.split("."), study.settings(cohort))


def uses(*keys, cohort=None, locomotion=()):
    """Declare the settings that a job reads, so that no other one reruns it.

    A key may hold a wildcard. `locomotion` names the keys that it reads of each such network.
    """

    def values(wildcards):
        owner = cohort or wildcards.get("cohort")
        names = [key.format(**dict(wildcards.items())) for key in keys]
        declared = {name: setting(name, owner) for name in names}
        if locomotion:
            declared["locomotion"] = study.locomotion(*locomotion)
        return declared

    return values


def cohort_threads(wildcards):
    """A listed circuit is done before a second thread would pay."""
    neurons = setting("circuit.neurons", wildcards.cohort)
    return 8 if is_recorded(neurons) or neurons == "all" or len(neurons) > 100 else 1


def position_source(wildcards):
    return Path(*study.optional("positions")).name or "neuron table"


def origin(wildcards):
    return "simulated" if study.is_simulated(wildcards.cohort) else "real"


def check_wiring(wildcards):
    return study._second_wiring(wildcards.get("cohort"))


def second_needs_worm(wildcards):
    return study._second_needs_worm(wildcards.get("cohort"))


def if_named(*keys):
    """Return the condition that each of these keys names neurons, and is no default that the wiring lacks."""
    return lambda cohort: all(map(study._suitable.applies, keys))


def if_named_for_flow(key):
    return lambda cohort: study._suitable.applies_to_flow(key)


def verdict_files(wildcards):
    """The test over pairs and the repairs are left out where only the prediction is asked for."""
    cohort = wildcards.cohort
    files = {"prediction": f"results/prediction/{cohort}/quick.h5"}
    only_predicts = "prediction" in settings["stages"] and "robustness" not in settings["stages"]
    is_wanted = not only_predicts or setting("prediction.verdict", cohort) == "pairwise"
    if is_wanted and study.takes(cohort, "robustness"):
        files |= {
            name: f"results/robustness/{cohort}/{name}.h5" for name in ("pairwise", "baselines")
        }
    return files


def edit_support_files(wildcards):
    """The repair's figure tells the certain edits from the others if the study tests them."""
    is_tested = "robustness" in settings["stages"] and study.takes(wildcards.cohort, "robustness")
    return [f"results/robustness/{wildcards.cohort}/edit-support.h5"] if is_tested else []


def compared_cohorts(wildcards):
    return in_shown_order(study.available_cohorts("prediction"))


def in_shown_order(cohorts):
    """Put the user's own cohorts first and the simulated ones last."""
    return sorted(
        cohorts, key=lambda name: (name not in study.own_cohorts, study.is_simulated(name))
    )


def entry_named(kind, name, entries):
    by_name = {entry["name"]: entry for entry in entries}
    if name not in by_name:
        raise WorkflowError(f"no {kind} {name}; there are {', '.join(by_name) or 'none'}")
    return by_name[name]


def experiment_entry(wildcards):
    return entry_named("experiment", wildcards.experiment, settings["experiments"])


def run_entry(wildcards):
    return entry_named("run", wildcards.run, settings["simulation"]["runs"])


def sweep_entry(wildcards):
    return entry_named("sweep", wildcards.sweep, study._sweeps)


def sweep_coloring(wildcards):
    return [COLORINGS[wildcards.sweep]] if wildcards.sweep in COLORINGS else []


def drive_sweeps(wildcards=None):
    """Return the sweeps whose threshold is a drive."""
    return [entry for entry in study._sweeps if entry.get("over", "drive") == "drive"]


def drive_sweep_files(wildcards):
    return [f"results/simulation/sweeps/{entry['name']}/sweep.h5" for entry in drive_sweeps()]


def with_needed(wildcards=None):
    """Return the results of the experiments that name what real ablations found to be needed."""
    names = [entry["name"] for entry in settings["experiments"] if entry.get("needed")]
    suited = [name for name in names if name in study._suitable.experiments]
    return [f"results/experiments/{name}/experiment.h5" for name in suited]


def atlas_files(wildcards=None):
    return study.optional("atlas") if study._suitable.atlas() else []


def has_track_record(cohort=None):
    return bool(atlas_files() or OWN_RESPONSES)


def edge_file(key):
    def files(wildcards):
        file = setting(f"repair.{key}", wildcards.cohort)
        return [study.path(file)] if file else []

    return files


def recording_files(wildcards):
    if wildcards.cohort not in study.cohorts:
        raise WorkflowError(f"no cohort {wildcards.cohort}; there are {', '.join(study.cohorts)}")
    if wildcards.cohort == SIMULATED_COHORT:
        return [PLANTED]
    return [entry["file"] for entry in study.recordings(wildcards.cohort)]


def each_source(pattern):
    return lambda wildcards: expand(pattern, source=study.locomotion_sources())


def chunk_files(scan):
    count = settings["ablation"][scan]["chunks"]
    return [f"results/ablation/chunks/{scan}-{k}-of-{count}.h5" for k in range(1, count + 1)]


def growing(amount):
    """Double a job's memory or time with each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def figures(folder, *names):
    """Return each figure as PNG, with its caption for the reports, as SVG, and its numbers as TSV."""
    stage = folder.split("/")[1]
    owner = {"subcategory": Path(folder).name} if "{" in folder else {}
    files = []
    for name in names:
        about = {
            "caption": f"../report/{stage}-{name}.rst",
            "category": stage,
            "labels": {"figure": name},
        }
        picture = report(f"{folder}/figures/{name}.png", **about, **owner)
        files += [picture, f"{folder}/figures/{name}.svg", f"{folder}/figures/{name}.tsv"]
    return files
