"""How the wiring of C. elegans explains its activity.

Each name is imported when it is first used; `__init__.pyi` shows them to editors.
"""

from importlib import import_module

from wormsym.version import __version__ as __version__

_OFFERED = {
    "api.activity": "consensus_clusters read_recordings synchrony_matrix",
    "api.analysis": "analyze",
    "api.loading": "load",
    "api.results": "Analysis Consensus Network Partition Recording Repair SynchronyMatrix",
    "api.wiring": "communities fibers read_network repair_network symmetrize",
    "errors": "InputError WormsymError",
    "readers.options": "ReadOptions",
}
_MODULES = {name: module for module, names in _OFFERED.items() for name in names.split()}
__all__ = [*sorted(_MODULES), "__version__"]


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'wormsym' has no attribute {name!r}")
    return getattr(import_module(f"wormsym.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
