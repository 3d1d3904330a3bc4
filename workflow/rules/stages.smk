# Which results belong to each target.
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
        "states_figure",
    ],
    "repair": ["repair_setup", "repairs", "repair_summary", "best_repair", "repair_figures"],
    "symmetry": ["symmetries", "symmetry_figures", "near_fibers", "near_fiber_figure"],
    "simulation": ["simulation_tables", "simulation_figures"],
    "flow": ["communities", "roles", "propagation", "flow_anatomy", "flow_rivals", "flow_figures"],
    "ablation": ["single_outliers", "pair_synergy", "ablation_figures"],
    "dynamics": ["touch", "impulses", "readings", "waves", "wave_ablations", "dynamics_figures"],
    "robustness": [
        "verdict",
        "predict",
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
    "search": ["cohort_search", "search_figures", "locomotion_search", "locomotion_search_figure"],
    "prediction": [
        "verdict",
        "predict",
        "predict_further",
        "prediction_calibration",
        "prediction_figure",
        "cohort_comparison",
        "comparison_figures",
    ],
}
IDLE_RULES = {
    *([] if settings["locomotion"] else [*STAGES["simulation"], *STAGES["search"][2:]]),
    *([] if SIMULATED_COHORT in study.cohorts else ["controls", "control_figures"]),
    *([] if study.uses_own_circuit() else ["circuit", "repair_setup"]),
}


def rule_files(name, stage):
    """Return a rule's outputs, for each cohort that takes the stage if they are a cohort's."""
    if name in IDLE_RULES or (name == "states_figure" and not study.optional("states")):
        return []
    # A module's prefix is dropped here, because Snakemake adds it again.
    patterns = [path[path.rindex("results/") :] for path in map(str, getattr(rules, name).output)]
    if "{cohort}" not in patterns[0]:
        return patterns
    cohorts = study.available_cohorts(stage)
    if name == "prediction_calibration":
        cohorts = [
            cohort
            for cohort in cohorts
            if cohort in settings["prediction"]["calibration"]["cohorts"]
        ]
    return expand(patterns, cohort=cohorts)


def stage_files(*stages):
    """Return an input function for all that these stages can build with the data at hand."""

    def files(wildcards):
        wanted = [
            file for stage in stages for name in STAGES[stage] for file in rule_files(name, stage)
        ]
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
        }
        for name in in_shown_order(study.cohorts)
    ]


def user_files(wildcards):
    """Return every file from outside the workflow that this run's results rest on."""
    files = [study.connectome, study.neurons, FLOW_WIRING, *PROHIBITED, *PROTECTED]
    stages = set(settings["stages"])
    files += study.network_names(study.connectome)
    for stage in stages & {"synchrony", "repair", "robustness", "search", "prediction"}:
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
    return sorted(set(files))


def skipped(wildcards):
    stage_files(*settings["stages"])(wildcards)
    user_files(wildcards)
    return study.skipped()


# What the run says about results that it does not make; filled once the jobs are planned.
LEFT = []


def left_over(dag):
    """Return what our rules once made and this plan does not.

    Only a plan with the report covers the whole study. Any other can tell just the dropped cohorts.
    """
    ours = [proxy.rule for proxy in rules._rules.values() if proxy.rule.script]
    whole = any(job.rule is rules.report_page.rule for job in dag.jobs)
    planned = {str(file) for job in dag.jobs for file in job.output}

    def is_leftover(path):
        maker = next((candidate for candidate in ours if candidate.is_producer(path)), None)
        if maker is None or path in planned:
            return False
        return whole or maker.get_wildcards(path).get("cohort") not in (None, *study.cohorts)

    return leftovers.leftovers(Path(rules.report_page.output.page).parent, is_leftover)
