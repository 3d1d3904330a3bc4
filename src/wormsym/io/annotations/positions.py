"""Soma positions along the body, from WormAtlas's SQLite file or from a neuron table."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np

from wormsym._support.errors import InputError
from wormsym.core.circuit import NeuronTable
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.containers.source import existing
from wormsym.io.files import PathLike
from wormsym.io.names import canonical


def read_positions(path: PathLike) -> dict[str, float]:
    file = existing(path)
    with open(file, "rb") as stream:
        if stream.read(13) != b"SQLite format":
            table = read_neuron_table(file)
            return dict(zip(table.names, table.position.tolist(), strict=True))
    try:
        address = f"{file.resolve().as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            rows = database.execute("SELECT cell_name, soma_pos FROM cells").fetchall()
    except sqlite3.Error as error:
        cause = f"expected a table cells with cell_name and soma_pos ({error})"
        raise InputError(f"{path}: {cause}") from None
    places: dict[str, float] = {}
    for cell, position in rows:
        if (name := canonical(str(cell))) in places:
            raise InputError(f"{path}: neuron {name} appears twice")
        if position is not None and not (isinstance(position, int | float) and 0 <= position <= 1):
            cause = f"the position of {name} must lie between 0 (head) and 1 (tail)"
            raise InputError(f"{path}: {cause}")
        places[name] = np.nan if position is None else position
    return places


def with_positions(neurons: NeuronTable, path: PathLike) -> NeuronTable:
    """Take every position from the file, so that two scales are never mixed."""
    places = read_positions(path)
    return replace(neurons, position=np.array([places.get(name, np.nan) for name in neurons.names]))
