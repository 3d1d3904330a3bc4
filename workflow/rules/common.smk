import atexit
import os
import shlex
import sys
from functools import reduce
from operator import getitem
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]

# A checkout runs its own library, whichever wormsym is installed.
if (ROOT / "src" / "wormsym").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    inherited = [path for path in [os.getenv("PYTHONPATH")] if path]
    os.environ.update(PYTHONPATH=os.pathsep.join([str(ROOT / "src"), *inherited]))
    # Snakemake clears PYTHONPATH for a conda environment.
    if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
        shell.prefix(f"set -euo pipefail; export PYTHONPATH={shlex.quote(str(ROOT/ 'src'))}; ")

from wormsym.circuit import WITH_SOURCES
from wormsym.errors import WormsymError
from wormsym.readers.records import COHORT_NAME, SIMULATED_COHORT
from wormsym.workflow.fingerprint import fingerprint
from wormsym.workflow.interruption import clear_dead_run
from wormsym.workflow.study import Study, bundled


def checked(function, *arguments):
    """Show a user's mistake as one message."""
    try:
        return function(*arguments)
    except (WormsymError, OSError) as error:
        raise WorkflowError(str(error)) from None


study = checked(Study, config)
settings = study.config

if workflow.is_main_process:
    clear_dead_run(Path(".snakemake").resolve())

FLOW_WIRING = checked(study.wiring, settings["flow"]["network"] or settings["connectome"])
PLANTED = study.settings(SIMULATED_COHORT)
PROHIBITED, PROTECTED = (
    [checked(study.path, file)] if file else []
    for file in (settings["repair"]["prohibited"], settings["repair"]["protected"])
)
PUBLISHED = [checked(study.path, item["published"]) for item in study.published()]
ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")

# Snakemake calls `onsuccess` only if a job ran, and this must be said after every run.
atexit.register(lambda: sys.stderr.writelines(f"{line}\n" for line in study.skipped()))

# Each stage's target is the outputs of these rules.
STAGES = {
    "synchrony": [
        "circuit",
        "quality",
        "mean_synchrony",
        "percolation",
        "clusters",
        "consensus",
        "synchrony_figures",
    ],
    "repair": ["repair_setup", "repairs", "repair_summary", "best_repair", "repair_figures"],
    "symmetry": ["symmetries", "symmetry_figures"],
    "simulation": ["simulation_tables", "simulation_figures"],
    "flow": ["communities", "roles", "propagation", "flow_anatomy", "flow_figures"],
    "ablation": ["single_outliers", "pair_synergy", "ablation_figures"],
    "dynamics": ["touch", "impulses", "readings", "waves", "wave_ablations", "dynamics_figures"],
    "robustness": [
        "verdict",
        "pairwise",
        "baselines",
        "calibration",
        "anatomy_figures",
        "corrected_significance",
        "cluster_support",
        "edit_support",
        "wiring_check",
        "closed_loop",
        "predictions",
        "controls",
        "robustness_figures",
        "control_figures",
    ],
}
IDLE_RULES = {
    *([] if settings["locomotion"] else STAGES["simulation"]),
    *([] if SIMULATED_COHORT in study.cohorts else ["controls", "control_figures"]),
    *([] if study.uses_own_circuit() else ["circuit", "repair_setup"]),
}


wildcard_constraints:
    cohort=COHORT_NAME,
    source="repaired|published",
    test="[123]",
    chunk=r"\d+",
    chunks=r"\d+",


def stage_files(*stages):
    """Return an input function for all that these stages can build with the data at hand."""

    def files(wildcards):
        names = [name for stage in stages for name in STAGES[stage] if name not in IDLE_RULES]
        outputs = [path for name in names for path in getattr(rules, name).output]
        # A module's prefix is dropped here, because Snakemake adds it again.
        patterns = [path[path.rindex("results/") :] for path in map(str, outputs)]
        cohorts = study.available_cohorts() if any("{cohort}" in path for path in patterns) else []
        return [
            file
            for path in patterns
            for file in (expand(path, cohort=cohorts) if "{cohort}" in path else [path])
        ]

    return files


