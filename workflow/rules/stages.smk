# Which results belong to each target.
from wormsym.core import _stages

STAGES = {stage.name: stage for stage in _stages.STAGES}
CONDITIONS = {}
# The values of each wildcard that names an entry of the config.
LISTED = {
    "experiment": lambda: study._suitable.experiments,
    "run": lambda: [entry["name"] for entry in settings["simulation"]["runs"]],
    "sweep": lambda: [entry["name"] for entry in study._sweeps],
}
# The stages that were asked for and have nothing to do; filled as the jobs are planned.
IDLE = set()


def build_only_if(condition, *names):
    """Leave these rules out of the targets unless `condition(cohort)` holds.

    The cohort is None for a rule that is no cohort's.
    """
    CONDITIONS.update(dict.fromkeys(names, condition))


def output_patterns(name):
    # A module's prefix is dropped here, because Snakemake adds it again.
    return [path[path.rindex("results/") :] for path in map(str, getattr(rules, name).output)]


def is_by_cohort(name):
    return "{cohort}" in output_patterns(name)[0]


def rule_files(name, stage):
    """Return a rule's outputs, for each cohort that takes the stage if they are a cohort's."""
    cohorts = study.available_cohorts(stage) if is_by_cohort(name) else [None]
    is_wanted = CONDITIONS.get(name, lambda cohort: True)
    patterns = output_patterns(name)
    names = {key: listed() for key, listed in LISTED.items() if f"{{{key}}}" in patterns[0]}
    return [
        file
        for cohort in filter(is_wanted, cohorts)
        for file in expand(patterns, cohort=cohort or "", **names)
    ]


def target_files(stage):
    return [file for name in STAGES[stage].targets for file in rule_files(name, stage)]


# Released targets that each stand for several rules of the stage flow.
FLOW_PARTS = {
    "flow_anatomy": ["flow_neurons", "flow_make_up", "pagerank_test", "role_links"],
    "flow_figures": ["community_figures", "make_up_figure", "stimulus_figures"],
}


def flow_part_files(part):
    names = FLOW_PARTS[part]
    return lambda wildcards: [file for name in names for file in rule_files(name, "flow")]


def is_idle(files):
    """What a stage only prepares for its work, under results/data, is no result of it."""
    return all(file.startswith("results/data/") for file in files)


def idle_remarks():
    """Say why each idle stage has nothing to do. Those with one cause share a line."""
    by_cause = {}
    for name, stage in STAGES.items():
        if name in IDLE:
            by_cause.setdefault(stage.idle, []).append(name)
    return [f"Nothing to do for {', '.join(names)}: {cause}" for cause, names in by_cause.items()]


def stage_files(*stages):
    """Return an input function for all that these stages can build with the data at hand."""

    def files(wildcards):
        by_stage = {stage: target_files(stage) for stage in stages}
        IDLE.update(stage for stage in stages if is_idle(by_stage[stage]))
        wanted = [file for stage in stages for file in by_stage[stage]]
        if "prediction" in stages:
            wanted += expand(
                "results/data/{cohort}/quality.tsv", cohort=compared_cohorts(wildcards)
            )
        return list(dict.fromkeys(wanted))

    return files


def result_files(*suffixes, figures=True):
    """Return an input function for the configured stages' files of these kinds."""
    built = stage_files(*settings["stages"])
    return lambda wildcards: [
        file
        for file in built(wildcards)
        if file.endswith(suffixes) and (figures or "figures" != Path(file).parent.name)
    ]


def explored_files(wildcards):
    """Return what the report's explorers read, for the stages that are configured."""
    files = []
    if "repair" in settings["stages"]:
        stored = [
            "data/{cohort}/repair-setup.h5",
            "synchrony/{cohort}/mean.h5",
            "synchrony/{cohort}/consensus.h5",
            "synchrony/{cohort}/activity.h5",
            "repair/{cohort}/repairs.h5",
            "repair/{cohort}/best.h5",
        ]
        files += expand(stored, cohort=study.available_cohorts("repair"))
    for stage in {"robustness", "prediction"} & set(settings["stages"]):
        files += expand("prediction/{cohort}/quick.h5", cohort=study.available_cohorts(stage))
    if "experiments" in settings["stages"] and has_track_record():
        files.append("experiments/atlas.h5")
    if {"flow", "ablation"} & set(settings["stages"]):
        files += ["flow/network.h5", "flow/neurons.h5", "flow/communities.h5"]
    return [f"results/{file}" for file in sorted(set(files))]


def shown_cohorts(wildcards):
    """Return each cohort with its metric and second wiring."""
    return [
        {
            "name": name,
            "metric": study.settings(name)["activity"]["shown_metric"],
            "second": study.settings(name)["robustness"]["check_connectome"],
            "second_needs_worm": study._second_needs_worm(name),
        }
        for name in in_shown_order(study.cohorts)
    ]


def shown_second_wirings(wildcards):
    return [file for name in in_shown_order(study.cohorts) for file in study._second_wiring(name)]


def user_files(wildcards):
    """Return every file from outside the workflow that this run's results rest on."""
    files = [study.connectome, study.neurons, FLOW_WIRING, *PROHIBITED, *PROTECTED]
    stages = {stage for stage in settings["stages"] if not is_idle(target_files(stage))}
    files += study.network_names(study.connectome)
    cohort_stages = [stage for stage in stages if any(map(is_by_cohort, STAGES[stage].targets))]
    for stage in cohort_stages:
        for cohort in study.available_cohorts(stage):
            files += [
                *study.files(cohort),
                *linked(study.files(cohort)),
                *study.other_files(cohort),
            ]
            files += study.relations(cohort, stage == "prediction").values()
            files += study.further_wirings(cohort) if stage == "prediction" else []
    if stages & {"symmetry", "simulation"} and "published" in study.locomotion_sources():
        files += PUBLISHED
    for stage, name in (
        ("synchrony", "states"),
        ("symmetry", "described"),
        ("dynamics", "positions"),
    ):
        files += study.optional(name) if stage in stages else []
    if "simulation" in stages:
        files += COLORINGS.values()
    if "experiments" in stages and study._suitable.experiments:
        files += check_wiring(wildcards)
    if "experiments" in stages and has_track_record():
        files += [*atlas_files(), *OTHER_SCORED, *OWN_RESPONSES]
    return sorted(set(files))


def remarks():
    """Say what the plan leaves out, and why."""
    return [*study._suitable.left_out(), *study.skipped(), *idle_remarks()]


def skipped(wildcards):
    stage_files(*settings["stages"])(wildcards)
    user_files(wildcards)
    return remarks()


# What the run says about results that it does not make; filled once the jobs are planned.
LEFT = []


def results_root():
    """Return where the results lie. In a storage, the rules name only the files' local copies."""
    page = REPORT_RULE.output.page
    return Path(page.storage_object.query if page.is_storage else page).parent


def left_over(dag):
    """Return what our rules once made and this plan does not.

    Only a plan with the report covers the whole study. Any other can tell just the dropped cohorts.
    """
    whole = any(job.name == REPORT_RULE.name for job in dag.jobs)
    planned = {str(file) for job in dag.jobs for file in job.output}
    named_root = Path(REPORT_RULE.output.page).parent
    root = results_root()

    def is_leftover(file):
        path = str(named_root / Path(file).relative_to(root))
        maker = next((candidate for candidate in OUR_RULES if candidate.is_producer(path)), None)
        if maker is None or path in planned:
            return False
        return whole or maker.get_wildcards(path).get("cohort") not in (None, *study.cohorts)

    return leftovers.leftovers(root, is_leftover)
