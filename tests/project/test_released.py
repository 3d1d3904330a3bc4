"""What the last release offered still stands. Run in a release, this file prints its record."""

import ast
import gzip
import inspect
import json
import pkgutil
from importlib import import_module

import wormsym
from wormsym.cli import _parser
from wormsym.io.files import PIPELINE
from wormsym.settings._resolution import resolve


def signature(function):
    """Return the parameters in order; `?` marks one with a default, and `*` one that needs its name."""
    return [
        own.name + "*" * (own.kind == own.KEYWORD_ONLY) + "?" * (own.default is not own.empty)
        for own in inspect.signature(function).parameters.values()
        if own.kind != own.VAR_KEYWORD
    ]


def offered(module):
    for name, value in vars(module).items():
        if name.startswith("_") or getattr(value, "__module__", None) != module.__name__:
            continue
        yield name, value
        for member, own in vars(value).items() if inspect.isclass(value) else ():
            if not member.startswith("_"):
                yield f"{name}.{member}", getattr(value, member, own)


def constants(module):
    """Return the public names that a module assigns."""
    body = ast.parse(inspect.getsource(module)).body
    assignments = [node for node in body if isinstance(node, ast.Assign | ast.AnnAssign)]
    return sorted(
        node.id
        for assignment in assignments
        for target in getattr(assignment, "targets", None) or [assignment.target]
        for node in ast.walk(target)
        if isinstance(node, ast.Name) and not node.id.startswith("_")
    )


def parameters(value):
    plain = callable(value) and not (inspect.isclass(value) and issubclass(value, Exception | str))
    return signature(getattr(value, "py_func", value)) if plain else []


def flags():
    commands = _parser()._subparsers._group_actions[0].choices
    return [
        f"{name} {flag}" for name, own in commands.items() for flag in own._option_string_actions
    ]


def keys(config, prefix=""):
    for key, value in config.items():
        yield prefix + key
        yield from keys(value, f"{prefix}{key}.") if isinstance(value, dict) else ()


def released():
    return json.loads(gzip.decompress((PIPELINE / "tests/data/released.json.gz").read_bytes()))


def test_released_names_keep_their_arguments():
    broken = []
    for module, names in released()["names"].items():
        for name, old in names.items():
            value = import_module(module)
            for part in name.split("."):
                is_field = part in getattr(value, "__dataclass_fields__", {})
                value = ... if is_field else getattr(value, part, None)
            new = [] if value is None else parameters(value)
            ordered = [[own.rstrip("?") for own in each if "*" not in own] for each in (old, new)]
            kept = all(own in new or f"{own}?" in new for own in old)
            needed = {own.rstrip("*") for own in new if not own.endswith("?")} - {
                own.rstrip("*") for own in old
            }
            if value is None or not kept or needed or ordered[1][: len(ordered[0])] != ordered[0]:
                broken.append(f"{module}.{name}: {old} -> {new}")
    assert not broken


def test_released_constants_still_import():
    missing = [
        f"{module}.{name}"
        for module, names in released()["constants"].items()
        for name in names
        if not hasattr(import_module(module), name)
    ]
    assert not missing


def test_released_flags_and_config_keys_stand():
    assert set(released()["flags"]) <= set(flags())
    assert set(released()["keys"]) <= set(keys(resolve({})))


def test_released_result_paths_are_still_written(smoke):
    assert [path for path in released()["paths"] if not (smoke[0] / path).exists()] == []


if __name__ == "__main__":
    modules = [
        own.name
        for own in pkgutil.walk_packages(wormsym.__path__, "wormsym.")
        if "__main__" not in own.name
    ]
    paths = [path.relative_to(PIPELINE).as_posix() for path in PIPELINE.glob("results/**/*.*")]
    # These depend on third-party data or on the run's size.
    varying = {"avila", "dag", "published", "third-party", "chunks", "logs", "README.md"}
    record = {
        "names": {
            own: {name: parameters(value) for name, value in offered(import_module(own))}
            for own in modules
        },
        "constants": {name: constants(import_module(name)) for name in modules},
        "flags": flags(),
        "keys": list(keys(resolve({}))),
        "paths": sorted(path for path in paths if not varying & set(path.split("/"))),
    }
    print(json.dumps(record, indent=0))