def code(script):
    """Hash all code that a script reaches. As a parameter, it makes changed code run again."""
    return fingerprint(ROOT / "scripts" / f"{script}.py")


def content(*files):
    """Return a parameter that changes with the content of files from outside the workflow.

    Each is a path, or an input function that gives a path or a list.
    """
    return lambda wildcards: [
        study.identity(path)
        for file in files
        for path in flatten([file(wildcards) if callable(file) else file])
    ]


def records(wildcards):
    """Return a file as old as Snakemake's records of past jobs, for the rules that start a chain.

    Snakemake trusts an output that it has no record of, whatever config and code made it. When the
    records are lost, this input is new, and everything is rebuilt.
    """
    marker = Path(".snakemake", "wormsym-records")
    if not marker.exists():
        marker.touch()
    return local(str(marker))


def own(*path):
    """Return a parameter with the cohort's own value of a setting."""
    return lambda wildcards: reduce(getitem, path, study.settings(wildcards.cohort))


def own_keys(name, *keys):
    return lambda wildcards: {key: own(name, key)(wildcards) for key in keys}


def widths(wildcards):
    return study.los_widths(wildcards.cohort)


def check_wiring(wildcards):
    return study.wiring(own("robustness", "check_connectome")(wildcards))


def edge_file(key):
    return lambda wildcards: [study.path(file) for file in [own("repair", key)(wildcards)] if file]


def origin(wildcards):
    return "simulated" if study.is_simulated(wildcards.cohort) else "real"


def growing(amount):
    """Double a job's memory or time with each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def figures(folder, stage, *names):
    """Return each figure as PNG, with its caption for the reports, and as SVG."""
    cohort = {"subcategory": "{cohort}"} if "{cohort}" in folder else {}
    files = []
    for name in names:
        about = {
            "caption": f"../report/{stage}-{name}.rst",
            "category": stage,
            "labels": {"figure": name},
        }
        picture = report(f"{folder}/figures/{name}.png", **about, **cohort)
        files += [picture, f"{folder}/figures/{name}.svg"]
    return files


def recording_files(wildcards):
    if wildcards.cohort not in study.cohorts:
        raise WorkflowError(f"no cohort {wildcards.cohort}; there are {', '.join(study.cohorts)}")
    if wildcards.cohort == SIMULATED_COHORT:
        return ["results/data/planted/simulated.h5"]
    return [entry["file"] for entry in study.recordings(wildcards.cohort)]


def each_source(pattern):
    return lambda wildcards: expand(pattern, source=study.locomotion_sources())


def user_files(wildcards):
    """Return every file from outside the workflow that this run's results rest on."""
    files = [study.connectome, study.neurons, FLOW_WIRING, *PROHIBITED, *PROTECTED]
    stages = set(settings["stages"])
    if stages & {"synchrony", "repair", "robustness"}:
        for cohort in study.available_cohorts():
            files += [*study.files(cohort), *study.other_files(cohort)]
    if stages & {"symmetry", "simulation"} and "published" in study.locomotion_sources():
        files += PUBLISHED
    return sorted(set(files))


def result_files(*suffixes):
    """Return an input function for the configured stages' files of these kinds."""
    built = stage_files(*settings["stages"])
    return lambda wildcards: [file for file in built(wildcards) if file.endswith(suffixes)]


def skipped(wildcards):
    stage_files(*settings["stages"])(wildcards)
    user_files(wildcards)
    return study.skipped()


def chunk_files(scan):
    count = settings["ablation"][scan]["chunks"]
    return [f"results/ablation/chunks/{scan}-{k}-of-{count}.h5" for k in range(1, count + 1)]


def section(name, *keys):
    """Return some keys of a config section, so that a rule depends on no others."""
    return {key: settings[name][key] for key in keys}
