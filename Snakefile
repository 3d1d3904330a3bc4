from snakemake.utils import min_version

min_version("9.27")

PARENT_TARGET = workflow.default_target

# A study's own config is laid over the defaults that ship with the workflow.
CONFIG_FILE = "config/config.yaml"
if os.path.exists(CONFIG_FILE):

    configfile: CONFIG_FILE


report: "workflow/report/workflow.rst"


include: "workflow/rules/library.smk"
include: RULES / "study.smk"
include: RULES / "common.smk"
include: RULES / "stages.smk"
include: RULES / "data.smk"


for stage in STAGES:

    include: RULES / f"{stage}.smk"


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


for part in FLOW_PARTS:

    rule:
        name:
            part
        input:
            flow_part_files(part),


# Gives every rule above its log, environment, resources and fingerprint.
include: RULES / "jobs.smk"


# As a module, wormsym leaves the default target to any rule of its parent.
if IS_MODULE and not PARENT_TARGET and workflow.default_target == rules.all.rule.name:
    workflow.default_target = hooks.FallbackTarget(workflow.default_target)
