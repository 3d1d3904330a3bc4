"""The second wiring of a job that checks its result in one."""

from collections.abc import Collection

from wormsym.core.network import Connectome
from wormsym.io.networks.reading import _read_further
from wormsym.steps._worm import is_worm_wiring
from wormsym.workflow.job import Job


def second_wiring(job: Job, names: Collection[str]) -> Connectome | None:
    """Return it, or None if the study of these neurons has none.

    The plan cannot tell whether the default suits a wiring that a rule makes, and leaves that to the job.
    """
    if not job.input.second or (job.params.second_needs_worm and not is_worm_wiring(names)):
        return None
    return _read_further(job.input.second[0], undirected=job.params.undirected)
