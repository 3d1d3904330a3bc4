"""Write the files that follow from the declared settings and stages: `python -m docs.tools.declared`."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import yaml

from wormsym.core._allowed import description
from wormsym.core._stages import STAGES
from wormsym.io.files import PIPELINE
from wormsym.settings._schema import Schema, config_schema
from wormsym.settings._validation import cohort_sections, default_config

NOTICE = "Written by `python -m docs.tools.declared` from the declared settings and stages."
CONFIG_OPENING = """\
# Every key at its default. A study's own config needs only the keys that it changes.
# Mappings are merged key by key; a list replaces the default list.
"""
WIDTH = 120
LONGEST_DEFAULT = 60
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
TYPES = {"integer": "whole number", "string": "text", "boolean": "true or false", "object": "keys"}


def describe(section: type, name: str) -> Schema:
    return {"description": description(section, name)}


def chapters() -> dict[str, list[str]]:
    """Return the top-level keys under their headings. Those of no stage come first."""
    by_stage = {stage.name: list(stage.settings) for stage in STAGES}
    of_stages = {key for keys in by_stage.values() for key in keys}
    return {"general": [key for key in default_config() if key not in of_stages], **by_stage}


def as_yaml(value: Any, in_line: bool | None = None, width: int = WIDTH - 20) -> str:
    plain = json.loads(json.dumps(value))
    style = {"default_flow_style": in_line, "sort_keys": False, "allow_unicode": True}
    return yaml.dump(plain, width=width, **style).removesuffix("...\n").rstrip()


def one_line(value: Any) -> str:
    return as_yaml(value, in_line=True, width=10**6)


def in_lines(key: str, value: Any) -> str:
    if "{" in one_line(value):
        return as_yaml({key: value})
    return f"{key}: {as_yaml(value, in_line=True)}"


def is_section(value: Any, schema: Schema) -> bool:
    """A range is one value, although it has keys."""
    return isinstance(value, Mapping) and "properties" in schema and "required" not in schema


def commented(key: str, value: Any, schema: Schema, indent: str = "") -> Iterator[str]:
    text = schema["description"]
    entry = f"{indent}{key}:" if is_section(value, schema) else f"{indent}{key}: {one_line(value)}"
    if len(line := f"{entry} # {text}") <= WIDTH:
        yield line
    else:
        mark = f"{indent}# "
        yield from textwrap.wrap(text, WIDTH, initial_indent=mark, subsequent_indent=mark)
        yield entry if len(entry) <= WIDTH else textwrap.indent(in_lines(key, value), indent)
    if is_section(value, schema):
        for name, inner in schema["properties"].items():
            yield from commented(name, value[name], inner, f"{indent}  ")


def config_file() -> str:
    schemas = config_schema(describe)["properties"]
    paragraphs = [CONFIG_OPENING.rstrip()]
    for heading, keys in chapters().items():
        paragraphs.append(f"# ---- {heading} ----")
        paragraphs += [
            "\n".join(commented(key, default_config()[key], schemas[key])) for key in keys
        ]
    return "\n\n".join(paragraphs) + "\n"


def with_defaults(schema: Schema, value: Any) -> Schema:
    if not is_section(value, schema):
        return schema | {"default": value}
    keys = schema["properties"].items()
    return schema | {"properties": {key: with_defaults(inner, value[key]) for key, inner in keys}}


def schema_file() -> str:
    schema = with_defaults(config_schema(describe), default_config())
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return f"# {NOTICE}\n{as_yaml(dialect | schema)}\n"


def allowed_of_type(kind: str, schema: Schema) -> str:
    if kind == "array":
        least = f" {schema['minItems']}" if "minItems" in schema else ""
        size = f"{least} or more" if least and "maxItems" not in schema else least
        return f"list of{size} ({allowed(schema['items'])})"
    if kind in ("integer", "number"):
        bounds = [f"{sign} {schema[word]:,}" for word, sign in BOUNDS.items() if word in schema]
        return f"{TYPES.get(kind, kind)} {' and '.join(bounds)}".rstrip()
    if kind != "string":
        return TYPES.get(kind, kind)
    words = schema.get("enum") or schema.get("pattern", "").strip("^($)").split("|")
    if "enum" in schema or all(word.isalpha() for word in words):
        return code_list(word for word in words if word)
    return str(schema.get("format", "text")).replace("-", " ")


def allowed(schema: Schema) -> str:
    kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    return " or ".join(allowed_of_type(kind, schema) for kind in kinds)


def rows(key: str, schema: Schema, is_required: bool = False) -> Iterator[str]:
    """Yield a key's row, and those of the keys inside it. `[]` stands for each item of a list."""
    default = f"`{one_line(schema['default'])}`" if "default" in schema else ""
    if len(default) > LONGEST_DEFAULT:
        default = "see `config.yaml`"
    yield f"| `{key}` | {schema['description']} | {'required' if is_required else default} | {allowed(schema)} |"
    holders = {
        f"{key}.": schema,
        f"{key}[].": schema.get("items", {}),
        f"{key}.NAME.": schema.get("additionalProperties") or {},
    }
    for prefix, holder in holders.items():
        for name, inner in holder.get("properties", {}).items():
            is_needed = name in holder.get("required", []) and "default" not in holder
            yield from rows(prefix + name, inner, is_needed)


def code_list(names: Any) -> str:
    return ", ".join(f"`{name}`" for name in names)


def settings_page() -> str:
    schemas = with_defaults(config_schema(describe), default_config())["properties"]
    lines = [
        "# Every stage and setting",
        "",
        "Each stage is a target, as in `snakemake --cores 2 repair`. It also builds what it needs of earlier stages.",
        "[Configuration](configuration.md) says how to change a setting.",
        "",
        "| Stage | Its question | It needs | Its settings |",
        "| --- | --- | --- | --- |",
        *(
            f"| [`{stage.name}`](#{stage.name}) | {stage.title} | {stage.needs} | {code_list(stage.settings)} |"
            for stage in STAGES
        ),
        "",
        f"`cohorts.NAME` takes these sections: {code_list(cohort_sections())}.",
        "So does `whole_brain`, where `stages` and `reading` have no effect.",
    ]
    for heading, keys in chapters().items():
        lines += ["", f"## {heading.capitalize()}", ""]
        lines += ["| Key | Meaning | Default | Allowed |", "| --- | --- | --- | --- |"]
        lines += [row for key in keys for row in rows(key, schemas[key])]
    return "\n".join([*lines, "", f"<!-- {NOTICE} -->", ""])


FILES = {
    "config/config.yaml": config_file,
    "workflow/schemas/config.schema.yaml": schema_file,
    "docs/settings.md": settings_page,
}

if __name__ == "__main__":
    for name, content in FILES.items():
        (PIPELINE / name).write_text(content(), encoding="utf-8")
