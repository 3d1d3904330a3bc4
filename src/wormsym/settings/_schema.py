"""The config's JSON Schema, from the declarations of the settings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from functools import cache, reduce
from types import NoneType, UnionType
from typing import Annotated, Any, NotRequired, Union, get_args, get_origin, is_typeddict

from wormsym._support.mappings import laid_over
from wormsym.core._allowed import Only
from wormsym.settings import Settings

Schema = dict[str, Any]
# Gives the keywords that describe the key of this name in a class.
Describe = Callable[[type, str], Schema]

JSON_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", NoneType: "null"}


def _section(section: Any, describe: Describe) -> Schema:
    if is_dataclass(section):
        keys = [item for item in fields(section) if item.repr]
        kinds = {item.name: item.type for item in keys}
        required = [item.name for item in keys if item.default is item.default_factory is MISSING]
    else:
        kinds = section.__annotations__
        required = [name for name in kinds if name in section.__required_keys__]
    properties = {
        name: describe(section, name) | _of(kind, describe) for name, kind in kinds.items()
    }
    schema = {"type": "object", "additionalProperties": False, "properties": properties}
    return schema | {"required": required} if required else schema


def _union(options: Sequence[Schema]) -> Schema:
    """Each keyword binds only the values of its own type, so the options' keywords can stand together."""
    merged = reduce(laid_over, options) | {"type": [option["type"] for option in options]}
    if "enum" in merged and "null" in merged["type"]:
        merged["enum"] = [*merged["enum"], None]
    return merged


def _narrowed(kind: Any, marks: Sequence[Any], describe: Describe) -> Schema:
    """A class among the marks stands in for the type."""
    shape = next((mark for mark in marks if isinstance(mark, type)), kind)
    keywords = [mark.keywords for mark in marks if isinstance(mark, Only)]
    schema = reduce(laid_over, keywords, _of(shape, describe))
    if names := schema.pop("keys", None):
        schema["properties"] = {name: schema["properties"][name] for name in names}
    return schema


def _of(kind: Any, describe: Describe) -> Schema:
    origin = get_origin(kind)
    parts = get_args(kind)
    if origin is Annotated:
        return _narrowed(parts[0], parts[1:], describe)
    if origin is NotRequired:
        return _of(parts[0], describe)
    if origin in (Union, UnionType):
        return _union([_of(part, describe) for part in parts])
    if origin in (Sequence, tuple):
        return {"type": "array", "items": _of(parts[0], describe)}
    if origin is Mapping:
        return {"type": "object", "additionalProperties": _of(parts[1], describe)}
    if is_dataclass(kind) or is_typeddict(kind):
        return _section(kind, describe)
    return {} if kind is Any else {"type": JSON_TYPES[kind]}


@cache
def config_schema(describe: Describe = lambda section, name: {}) -> Schema:
    schema = _section(Settings, describe)
    by_cohort = {
        name: {"$ref": f"#/properties/{name}"}
        for name, section in schema["properties"].items()
        if section.pop("byCohort", False)
    }
    cohort = {"type": "object", "additionalProperties": False, "properties": by_cohort}
    return schema | {"$defs": {"cohort": cohort}}


def means_null(value: Any, schema: Schema) -> bool:
    """`--config` hands null over as text."""
    return isinstance(value, str) and value in ("null", "None") and "null" in schema.get("type", "")


def rewritten(config: Any, change: Callable[[str, Any, Schema], Any]) -> Any:
    """Pass each value through `change`, with its dotted key and its schema. The inner ones go first."""
    root = config_schema()

    def visit(key: str, value: Any, schema: Schema) -> Any:
        if "$ref" in schema:
            schema = reduce(dict.__getitem__, schema["$ref"].split("/")[1:], root)
        if isinstance(value, Mapping):
            known = schema.get("properties", {})
            other = schema.get("additionalProperties") or {}
            value = {
                str(name): visit(f"{key}.{name}", item, known.get(name, other))
                for name, item in value.items()
            }
        elif isinstance(value, list | tuple):
            value = [visit(key, item, schema.get("items", {})) for item in value]
        return change(key.removeprefix("."), value, schema)

    return visit("", config, root)
