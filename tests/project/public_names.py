"""The public names of a package, and those of them that a manual documents.

A name is public if no part of it starts with an underscore.
"""

import ast
import dataclasses
import inspect
import pkgutil
import re
import symtable
import typing
from importlib import import_module
from itertools import pairwise

# Stands for the value of a field, which only an instance has.
FIELD = object()


@dataclasses.dataclass(frozen=True)
class PublicName:
    """`name` within `module`, as users spell it. `definition` is the dotted name at its source."""

    module: str
    name: str
    definition: str
    value: object
    is_constant: bool = False

    @property
    def dotted(self):
        return f"{self.module}.{self.name}"


def is_public(dotted):
    return not any(part.startswith("_") for part in dotted.split("."))


def is_function_or_class_of(package, value):
    """An alias, such as `Sequence[Network]` or `np.float32`, is a constant instead."""
    unwrapped = inspect.unwrap(value)
    if not (inspect.isfunction(unwrapped) or inspect.isclass(unwrapped)):
        return False
    return package_of(value.__module__) == package


def package_of(dotted):
    return dotted.partition(".")[0]


def definition_of(value):
    return f"{value.__module__}.{value.__qualname__}"


def public_modules(package):
    yield package
    for child in pkgutil.iter_modules(getattr(package, "__path__", [])):
        if is_public(child.name):
            yield from public_modules(import_module(f"{package.__name__}.{child.name}"))


def bases_in_package(cls):
    package = package_of(cls.__module__)
    return [base for base in cls.__mro__ if package_of(base.__module__) == package]


def members(cls):
    """Return a class's public members by name, with those that it inherits within its package."""
    fields = getattr(cls, "__dataclass_fields__", {})
    names = [
        name
        for base in bases_in_package(cls)
        for name in (*vars(base), *inspect.get_annotations(base))
    ]
    return {
        name: FIELD if name in fields else getattr(cls, name, FIELD)
        for name in names
        if is_public(name)
    }


def offered_by(module):
    """Return what a module defines or lists in `__all__`. What it merely imports is no offer."""
    symbols = symtable.symtable(inspect.getsource(module), module.__name__, "exec").get_symbols()
    defined = {symbol.get_name() for symbol in symbols if symbol.is_assigned()}
    return defined | set(getattr(module, "__all__", ()))


def public_names(module, released=()):
    """Yield a module's public names. A `released` one counts even if the module now imports it."""
    for name in sorted(offered_by(module) | set(released)):
        if not is_public(name) or not hasattr(module, name):
            continue
        value = getattr(module, name)
        if not is_function_or_class_of(package_of(module.__name__), value):
            definition = f"{module.__name__}.{name}"
            yield PublicName(module.__name__, name, definition, value, is_constant=True)
            continue
        definition = definition_of(value)
        yield PublicName(module.__name__, name, definition, value)
        for member, content in members(value).items() if inspect.isclass(value) else ():
            yield PublicName(module.__name__, f"{name}.{member}", f"{definition}.{member}", content)


def is_text(statement):
    is_constant = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_constant and isinstance(statement.value.value, str)


def with_docstring(body):
    """Yield the names in a module's or a class's body that have a docstring, and their members.

    That of a field or a constant is a string on the next line.
    """
    for statement, following in pairwise([*body, None]):
        if isinstance(statement, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(statement):
            yield statement.name
            if isinstance(statement, ast.ClassDef):
                yield from (f"{statement.name}.{name}" for name in with_docstring(statement.body))
        elif isinstance(statement, ast.Assign) and is_text(following):
            yield from map(ast.unparse, statement.targets)
        elif isinstance(statement, ast.AnnAssign) and is_text(following):
            yield ast.unparse(statement.target)


def shown_by_directive(dotted):
    """Yield the definitions that the line `::: dotted` puts in the manual."""
    yield dotted
    value = pkgutil.resolve_name(dotted)
    if inspect.ismodule(value):
        body = ast.parse(inspect.getsource(value)).body
        yield from (f"{dotted}.{name}" for name in with_docstring(body))
    elif inspect.isclass(value):
        for base in bases_in_package(value):
            (statement,) = ast.parse(inspect.getsource(base)).body
            yield from (f"{definition_of(value)}.{name}" for name in with_docstring(statement.body))


def shown_as_settings(annotation):
    """Yield the dataclasses that a type leads to, and their fields."""
    for argument in typing.get_args(annotation):
        yield from shown_as_settings(argument)
    if dataclasses.is_dataclass(annotation):
        yield definition_of(annotation)
        types = typing.get_type_hints(annotation)
        for field in dataclasses.fields(annotation):
            yield f"{definition_of(annotation)}.{field.name}"
            yield from shown_as_settings(types[field.name])


def documented_names(docs, settings):
    """Return the dotted names that the manual in `docs` documents, given the class of the settings."""
    documented = set(shown_as_settings(settings))
    reference = (docs / "python.md").read_text(encoding="utf-8")
    for dotted in re.findall(r"^::: +(\S+)", reference, re.MULTILINE):
        documented.update(shown_by_directive(dotted))
    for page in docs.rglob("*.md"):
        documented.update(re.findall(r"`(\w+(?:\.\w+)+)`", page.read_text(encoding="utf-8")))
    return documented


def accidental_names(package, record, documented):
    """Return the public names that are neither in the record of releases nor documented."""
    accidental = []
    names = []
    for module in public_modules(package):
        if module.__name__ not in record["names"] and module.__name__ not in documented:
            accidental.append(module.__name__)
        names += public_names(module, record["names"].get(module.__name__, ()))
    # One definition may have several names, and the manual needs only one of them.
    definitions = documented | {name.definition for name in names if name.dotted in documented}
    released = {
        f"{module}.{name}"
        for kind in ("names", "constants")
        for module, module_names in record[kind].items()
        for name in module_names
    }
    for name in names:
        if name.dotted not in released and name.definition not in definitions:
            accidental.append(name.dotted)
    return sorted(accidental)
