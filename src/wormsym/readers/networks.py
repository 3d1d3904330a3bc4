"""Read wiring from any supported file."""

from pathlib import Path

from wormsym.files import PathLike
from wormsym.network import Connectome, Network
from wormsym.notes import Notes
from wormsym.readers.graphml import read_graphml
from wormsym.readers.grid import read_grid
from wormsym.readers.options import ReadOptions
from wormsym.readers.wiring import to_connectome
from wormsym.readers.wiring_tables import edge_columns, read_edge_list, read_matrix


def read_connectome(
    path: PathLike, options: ReadOptions | None = None, notes: Notes | None = None
) -> Connectome:
    """Read wiring with its neurons sorted by name. Edges without a type count as chemical."""
    path, notes = Path(path), notes or Notes()
    if path.suffix.lower() in {".graphml", ".xml"}:
        return to_connectome(read_graphml(path), path, notes)
    grid = read_grid(path, options or ReadOptions(), notes)
    grid = grid.table(notes, is_header=lambda row: bool(edge_columns(row)))
    return to_connectome(read_matrix(grid, notes) or read_edge_list(grid, notes), path, notes)


def read_network(
    path: PathLike, options: ReadOptions | None = None, notes: Notes | None = None
) -> Network:
    """Read wiring as one network, in which synapses and gap junctions add up."""
    return read_connectome(path, options, notes).combined()
