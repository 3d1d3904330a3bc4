# The study: its checked settings, its cohorts and the files that it names.
from wormsym.errors import WormsymError
from wormsym.readers.records import COHORT_NAME, SIMULATED_COHORT
from wormsym.workflow.study import Study, bundled


def checked(function, *arguments):
    """Show a user's mistake as one message."""
    try:
        return function(*arguments)
    except (WormsymError, OSError) as error:
        raise WorkflowError(str(error)) from None


study = checked(Study, config, workflow.output_settings.dryrun)
settings = study.config
PLANTED = study.settings(SIMULATED_COHORT)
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
