from snakemake.utils import min_version

min_version("9.27")

# A study's own config is laid over the defaults that ship with the workflow.
if os.path.exists("config/config.yaml"):

    configfile: "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/library.smk"
include: RULES / "study.smk"
include: RULES / "common.smk"
include: RULES / "stages.smk"
include: RULES / "data.smk"
include: RULES / "synchrony.smk"
include: RULES / "repair.smk"
include: RULES / "symmetry.smk"
include: RULES / "simulation.smk"
include: RULES / "flow.smk"
include: RULES / "ablation.smk"
include: RULES / "dynamics.smk"
include: RULES / "robustness.smk"
include: RULES / "anatomy.smk"
include: RULES / "search.smk"
include: RULES / "prediction.smk"
include: RULES / "report.smk"


rule all:
    input:
        "results/report.html",


# A target for each stage, such as prediction, repair or flow.
for stage in STAGES:

    rule:
        name:
            stage
        input:
            stage_files(stage),


# Gives every rule above its log, environment, resources and fingerprint.
include: RULES / "jobs.smk"


# As a module, wormsym leaves the default target to any rule of its parent.
if not workflow.modifier.is_main_snakefile() and workflow.default_target == rules.all.rule.name:
    workflow.default_target = hooks.FallbackTarget(workflow.default_target)
