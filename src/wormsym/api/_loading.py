"""Open a result without being told its kind."""

import json
from importlib import import_module
from typing import Any

import pandas as pd

from wormsym._support.errors import InputError
from wormsym.api._wiring import read_network
from wormsym.core._stages import DATA, STAGES
from wormsym.io import store
from wormsym.io.containers.source import existing
from wormsym.io.files import PathLike

# The module of each stored kind. A file names only its kind, so it cannot choose what is imported.
MODULES = {
    kind: module
    for stage in (DATA, *STAGES)
    for module, kinds in stage.kinds.items()
    for kind in kinds
}
NAME_COLUMNS = (
    "neuron",
    "source",
    "target",
    "first",
    "second",
    "animal",
    "removed",
    "path",
    "path_removed",
)


def load(path: PathLike) -> Any:
    """Open any file under `results/`: HDF5 as the object that was stored, and TSV as a DataFrame.

    Args:
        path: The file.

    Examples:
        >>> ws.load(results / "flow/network.h5")
        Network of 279 neurons and 2,990 edges
    """
    file = existing(path, None)
    if file.suffix == ".tsv":
        names = dict.fromkeys(NAME_COLUMNS, str)
        return pd.read_csv(file, sep="\t", keep_default_na=False, na_values=["NaN"], dtype=names)
    if file.suffix == ".json":
        return json.loads(file.read_bytes())
    if file.suffix == ".graphml":
        return read_network(file)
    if (kind := store.kind_of(file)) == "DataFrame":
        return store.load(file, pd.DataFrame)
    if kind not in MODULES:
        raise InputError(f"{path}: holds a {kind}, which this wormsym does not know; upgrade it")
    return store.load(file, getattr(import_module(f"wormsym.{MODULES[kind]}"), kind))
