"""The old names of modules that have moved. Each imports as the very same module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    f"wormsym.dynamics.{name}": f"wormsym.dynamics.{folder}.{name}"
    for folder, names in {
        "neuron": "batch integrate kernels model stability stimulus",
        "locomotion": "cases sweeps thresholds",
        "connectome": "cycles dmd impulses nulls proprioception touch",
    }.items()
    for name in names.split()
}


class OldNames:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def install() -> None:
    sys.meta_path.append(OldNames())
