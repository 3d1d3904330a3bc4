"""Functions of earlier releases that wormsym itself no longer calls. `_moved` gives them their names."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from typing import Any, TypeVar

from wormsym._support.notes import Notes
from wormsym.api._inputs import COHORT, lab_config
from wormsym.api._loading import MODULES
from wormsym.core.parameters import Grid
from wormsym.core.recording import Cohort
from wormsym.settings import Settings
from wormsym.settings._resolution import Resolution
from wormsym.steps import data, synchrony
from wormsym.synchrony.consensus import Consensus

T = TypeVar("T")
VIEWS = ("Network", "Recording", "Partition", "SynchronyMatrix", "Consensus", "Repair")
KINDS = {
    module: " ".join(kind for kind in MODULES if MODULES[kind] == module)
    for module in MODULES.values()
}


def viewed(value: Any, kind: type[T], **more: Any) -> T:
    return kind(**{field.name: getattr(value, field.name) for field in fields(value)} | more)


def cohort_settings(
    settings: Mapping[str, Any], cohorts: Sequence[str], own_data: Collection[str] = ()
) -> dict[str, dict[str, Any]]:
    resolution = Resolution(settings, cohorts=cohorts, own_data=own_data)
    return {name: resolution.values(name) for name in cohorts}


def settings_for(config: Mapping[str, Any] | None) -> dict[str, Any]:
    return cohort_settings(lab_config(config), [COHORT])[COHORT]


def consensus_of(cohort: Cohort, neurons: Sequence[str], settings: Mapping[str, Any]) -> Consensus:
    return synchrony.cluster_cohort(cohort, neurons, Settings.only(settings), Notes())[1]


def steps(grid: Mapping[str, float] | None) -> list[float]:
    return Grid(**grid).values() if grid else []


def los_widths(settings: Mapping[str, Any]) -> list[float] | str:
    return data.los_widths(Settings.only({"synchrony": settings["synchrony"]}))
