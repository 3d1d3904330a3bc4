"""The user's config, laid over the defaults and checked against the schema."""

from collections.abc import Mapping
from typing import Any

import jsonschema
import yaml

from wormsym.arrays import check_unique
from wormsym.errors import InputError, suggestion
from wormsym.files import PIPELINE
from wormsym.readers.names import canonical


def _load(name: str) -> Any:
    return yaml.safe_load((PIPELINE / name).read_text(encoding="utf-8"))


def _merge(defaults: Any, given: Any) -> Any:
    """Merge mappings key by key; a list or a value replaces the default."""
    if isinstance(given, Mapping):
        base = defaults if isinstance(defaults, Mapping) else {}
        return {**base, **{key: _merge(base.get(key), value) for key, value in given.items()}}
    return given


def _typed(value: Any, schema: Mapping[str, Any], definitions: Mapping[str, Any]) -> Any:
    """Spell neurons alike, and read numbers that arrive as text: YAML's `1e-3`, and `--config`."""
    if schema.get("$ref") == "#/$defs/neuron" and type(value) in (str, int):
        return canonical(str(value))
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rsplit("/", 1)[1]]
    if isinstance(value, Mapping):
        known = schema.get("properties", {})
        return {key: _typed(item, known.get(key, {}), definitions) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item, schema.get("items", {}), definitions) for item in value]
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
    settings = _typed(_merge(_load("config/config.yaml"), config), schema, schema["$defs"])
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
