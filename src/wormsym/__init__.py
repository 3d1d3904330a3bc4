"""How the wiring of C. elegans explains its activity.

Each name is imported when it is first used; `__init__.pyi` lists them, for editors too.
"""

import re
from importlib import import_module
from pathlib import Path

from wormsym import _moved
from wormsym.version import __version__ as __version__

_moved.install()

_STUB = Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8")
_MODULES = {name: module for module, name in re.findall(r"from (\S+) import ([A-Za-z]\w*)", _STUB)}
__all__ = [*sorted(_MODULES), "__version__"]


def __getattr__(name: str) -> object:
    if f"wormsym.{name}" in _moved.MOVED:
        return import_module(f"wormsym.{name}")
    if name not in _MODULES:
        raise AttributeError(f"module 'wormsym' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
