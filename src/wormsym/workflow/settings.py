"""The user's config, laid over the defaults and checked against the schema."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache, reduce
from operator import getitem
from typing import Any

import jsonschema
import yaml

from wormsym.arrays import check_unique
from wormsym.circuit import is_recorded
from wormsym.errors import InputError, suggestion
from wormsym.files import PIPELINE
from wormsym.mappings import laid_over
from wormsym.readers.names import canonical


@cache
def _load(name: str) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load((PIPELINE / name).read_text(encoding="utf-8"), loader)


def _typed(value: Any, schema: Mapping[str, Any], root: Mapping[str, Any]) -> Any:
    """Spell neurons alike, and read numbers that arrive as text: YAML's `1e-3`, and `--config`."""
    if schema.get("$ref") == "#/$defs/neuron" and type(value) in (str, int):
        return canonical(str(value))
    if "$ref" in schema:
        return _typed(value, reduce(getitem, schema["$ref"].split("/")[1:], root), root)
    if isinstance(value, Mapping):
        known, other = schema.get("properties", {}), schema.get("additionalProperties") or {}
        return {str(key): _typed(item, known.get(key, other), root) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item, schema.get("items", {}), root) for item in value]
    kinds = schema.get("type", "")
    if isinstance(value, str) and "null" in kinds and value in ("null", "None"):
        return None
    if isinstance(value, str) and "boolean" in kinds:
        return {"true": True, "false": False}.get(value.lower(), value)
    if isinstance(value, str | float) and ("number" in kinds or "integer" in kinds):
        try:
            number = float(value)
        except ValueError:
            return value
        if number - number != 0:
            return str(value)
        return int(number) if number.is_integer() else number
    return value


def _explain(error: Any) -> str:
    place = ".".join(map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        key = str(next(key for key in error.instance if key not in known))
        return f"config: unknown key {f'{place}.{key}'.lstrip('.')}{suggestion(key, known)}"
    return f"config: {place}: {error.message}"


def resolve(config: Mapping[str, Any]) -> dict[str, Any]:
    schema = _load("workflow/schemas/config.schema.yaml")
    if config.get("planted", {}) in (False, None, "false"):
        config = {**config, "planted": {"enabled": False}}
    settings = _typed(laid_over(_load("config/config.yaml"), config), schema, schema)
    errors = jsonschema.Draft202012Validator(schema).iter_errors(settings)
    if error := jsonschema.exceptions.best_match(errors):
        raise InputError(_explain(error))
    for place, items in {
        "circuit.fixed": settings["circuit"]["fixed"],
        "locomotion": settings["locomotion"],
        "flow.stimuli": settings["flow"]["stimuli"],
        "robustness.variants": settings["robustness"]["variants"],
    }.items():
        check_unique([item["name"] for item in items], f"config: {place}")
    if not (settings["synchrony"]["los_widths"] or settings["synchrony"]["correlations"]):
        raise InputError("config: synchrony needs los_widths or correlations")
    return settings


def changed(defaults: Any, settings: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: changed(defaults[key], value)
        if isinstance(value, Mapping)
        and isinstance(defaults.get(key), Mapping)
        and key != "los_widths"
        else value
        for key, value in settings.items()
        if key not in defaults or defaults[key] != value
    }


def cohort_settings(
    settings: Mapping[str, Any], cohorts: Sequence[str], own_data: Collection[str] = ()
) -> dict[str, dict[str, Any]]:
    """Return each cohort's settings: the defaults, `whole_brain`, the user's changes, its own.

    `whole_brain` applies only to a circuit that is chosen by recording. What wormsym ships for its
    own cohorts does not apply to a user's files of the same name, which are `own_data`.
    """
    defaults = resolve({})
    changes, found = changed(defaults, settings), {}
    for name in changes.get("cohorts", {}):
        if name not in cohorts and name not in defaults["cohorts"]:
            raise InputError(f"config: cohorts.{name} is no cohort{suggestion(name, cohorts)}")
    for name in cohorts:
        own = settings["cohorts"].get(name, {})
        if name in own_data and name not in changes.get("cohorts", {}):
            own = {}
        whole_brain = is_recorded(laid_over(settings, own)["circuit"]["neurons"])
        layers = [settings["whole_brain"], changes] if whole_brain else []
        found[name] = resolve(reduce(laid_over, [*layers, own], settings))
    return found


def steps(grid: Mapping[str, float] | None) -> list[float]:
    """Return `start`, `start + step`, ... up to `stop`."""
    if grid is None:
        return []
    if grid["stop"] < grid["start"]:
        raise InputError(
            f"config: a range stops at {grid['stop']}, before its start {grid['start']}"
        )
    count = int((grid["stop"] - grid["start"]) / grid["step"] + 1e-9) + 1
    return [round(grid["start"] + k * grid["step"], 12) for k in range(count)]


def los_widths(settings: Mapping[str, Any]) -> list[float] | str:
    grid = settings["synchrony"]["los_widths"]
    return grid if grid == "auto" else steps(grid)
