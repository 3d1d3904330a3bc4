"""The defaults as a config, and the check of a user's config against the schema."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import jsonschema
import numpy as np
import yaml

from wormsym._support.arrays import check_unique
from wormsym._support.errors import InputError, suggestion
from wormsym._support.mappings import laid_over
from wormsym.core.parameters import CHECK_WIRING, SHIPPED, WIRING, _ExperimentSettings
from wormsym.io.files import PIPELINE
from wormsym.io.names import canonical
from wormsym.settings import Settings
from wormsym.settings._schema import Schema, config_schema, means_null, rewritten


def _plain(value: Any, shipped: Any, schema: Schema) -> Any:
    """Return typed settings as mappings and lists, with the `shipped` neurons and files."""
    if is_dataclass(value):
        from_file = {item.name for item in fields(value) if item.metadata == SHIPPED}
        return {
            name: shipped[name]
            if name in from_file
            else _plain(getattr(value, name), shipped.get(name, {}), key_schema)
            for name, key_schema in schema["properties"].items()
        }
    if isinstance(value, tuple):
        return [_plain(item, {}, {}) for item in value]
    return value


@cache
def default_config() -> dict[str, Any]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    shipped = yaml.load((PIPELINE / "resources/defaults.yaml").read_text(encoding="utf-8"), loader)
    return _plain(Settings(), shipped, config_schema())


def _number(text: str | float) -> Any:
    try:
        number = float(text)
    except ValueError:
        return text
    if not math.isfinite(number):
        return str(text)
    return int(number) if number.is_integer() else number


def _converted(key: str, value: Any, schema: Schema) -> Any:
    """Spell neurons alike, and read numbers that arrive as text: YAML's `1e-3`, and `--config`."""
    if isinstance(value, np.generic):
        value = value.item()
    if schema.get("format") == "neuron" and type(value) in (str, int):
        return canonical(str(value))
    if means_null(value, schema):
        return None
    kinds = schema.get("type", "")
    if isinstance(value, str) and "boolean" in kinds:
        return {"true": True, "false": False}.get(value.lower(), value)
    if isinstance(value, str | float) and ("number" in kinds or "integer" in kinds):
        return _number(value)
    return value


def _check_names(key: str, value: Any, schema: Schema) -> Any:
    if schema.get("uniqueNames"):
        check_unique([item["name"] for item in value], f"config: {key}")
    return value


def _explain(error: Any) -> str:
    place = ".".join(map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        key = str(next(key for key in error.instance if key not in known))
        hint = suggestion(key, known)
        if not place and not hint:
            hint = "; the keys of your own rules belong under `custom`"
        return f"config: unknown key {f'{place}.{key}'.lstrip('.')}{hint}"
    return f"config: {place}: {error.message}"


def resolve(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return every key: a config laid over the defaults, and checked."""
    if config.get("planted", {}) in (False, None, "false"):
        config = {**config, "planted": {"enabled": False}}
    values = rewritten(laid_over(default_config(), config), _converted)
    errors = jsonschema.Draft202012Validator(config_schema()).iter_errors(values)
    if error := jsonschema.exceptions.best_match(errors):
        raise InputError(_explain(error))
    rewritten(values, _check_names)
    if not (values["synchrony"]["los_widths"] or values["synchrony"]["correlations"]):
        raise InputError("config: synchrony needs los_widths or correlations")
    if not values["robustness"]["check_connectome"]:
        is_taken = values["connectome"] == CHECK_WIRING
        values["robustness"]["check_connectome"] = WIRING if is_taken else CHECK_WIRING
    return values


def checked_experiment(entry: Mapping[str, Any]) -> _ExperimentSettings:
    """Check the arguments of a command or a function as an entry under `experiments` is checked.

    Their names may repeat or be left out, and stay as they were written.
    """
    schemas = config_schema()["properties"]["experiments"]["items"]["properties"]
    values = {
        key: value.item() if isinstance(value, np.generic) else value
        for key, value in entry.items()
    }
    for key in values.keys() - {"stimulate", "read"}:
        for error in jsonschema.Draft202012Validator(schemas[key]).iter_errors(values[key]):
            raise InputError(f"{key.replace('models', 'model')}: {error.message}")
    return _ExperimentSettings(**values)


def checked_entry(key: str, entry: Mapping[str, Any]) -> dict[str, Any]:
    """Check the arguments of a command or a function as an entry under `simulation.KEY` is checked."""
    try:
        return resolve({"simulation": {key: [entry]}})["simulation"][key][0]
    except InputError as error:
        raise InputError(str(error).removeprefix(f"config: simulation.{key}.0.")) from None


def cohort_sections() -> list[str]:
    """Return the sections of the config that a cohort may have its own values for."""
    return list(config_schema()["$defs"]["cohort"]["properties"])
