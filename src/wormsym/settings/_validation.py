"""The defaults as a config, and the check of a user's config against the schema."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache, reduce
from operator import getitem
from typing import Any

import jsonschema
import yaml

from wormsym._support.arrays import check_unique
from wormsym._support.errors import InputError, suggestion
from wormsym._support.mappings import laid_over
from wormsym.core.parameters import CHECK_WIRING, SHIPPED, WIRING
from wormsym.io.files import PIPELINE
from wormsym.io.names import canonical
from wormsym.io.options import NETWORK_OPTIONS, RECORDING_OPTIONS
from wormsym.settings import Settings


@cache
def _load(name: str) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load((PIPELINE / name).read_text(encoding="utf-8"), loader)


def _plain(value: Any, shipped: Any) -> Any:
    """Return typed settings as mappings and lists, with the `shipped` config's neurons and files."""
    if is_dataclass(value):
        shipped = shipped if isinstance(shipped, Mapping) else {}
        return {
            item.name: shipped[item.name]
            if item.metadata == SHIPPED and item.name in shipped
            else _plain(getattr(value, item.name), shipped.get(item.name))
            for item in fields(value)
        }
    if isinstance(value, tuple):
        return [_plain(item, None) for item in value]
    return value


@cache
def default_config() -> dict[str, Any]:
    config = _plain(Settings(), _load("config/config.yaml"))
    del config["sources"]
    for section, keys in (("reading", RECORDING_OPTIONS), ("network_reading", NETWORK_OPTIONS)):
        config[section] = {key: config[section][key] for key in keys if key != "animal"}
    return config


def _number(text: str | float) -> Any:
    try:
        number = float(text)
    except ValueError:
        return text
    if not math.isfinite(number):
        return str(text)
    return int(number) if number.is_integer() else number


def _converted(value: Any, schema: Mapping[str, Any], root: Mapping[str, Any]) -> Any:
    """Spell neurons alike, and read numbers that arrive as text: YAML's `1e-3`, and `--config`."""
    if schema.get("$ref") == "#/$defs/neuron" and type(value) in (str, int):
        return canonical(str(value))
    if "$ref" in schema:
        return _converted(value, reduce(getitem, schema["$ref"].split("/")[1:], root), root)
    if isinstance(value, Mapping):
        known = schema.get("properties", {})
        other = schema.get("additionalProperties") or {}
        return {
            str(key): _converted(item, known.get(key, other), root) for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [_converted(item, schema.get("items", {}), root) for item in value]
    kinds = schema.get("type", "")
    if isinstance(value, str) and "null" in kinds and value in ("null", "None"):
        return None
    if isinstance(value, str) and "boolean" in kinds:
        return {"true": True, "false": False}.get(value.lower(), value)
    if isinstance(value, str | float) and ("number" in kinds or "integer" in kinds):
        return _number(value)
    return value


def _explain(error: Any) -> str:
    place = ".".join(map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        key = str(next(key for key in error.instance if key not in known))
        return f"config: unknown key {f'{place}.{key}'.lstrip('.')}{suggestion(key, known)}"
    return f"config: {place}: {error.message}"


def resolve(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return every key: a config laid over the defaults, and checked."""
    schema = _load("workflow/schemas/config.schema.yaml")
    if config.get("planted", {}) in (False, None, "false"):
        config = {**config, "planted": {"enabled": False}}
    values = _converted(laid_over(default_config(), config), schema, schema)
    errors = jsonschema.Draft202012Validator(schema).iter_errors(values)
    if error := jsonschema.exceptions.best_match(errors):
        raise InputError(_explain(error))
    for place in (
        "circuit.fixed",
        "locomotion",
        "flow.stimuli",
        "robustness.variants",
        "prediction.further.definitions",
    ):
        items = reduce(getitem, place.split("."), values)
        check_unique([item["name"] for item in items], f"config: {place}")
    if not (values["synchrony"]["los_widths"] or values["synchrony"]["correlations"]):
        raise InputError("config: synchrony needs los_widths or correlations")
    if not values["robustness"]["check_connectome"]:
        is_taken = values["connectome"] == CHECK_WIRING
        values["robustness"]["check_connectome"] = WIRING if is_taken else CHECK_WIRING
    return values


def cohort_sections() -> list[str]:
    """Return the sections of the config that a cohort may have its own values for."""
    return list(_load("workflow/schemas/config.schema.yaml")["$defs"]["cohort"]["properties"])
