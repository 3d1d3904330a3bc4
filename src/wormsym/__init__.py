"""How the wiring of C. elegans explains its activity.

Each name is imported when it is first used; `__init__.pyi` shows them to editors.
"""

from importlib import import_module

from wormsym import _moved
from wormsym.version import __version__ as __version__

_moved.install()

_OFFERED = {
    "_support.errors": "InputError WormsymError",
    "api._activity": "consensus_clusters read_recordings synchrony_matrix",
    "api._analysis": "Analysis analyze",
    "api._loading": "load",
    "api._wiring": "check_fibers communities fibers read_network repair_network symmetrize",
    "api._prediction": "compare predict",
    "inference.prediction.result": "Prediction",
    "robustness.near_fibers": "FiberChecks",
    "symmetry.near.fibers": "NearFibers",
    "core.network": "Network",
    "core.partition": "Partition",
    "core.recording": "Recording",
    "io.options": "ReadOptions",
    "repair.problem": "Repair",
    "settings": "Settings",
    "synchrony.consensus": "Consensus",
    "core.synchrony": "SynchronyMatrix",
}
_MODULES = {name: module for module, names in _OFFERED.items() for name in names.split()}
__all__ = [*sorted(_MODULES), "__version__"]


def __getattr__(name: str) -> object:
    if f"wormsym.{name}" in _moved.MOVED:
        return import_module(f"wormsym.{name}")
    if name not in _MODULES:
        raise AttributeError(f"module 'wormsym' has no attribute {name!r}")
    return getattr(import_module(f"wormsym.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
