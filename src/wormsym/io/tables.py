"""Tidy TSV and GraphML, for people and other programs."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.core.recording import Recording
from wormsym.io.containers.cells import FORMULA_STARTS, is_number
from wormsym.io.files import PathLike, atomic


class _Table(NamedTuple):
    """Cells that are still numbers and texts. The rows can be gone through once."""

    header: Sequence[str]
    rows: Iterable[Sequence[Any]]


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}" if value == value else "NaN"
    if isinstance(value, str):
        # A spreadsheet would run such a name as a formula; our readers drop the apostrophe.
        return f"'{value}" if value.startswith(FORMULA_STARTS) and not is_number(value) else value
    return "NaN" if value is None else str(value)


def format_tsv(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cells(column: Any) -> Iterator[Any]:
    """Yield a column's values; those of an array of numbers become Python's a block at a time."""
    if isinstance(column, np.ndarray) and column.dtype in (np.float64, np.int64, np.int32):
        for start in range(0, len(column), 4096):
            yield from column[start : start + 4096].tolist()
    else:
        yield from column


def _by_rows(table: Any, origin: str | None = None) -> _Table:
    header = list(table)
    label = [origin] if origin else []
    rows = zip(*(_cells(table[column]) for column in header), strict=True)
    return _Table(header + ["data"] * len(label), ([*row, *label] for row in rows))


def format_columns(table: Any, origin: str | None = None) -> str:
    """Format a DataFrame or a mapping of columns; an origin goes into every row as `data`."""
    return format_tsv(*_by_rows(table, origin))


def _run_table(run: Recording) -> _Table:
    """Return a simulated run's table. Its neurons may be called as its other columns are."""
    assert run.time_s is not None
    frames = zip(run.time_s.tolist(), run.traces, strict=True)
    rows = ([time, *voltages.tolist(), "simulated"] for time, voltages in frames)
    return _Table(["time_s", *run.names, "data"], rows)


def write_graphml(path: PathLike, network: Network, fibers: Partition, origin: str) -> None:
    import networkx as nx

    graph = nx.DiGraph(data=origin)
    for name, label in zip(network.names, fibers.labels_of(network.names).tolist(), strict=True):
        graph.add_node(name, fiber=label + 1)
    graph.add_weighted_edges_from(network.edges())
    with atomic(path) as temporary:
        nx.write_graphml_xml(graph, temporary)


def edge_table(network: Network) -> dict[str, list[Any]]:
    edges = network.edges()
    header = ("source", "target", "weight")
    return {name: [edge[k] for edge in edges] for k, name in enumerate(header)}


def partition_table(partitions: Mapping[str, Partition]) -> dict[str, list[Any]]:
    """Return the column `neuron`, and for each partition a column of groups numbered from 1."""
    names = next(iter(partitions.values())).names
    columns = {key: (item.labels_of(names) + 1).tolist() for key, item in partitions.items()}
    return {"neuron": list(names), **columns}


def pair_table(names: Sequence[str], matrices: Mapping[str, Array]) -> dict[str, Any]:
    """Return a row for each pair of neurons, with a column for each symmetric matrix."""
    first, second = np.triu_indices(len(names), 1)
    ends = {
        "first": [names[k] for k in first.tolist()],
        "second": [names[k] for k in second.tolist()],
    }
    return {**ends, **{key: matrix[first, second] for key, matrix in matrices.items()}}
