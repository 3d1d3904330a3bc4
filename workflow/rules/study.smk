# The study: its checked settings, its cohorts and the files that it names.
from snakemake.io import regex_from_filepattern

from wormsym._support.errors import WormsymError
from wormsym.io.annotations.records import COHORT_NAME, SIMULATED_COHORT
from wormsym.settings._resolution import agreeing
from wormsym.workflow._options import check_plan, check_storage, is_ours
from wormsym.workflow.study import FETCHED, Study, bundled, linked


def checked(function, *arguments):
    """Show a user's mistake as one message."""
    try:
        return function(*arguments)
    except (WormsymError, OSError) as error:
        may_be_made = IS_MODULE and "no such file" in str(error)
        hint = (
            "\nIf a rule of yours makes it, put that rule above the module." if may_be_made else ""
        )
        raise WorkflowError(f"{error}{hint}") from None


# A lab's rules that stand above wormsym's may make its input files.
EARLIER_RULES = list(workflow.rules)
EARLIER_OUTPUTS = [file for rule in EARLIER_RULES if not is_ours(rule) for file in rule.output]


def is_made(path):
    patterns = (file.storage_object.query if file.is_storage else file for file in EARLIER_OUTPUTS)
    prefix = workflow.storage_settings.default_storage_prefix or ""
    names = {path, os.path.join(prefix, path)}
    return any(
        re.match(regex_from_filepattern(pattern), name) for pattern in patterns for name in names
    )


check_storage(workflow)
IS_MODULE = not workflow.modifier.is_main_snakefile()
# A module has only the config that its parent hands it.
OVERRIDES = agreeing(workflow.config_settings.overwrite_config, config)
is_config_unread = os.path.exists(CONFIG_FILE) and not any(
    os.path.samefile(CONFIG_FILE, file) for file in workflow.configfiles
)
if is_config_unread and workflow.is_main_process:
    logger.warning(
        f"wormsym does not read {CONFIG_FILE}, because the module was given another config. "
        f'To use that file, write `configfile: "{CONFIG_FILE}"` above the module, and `config: config` in it.'
    )
study = checked(
    Study, config, workflow.output_settings.dryrun, OVERRIDES, is_made, workflow.is_main_process
)
settings = study.config
FLOW_WIRING = checked(study.wiring, settings["flow"]["network"] or settings["connectome"])
PROHIBITED, PROTECTED = (
    [checked(study.path, file)] if file else []
    for file in (settings["repair"]["prohibited"], settings["repair"]["protected"])
)
PUBLISHED = [checked(study.path, item["published"]) for item in study.published()]
COLORINGS = {
    entry["name"]: checked(study.path, entry["coloring"])
    for entry in settings["simulation"]["sweeps"]
    if entry.get("coloring")
}
OWN_RESPONSES = [checked(study.path, file) for file in settings["track_record"]["responses"]]

if settings["container"]:

    containerized: settings["container"]


wildcard_constraints:
    cohort=COHORT_NAME,
    source="repaired|published",
    experiment=r"(?!figures/)\w[\w-]*",
    run=r"\w[\w-]*",
    sweep=r"\w[\w-]*",
    test="[123]",
    chunk=r"\d+",
    chunks=r"\d+",
