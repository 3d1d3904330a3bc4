"""Read wiring from any supported file."""

import re
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

from scipy import sparse

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.core.network import Connectome, Network
from wormsym.io._checks import check_names
from wormsym.io.containers.columns import read_arrow, read_plain_text
from wormsym.io.containers.formats import TEXT, _start, format_of, unpacked
from wormsym.io.containers.grid import read_grid
from wormsym.io.files import PIPELINE, PathLike
from wormsym.io.names import BUNDLED_CONNECTOMES, BUNDLED_RELATIONS, _check_wiring_name, is_bundled
from wormsym.io.networks.arrays import read_array_network, read_matrix_market
from wormsym.io.networks.graphml import read_graphml
from wormsym.io.networks.graphs import _read_edges_with_dicts, read_gml, read_json_network
from wormsym.io.networks.matrices import read_matrix
from wormsym.io.networks.pajek import read_pajek
from wormsym.io.networks.tables import _columns_wiring as columns_wiring
from wormsym.io.networks.tables import read_edge_list, read_edge_table
from wormsym.io.networks.wiring import Wiring, _speaks_of_gap_junctions, to_connectome
from wormsym.io.options import ReadOptions

# Cook's weights are EM sections. These are the geometric means of its weight over Varshney's count,
# on the synapses and on the gap junctions that both have.
_COOK_SECTIONS = (2.19, 2.74)
_NETWORK_DETOUR = (
    "This file gets no options here: read it with them by `ws.read_network`, and give what "
    "`ws.write_network` saves"
)


def _read_table(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    if (kind := format_of(path)) in ("Parquet", "Feather"):
        return columns_wiring(read_arrow(path, kind), options, notes)
    if with_dicts := re.match(rb"[^{\n]+([ \t,;])\{('.*)?\}\r?\n", _start(path)):
        return _read_edges_with_dicts(path, with_dicts[1].decode(), options, notes)
    may_be_plain = kind == TEXT and not options.decimal
    if may_be_plain and (plain := read_plain_text(path, options.encoding)):
        return read_edge_table(plain, options, notes)
    grid = read_grid(path, options, notes)
    return read_matrix(grid, notes, options) or read_edge_list(grid, notes, options)


def _read_arrays(path: Path, options: ReadOptions, notes: Notes, kind: str) -> Wiring:
    return read_array_network(path, kind, options, notes)


READERS: dict[str, Callable[[Path, ReadOptions, Notes], Wiring]] = {
    **dict.fromkeys((TEXT, "spreadsheet", "Parquet", "Feather"), _read_table),
    "GraphML": read_graphml,
    "GML": read_gml,
    "Pajek": read_pajek,
    "JSON": read_json_network,
    "Matrix Market": read_matrix_market,
    **{kind: partial(_read_arrays, kind=kind) for kind in ("MATLAB", "NumPy", "HDF5")},
}


def _summary(connectome: Connectome, direction: str) -> str:
    chemical = connectome.chemical
    gap = connectome.gap
    both = connectome.combined().adjacency
    wired = int((both.sum(axis=0) + both.sum(axis=1) > 0).sum())
    parts = [f"{len(chemical):,} neurons" + f" ({wired:,} with an edge)" * (wired < len(chemical))]
    if chemical.edge_count or not gap.edge_count:
        edges = chemical.edge_count
        parts.append(f"{edges:,} edges with a total weight of {chemical.adjacency.sum():z,.10g}")
    if gap.edge_count:
        parts.append(f"{gap.edge_count // 2:,} gap junctions")
    summary = f"{', '.join(parts)}; {direction}"
    if connectome._weight_units != _COOK_SECTIONS:
        return summary
    per_synapse, per_junction = _COOK_SECTIONS
    return f"{summary}; the weights are EM sections, about {per_synapse} to a synapse and {per_junction} to a junction"


def _wiring_file(path: PathLike) -> PathLike:
    """Return the file itself, or that of a bundled wiring's name."""
    _check_wiring_name(str(path))
    return PIPELINE / f"resources/{path}.tsv" if is_bundled(path) else path


def _bundled_name(path: PathLike) -> str | None:
    """Return the name of the bundled wiring that this file is."""
    file = Path(path).resolve()
    is_listed = file.stem in (*BUNDLED_CONNECTOMES, *BUNDLED_RELATIONS)
    return file.stem if is_listed and file == PIPELINE / f"resources/{file.stem}.tsv" else None


def read_connectome(
    path: PathLike,
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    undirected: bool = False,
) -> Connectome:
    """Read a file, or a bundled wiring by its name, with the neurons sorted by name.

    Edges without a type count as chemical. `undirected` lets each of them run both ways.
    """
    options = options or ReadOptions()
    notes = notes or Notes()
    undirected = undirected or options.undirected
    path = _wiring_file(path)
    bundled = _bundled_name(path)
    start = len(notes.entries)
    with unpacked(path, notes) as file:
        if (kind := format_of(file)) not in READERS:
            raise InputError(f"{file}: a file in the format {kind} holds recordings, not a network")
        wiring = READERS[kind](file, options, notes)
        check_names(wiring.names, file)
        connectome = to_connectome(wiring, file, notes, options)
        is_typed = wiring.typed or options.type or connectome.gap.edge_count
        if not is_typed and _speaks_of_gap_junctions(file.stem):
            reason = "it speaks of gap junctions, but the edges count as synapses; or set `type` to electrical"
            notes.add(file, "the file's name", "warning", reason)
    if bundled == "cook":
        connectome = replace(connectome, _weight_units=_COOK_SECTIONS)
    if undirected:
        connectome = connectome._undirected()
    if undirected or wiring.direction == "undirected":
        pairs = sparse.triu(connectome.combined().adjacency).nnz
        wiring.direction = f"undirected, so the edges join {pairs:,} pairs"
    is_read_otherwise = options.source or options.target or options.weight or options.type
    is_clean = bundled and len(notes.entries) == start and not is_read_otherwise
    with notes._summed(shown=False) if is_clean else nullcontext():
        notes.say(path, _summary(connectome, wiring.direction), start, wiring.names)
    return connectome


def _read_further(path: PathLike, undirected: bool = False) -> Connectome:
    """Read a wiring other than the one that the options are for."""
    return read_connectome(path, None, Notes(_detour=_NETWORK_DETOUR), undirected)


def read_network(
    path: PathLike,
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    undirected: bool = False,
) -> Network:
    """Read wiring as one network, in which synapses and gap junctions add up and can be told apart."""
    return read_connectome(path, options, notes, undirected).combined()
