"""The names of earlier releases. Each old module still imports, and gives today's objects."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# From an old package to a new one, the modules that kept their names.
_KEPT_NAMES = [
    ("", "_support.", "arrays errors limits mappings notes progress"),
    ("", "_numerics.", "compiled louvain threads trees vectors"),
    ("", "core.", "circuit information locomotion network partition recording"),
    ("", "io.", "files store tables"),
    ("api.", "api._", "analysis inputs wiring"),
    ("commands.", "cli._", "analyze clusters communities init inspect run symmetrize synchrony"),
    ("dynamics.", "dynamics.neuron.", "batch integrate kernels model stability stimulus"),
    ("dynamics.", "dynamics.locomotion.", "cases sweeps thresholds"),
    ("dynamics.", "dynamics.connectome.", "cycles dmd impulses nulls proprioception touch"),
    ("readers.", "io.", "names options"),
    ("readers.", "io.annotations.", "colorings neurons positions records rules"),
    ("readers.", "io.containers.", "cells columns dialects formats grid jld2 labels"),
    ("readers.", "io.containers.", "sheets source variables"),
    ("readers.", "io.networks.", "graphml wiring"),
    ("readers.", "io.recordings.", "layouts nwb traces"),
    ("readers.wiring_", "io.networks.", "arrays matrices tables"),
    ("readers.trace_", "io.recordings.", "arrays long plain roles tables"),
    ("robustness.", "inference.", "anatomy baselines calibration predictors significance verdict"),
]
# An old module's names are looked up in these modules, in order.
_HOMES = {
    **{old + name: [new + name] for old, new, names in _KEPT_NAMES for name in names.split()},
    "api.activity": ["api._activity", "_retired"],
    "api.loading": ["api._loading", "_retired"],
    "api.results": [
        "api._analysis",
        "core.network",
        "core.recording",
        "synchrony.matrices",
        "_retired",
    ],
    "commands": [],
    "commands.fibers": ["cli._fibers", "steps.single"],
    "commands.repair": ["cli._repair", "steps.single"],
    "moved": ["_moved"],
    "readers": [],
    "readers.edge_headers": ["io.networks.headers"],
    "readers.graphs": ["io.networks.graphs", "io.networks.pajek"],
    "readers.networks": ["io.networks.reading"],
    "readers.recordings": ["io.recordings.reading"],
    "robustness.pairwise": ["inference.pairwise", "synchrony.behaviour"],
    "workflow.settings": ["settings._resolution", "_retired"],
}
MOVED = {f"wormsym.{old}": f"wormsym.{homes[0]}" for old, homes in _HOMES.items() if homes}


class OldNames:
    """An importer. A module that moved whole is the very same module under its old name."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        homes = _HOMES.get(name.removeprefix("wormsym.")) if name.startswith("wormsym.") else None
        if homes is None:
            return None
        return ModuleSpec(name, self, is_package=not homes)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old_name = module.__name__.removeprefix("wormsym.")
        homes = [import_module(f"wormsym.{name}") for name in _HOMES[old_name]]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
            return
        for home in reversed(homes):
            names: dict[str, Any] = vars(home)
            vars(module).update({key: names[key] for key in names if not key.startswith("__")})


def install() -> None:
    if not any(isinstance(finder, OldNames) for finder in sys.meta_path):
        sys.meta_path.append(OldNames())
