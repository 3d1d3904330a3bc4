from snakemake.utils import min_version

min_version("9.27")

# A study's own config is laid over the defaults that ship with the workflow.
if os.path.exists("config/config.yaml"):

    configfile: "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/synchrony.smk"
include: "workflow/rules/repair.smk"
include: "workflow/rules/symmetry.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/flow.smk"
include: "workflow/rules/ablation.smk"
include: "workflow/rules/dynamics.smk"
include: "workflow/rules/robustness.smk"
include: "workflow/rules/anatomy.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "results/report.html",


# The targets synchrony, repair, symmetry, simulation, flow, ablation, dynamics and robustness.
for stage in STAGES:

    rule:
        name:
            stage
        input:
            stage_files(stage),
