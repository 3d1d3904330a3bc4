"""Tell Snakemake, and the user, why a job's receipt no longer holds."""

from collections.abc import Mapping
from typing import Any

from snakemake.logging import logger

from wormsym._support.errors import listing
from wormsym.workflow.receipts import _Changes


def schedule(dag: Any, job: Any, changes: _Changes) -> None:
    """Have a job run again, for the reason that Snakemake would give if it had seen the change."""
    reason = dag.reason(job)
    reason.updated_input.update(changes.inputs)
    reason.input_changed = changes.has_other_inputs
    reason.code_changed = bool(changes.code)
    if changes.settings or changes.code:
        # The fingerprint of the code is a parameter too.
        reason.params_changed = listing([*changes.settings, *changes.code])
    # Snakemake has no name for an output that was edited, or that no job has vouched for.
    if not reason:
        dag.forcefiles.update(job.output)


def announce(dag: Any, stale: Mapping[Any, _Changes]) -> None:
    """Name the first causes, from which the other jobs follow."""
    first = [job for job in stale if not dag.reason(job).updated_input_run]
    causes = dict.fromkeys(cause for job in first for cause in stale[job].causes())
    if causes:
        logger.info(f"Results are out of date: {listing(causes)}.")
    if kept := sorted({job.name for job in stale if not dag.needrun(job)}):
        logger.warning(f"With these options, the stale results of {listing(kept)} are not rebuilt.")
