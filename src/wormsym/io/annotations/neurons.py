"""The neuron table: class, type, soma position and sign."""

import numpy as np

from wormsym.core.circuit import NeuronTable
from wormsym.io.annotations.records import TRUTH, _grid_records, _plain_table
from wormsym.io.containers.cells import state_label
from wormsym.io.containers.grid import Grid
from wormsym.io.files import PathLike
from wormsym.io.names import canonical

AXES = ("x", "y", "z")


def read_neuron_table(path: PathLike) -> NeuronTable:
    """Read a table with the column `neuron` and any of the others."""
    return _grid_neurons(_plain_table(path))


def _grid_neurons(table: Grid) -> NeuronTable:
    rows = {}
    optional = ["class", "type", "position", "inhibitory", *AXES]
    for grid, index, columns in _grid_records(table, ["neuron"], optional):
        cells = {name: grid.rows[index][k] for name, k in columns.items()}
        name = canonical(cells["neuron"])
        if name in rows:
            raise grid.fail(index, f"neuron {name} appears twice")
        position, *soma = (
            grid.number(index, columns[key]) if key in columns else np.nan
            for key in ("position", *AXES)
        )
        if position < 0 or position > 1:
            raise grid.fail(index, "the position must lie between 0 (head) and 1 (tail)")
        inhibitory = TRUTH.get(state_label(cells.get("inhibitory", "0")).lower())
        if inhibitory is None:
            raise grid.fail(index, "inhibitory must be 0 or 1")
        kind = cells.get("type", "unknown").lower()
        rows[name] = cells.get("class", name), kind, position, inhibitory, soma
    classes, types, places, signs, somas = zip(*rows.values(), strict=True) if rows else ((),) * 5
    placed = None if np.isnan(somas).all() else np.array(somas)
    return NeuronTable(tuple(rows), classes, types, np.array(places), np.array(signs), placed)
