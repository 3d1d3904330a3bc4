"""Save a wiring so that it reads back the same."""

from contextlib import suppress
from pathlib import Path

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.core.network import _COUNTS, _UNITS, Connectome
from wormsym.io.files import atomic
from wormsym.io.networks.reading import read_connectome
from wormsym.io.options import ReadOptions
from wormsym.io.tables import _cell

SEPARATORS = {".tsv": "\t", ".csv": ","}


def _contents(wiring: Connectome) -> list[set[object]]:
    return [set(wiring.names), set(wiring.chemical.edges()), set(wiring.gap.edges())]


def save_connectome(wiring: Connectome, path: Path) -> None:
    import networkx as nx
    import pandas as pd

    if path.suffix not in (*SEPARATORS, ".graphml"):
        raise InputError(f"{path}: a network's file must end in .tsv, .csv or .graphml")
    rows = [(*edge, "chemical") for edge in wiring.chemical.edges()]
    rows += [(*edge, "electrical") for edge in wiring.gap.edges()]
    if path.suffix in SEPARATORS:
        linked = {name for row in rows for name in row[:2]}
        rows += [(name, name, 0.0, "chemical") for name in wiring.names if name not in linked]
        rows = [(_cell(source), _cell(target), *rest) for source, target, *rest in rows]  # type: ignore[misc]
    table = pd.DataFrame(rows, columns=["source", "target", "weight", "type"])
    if wiring._weight_units != _COUNTS:
        table = table.assign(**dict(zip(_UNITS, wiring._weight_units, strict=True)))
    with atomic(path) as temporary:
        if path.suffix in SEPARATORS:
            table.to_csv(temporary, sep=SEPARATORS[path.suffix], index=False)
        else:
            graph = nx.from_pandas_edgelist(table, edge_attr=True, create_using=nx.MultiDiGraph)
            graph.add_nodes_from(wiring.names)
            nx.write_graphml_xml(graph, temporary)
        with suppress(InputError):
            saved = read_connectome(temporary, ReadOptions(keep_non_neurons=True), Notes(quiet=True))
            if _contents(saved) == _contents(wiring):
                return
        raise InputError(f"{path}: a name would not read back as it is; rename it, or try .graphml")
