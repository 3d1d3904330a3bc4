"""The record of all that the releases have promised, in `tests/data/released.json.gz`.

To add a release, make a default run in a clean clone of it. Then run this file from the checkout
that keeps the record, with the clone's Python:

    PYTHONPATH=tests CLONE/.venv/bin/python tests/project/releases.py
"""

import gzip
import inspect
import json
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from public_names import FIELD, members, public_modules, public_names
from workflows import snakemake

import wormsym
from wormsym.cli import _parser
from wormsym.io.files import PIPELINE
from wormsym.settings._resolution import resolve

RECORD = Path(__file__).parents[1] / "data/released.json.gz"


def read_record():
    return json.loads(gzip.decompress(RECORD.read_bytes()))


def parameters(value):
    """Return the parameters in order; `?` marks one with a default, and `*` one that needs its name."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception | str)):
        return []
    return [
        parameter.name
        + "*" * (parameter.kind == parameter.KEYWORD_ONLY)
        + "?" * (parameter.default is not parameter.empty)
        for parameter in inspect.signature(getattr(value, "py_func", value)).parameters.values()
        if parameter.kind != parameter.VAR_KEYWORD
    ]


def accepts_old_calls(old, new):
    """Tell whether every call that fits the `old` parameters fits the `new` ones."""
    all_kept = all(parameter in new or f"{parameter}?" in new for parameter in old)
    required = {parameter.rstrip("*") for parameter in new if not parameter.endswith("?")}
    newly_required = required - {parameter.rstrip("*") for parameter in old}
    old_order = [parameter.rstrip("?") for parameter in old if "*" not in parameter]
    new_order = [parameter.rstrip("?") for parameter in new if "*" not in parameter]
    return all_kept and not newly_required and new_order[: len(old_order)] == old_order


def look_up(module, name):
    """Return a module's function or class, or a `Class.member`, or raise an AttributeError."""
    outer, _, member = name.partition(".")
    value = getattr(import_module(module), outer)
    if not member:
        return value
    return FIELD if members(value).get(member) is FIELD else getattr(value, member)


def broken_names(record):
    """Describe each recorded name that is gone, or that no longer accepts its old calls."""
    broken = []
    for module, names in record["names"].items():
        for name, old in names.items():
            try:
                new = parameters(look_up(module, name))
            except AttributeError:
                broken.append(f"{module}.{name} is gone")
                continue
            if not accepts_old_calls(old, new):
                broken.append(f"{module}.{name}: {old} -> {new}")
    return broken


def flags():
    commands = _parser()._subparsers._group_actions[0].choices
    return [
        f"{command} {flag}"
        for command, parser in commands.items()
        for flag in parser._option_string_actions
    ]


def keys(config, prefix=""):
    for key, value in config.items():
        yield prefix + key
        yield from keys(value, f"{prefix}{key}.") if isinstance(value, dict) else ()


def rules(folder):
    listing = snakemake(folder, "--list-rules").stdout
    # A rule's line is its name, and its docstring in brackets if it has one.
    return re.findall(r"^(\w+)(?: \(.*)?$", listing, re.MULTILINE)


def result_paths(folder):
    """Return the files of the default run that an offline smoke run would also make.

    The others depend on third-party data or on the run's size.
    """
    summary = snakemake(folder, "--summary").stdout
    planned = re.findall(r"^(results/[^\t]+)\t", summary, re.MULTILINE)
    return [path for path in planned if (PIPELINE / path).exists()]


def describe_release(record, folder):
    """Return what the installed wormsym offers. Snakemake plans in the empty `folder`."""
    names = {}
    constants = {}
    for module in public_modules(wormsym):
        offered = list(public_names(module, record["names"].get(module.__name__, ())))
        names[module.__name__] = {
            item.name: parameters(item.value) for item in offered if not item.is_constant
        }
        constants[module.__name__] = [item.name for item in offered if item.is_constant]
    return {
        "names": names,
        "constants": constants,
        "flags": flags(),
        "keys": list(keys(resolve({}))),
        "paths": result_paths(folder),
        "rules": rules(folder),
    }


def merged(record, release):
    """Return all that either promises. A name in both has the parameters of the release."""
    result = {"names": dict(record["names"]), "constants": dict(record["constants"])}
    for module, names in release["names"].items():
        result["names"][module] = record["names"].get(module, {}) | names
    for module, constants in release["constants"].items():
        result["constants"][module] = sorted({*record["constants"].get(module, ()), *constants})
    for kind in ("flags", "keys", "paths", "rules"):
        result[kind] = sorted({*record.get(kind, ()), *release[kind]})
    return result


def count(entries):
    return sum(map(len, entries.values())) if isinstance(entries, dict) else len(entries)


def add_release():
    if not (PIPELINE / "results/report.html").exists():
        sys.exit(f"error: {PIPELINE} has no finished default run to take the result paths from")
    record = read_record()
    # The release's parameters replace the recorded ones, so they must promise no less.
    if broken := broken_names(record):
        sys.exit("\n".join(["error: this release breaks earlier promises:", *broken]))
    with tempfile.TemporaryDirectory() as folder:
        extended = merged(record, describe_release(record, folder))
    text = json.dumps(extended, indent=0, sort_keys=True)
    RECORD.write_bytes(gzip.compress(text.encode(), mtime=0))
    for kind, entries in extended.items():
        print(f"{kind}: {count(record.get(kind, ()))} -> {count(entries)}")


if __name__ == "__main__":
    add_release()
