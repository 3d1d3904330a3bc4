"""Which value each cohort gets for each key, and where that value comes from."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache, reduce
from typing import Any

from wormsym._support.errors import InputError, suggestion
from wormsym._support.mappings import laid_over
from wormsym.core.circuit import is_recorded
from wormsym.settings._validation import resolve

Config = Mapping[str, Any]
DEFAULT = "default"
WRITTEN = "written"
WHOLE_BRAIN = "whole_brain"


@cache
def _defaults() -> dict[str, Any]:
    return resolve({})


def _is_section(key: str, value: Any) -> bool:
    """The widths are one value, since a range and `auto` cannot be mixed."""
    return isinstance(value, Mapping) and key != "los_widths"


def leaves(config: Config, prefix: str = "") -> dict[str, Any]:
    """Return each value by its dotted key."""
    values: dict[str, Any] = {}
    for key, value in config.items():
        if _is_section(key, value):
            values |= leaves(value, f"{prefix}{key}.")
        else:
            values[f"{prefix}{key}"] = value
    return values


def changed(defaults: Any, settings: Config) -> dict[str, Any]:
    """Return the part of the settings that differs from the defaults."""
    return {
        key: changed(defaults[key], value)
        if _is_section(key, value) and isinstance(defaults.get(key), Mapping)
        else value
        for key, value in settings.items()
        if key not in defaults or defaults[key] != value
    }


def agreeing(overrides: Config, config: Config) -> dict[str, Any]:
    """Return the part of the overrides that has reached this config."""
    reached: dict[str, Any] = {}
    for key, value in overrides.items():
        if key not in config:
            continue
        if _is_section(key, value) and isinstance(config[key], Mapping):
            reached[key] = agreeing(value, config[key])
        elif config[key] == value:
            reached[key] = value
    return reached


def _part(values: Config, keys: Config) -> dict[str, Any]:
    """Return the checked `values` of the keys that a user's config has."""
    return {
        str(key): _part(values[str(key)], inner)
        if _is_section(key, inner) and isinstance(values[str(key)], Mapping)
        else values[str(key)]
        for key, inner in keys.items()
        if str(key) in values
    }


def _insisted(written: Config, whole_brain: Config, defaults: Config) -> dict[str, Any]:
    """Drop each default beside which the same config gives another value for whole brains.

    A full copy of the default config has both, and must mean the defaults.
    """
    kept = {}
    for key, value in written.items():
        if key not in whole_brain:
            kept[key] = value
        elif _is_section(key, value) and _is_section(key, whole_brain[key]):
            kept[key] = _insisted(value, whole_brain[key], defaults.get(key) or {})
        elif value != defaults.get(key):
            kept[key] = value
    return kept


class Resolution:
    """A user's config over the defaults. Later layers win: `whole_brain`, what is written, a cohort's own.

    `overrides` are the part of the config that came from the command line. What wormsym ships for
    its published cohorts does not apply to a user's files of the same name, which are `own_data`.
    """

    def __init__(
        self,
        config: Config,
        overrides: Config | None = None,
        cohorts: Sequence[str] = (),
        own_data: Collection[str] = (),
    ) -> None:
        self._study = resolve(config)
        self._written = _part(self._study, config)
        self._overrides = _part(self._study, overrides or {})
        self._own_data = own_data
        self._cohort_values: dict[str, dict[str, Any]] = {}
        self._changed_cohorts = changed(_defaults()["cohorts"], self._study["cohorts"])
        for name in self._changed_cohorts:
            if name not in cohorts and name not in _defaults()["cohorts"]:
                raise InputError(f"config: cohorts.{name} is no cohort{suggestion(name, cohorts)}")

    def for_cohort(self, cohort: str) -> tuple[Config, Config]:
        """Return a cohort's own values, and the part of them that the user wrote."""
        values = self._study["cohorts"].get(cohort, {})
        written = self._written.get("cohorts", {}).get(cohort, {})
        if cohort not in self._own_data:
            return values, written
        if cohort not in self._changed_cohorts:
            return {}, {}
        is_prediction_only = "stages" in _defaults()["cohorts"].get(cohort, {})
        return (written if is_prediction_only else values), written

    def _layers(self, cohort: str | None) -> list[tuple[str, Config]]:
        layers: list[tuple[str, Config]] = [(DEFAULT, self._study), (WRITTEN, self._written)]
        if cohort is None:
            return layers
        for_cohort, written_for_cohort = self.for_cohort(cohort)
        if is_recorded(laid_over(self._study, for_cohort)["circuit"]["neurons"]):
            insisted = _insisted(self._written, self._written.get(WHOLE_BRAIN, {}), _defaults())
            layers.append((WHOLE_BRAIN, self._study[WHOLE_BRAIN]))
            layers.append((WRITTEN, laid_over(insisted, self._overrides)))
        return [*layers, (DEFAULT, for_cohort), (WRITTEN, written_for_cohort)]

    def values(self, cohort: str | None = None) -> dict[str, Any]:
        """Return every key of a cohort, or of the study."""
        if cohort is None:
            return self._study
        if cohort not in self._cohort_values:
            layers = [layer for _, layer in self._layers(cohort)]
            self._cohort_values[cohort] = resolve(reduce(laid_over, layers))
        return self._cohort_values[cohort]

    def sources(self, cohort: str | None = None) -> dict[str, str]:
        """Return `default`, `written` or `whole_brain` for each dotted key."""
        sources = {key: source for source, layer in self._layers(cohort) for key in leaves(layer)}
        return {key: sources.get(key, DEFAULT) for key in leaves(self.values(cohort))}
