# The study: its checked settings, its cohorts and the files that it names.
from wormsym._support.errors import WormsymError
from wormsym.io.annotations.records import COHORT_NAME, SIMULATED_COHORT
from wormsym.workflow.study import Study, bundled, linked


def checked(function, *arguments):
    """Show a user's mistake as one message."""
    try:
        return function(*arguments)
    except (WormsymError, OSError) as error:
        raise WorkflowError(str(error)) from None


# As a module, wormsym has only the config that its parent hands it.
OVERRIDES = (
    workflow.config_settings.overwrite_config if workflow.modifier.is_main_snakefile() else {}
)
study = checked(Study, config, workflow.output_settings.dryrun, OVERRIDES)
settings = study.config
FLOW_WIRING = checked(study.wiring, settings["flow"]["network"] or settings["connectome"])
PROHIBITED, PROTECTED = (
    [checked(study.path, file)] if file else []
    for file in (settings["repair"]["prohibited"], settings["repair"]["protected"])
)
PUBLISHED = [checked(study.path, item["published"]) for item in study.published()]


wildcard_constraints:
    cohort=COHORT_NAME,
    source="repaired|published",
    test="[123]",
    chunk=r"\d+",
    chunks=r"\d+",
