"""Open a result without being told its kind."""

import json
from importlib import import_module
from typing import Any

import pandas as pd

from wormsym._support.errors import InputError
from wormsym.api._wiring import read_network
from wormsym.io import store
from wormsym.io.containers.source import existing
from wormsym.io.files import PathLike

# The modules of the stored kinds. A file names only its kind, so it cannot choose what is imported.
KINDS = {
    "core.circuit": "Circuit NeuronTable",
    "dynamics.connectome.impulses": "ImpulseModes Readings",
    "dynamics.neuron.model": "Model",
    "dynamics.connectome.proprioception": "DrivenCycles",
    "dynamics.locomotion.sweeps": "Sweep",
    "dynamics.locomotion.thresholds": "Stability",
    "dynamics.connectome.touch": "TouchResponse",
    "flow.ablation": "Ablations",
    "flow.outliers": "Singles",
    "flow.propagation": "Propagation",
    "flow.roles": "Roles",
    "flow.stability": "Communities",
    "flow.synergy": "Pairs",
    "core.locomotion": "Locomotion",
    "core.network": "Connectome Network",
    "core.partition": "Partition",
    "core.recording": "Cohort Recording",
    "repair.planting": "Planted",
    "repair.problem": "Repair",
    "repair.selection": "BestRepair",
    "repair.setup": "RepairSetup",
    "repair.survey": "Significance Survey",
    "robustness.closed_loop": "ClosedLoop",
    "robustness.cluster_support": "ClusterSupport",
    "robustness.controls": "Controls",
    "inference.pairwise": "Pairwise",
    "inference.prediction.kernels": "WiringKernels",
    "inference.prediction.result": "Prediction",
    "robustness.near_fibers": "FiberChecks",
    "search.cohort": "Search",
    "symmetry.analysis": "Symmetries",
    "synchrony.clusters": "Clusterings",
    "synchrony.consensus": "Consensus",
    "synchrony.matrices": "AnimalSynchrony MeanSynchrony SynchronyMatrix",
    "synchrony.percolation": "FunctionalNetworks",
    "synchrony.triggered": "Activity",
}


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
        names = dict.fromkeys(["neuron", "source", "target", "first", "second", "animal"], str)
        return pd.read_csv(file, sep="\t", keep_default_na=False, na_values=["NaN"], dtype=names)
    if file.suffix == ".json":
        return json.loads(file.read_bytes())
    if file.suffix == ".graphml":
        return read_network(file)
    if (kind := store.kind_of(file)) == "DataFrame":
        return store.load(file, pd.DataFrame)
    module = next((name for name, kinds in KINDS.items() if kind in kinds.split()), None)
    if module is None:
        raise InputError(f"{path}: holds a {kind}, which this wormsym does not know; upgrade it")
    return store.load(file, getattr(import_module(f"wormsym.{module}"), kind))
