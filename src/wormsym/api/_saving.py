"""Save a network so that it reads back the same."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.api._wiring import read_network
from wormsym.core.network import Connectome, Network
from wormsym.io.files import PathLike, atomic
from wormsym.io.networks.reading import read_connectome
from wormsym.io.options import ReadOptions
from wormsym.io.tables import _cell

SEPARATORS = {".tsv": "\t", ".csv": ","}


def _contents(wiring: Connectome) -> list[set[object]]:
    return [set(wiring.names), set(wiring.chemical.edges()), set(wiring.gap.edges())]


def _write_table(network: Network, path: Path, separator: str) -> None:
    import pandas as pd

    edges = network.to_frame()
    linked = {*edges.source, *edges.target}
    isolated = [name for name in network.names if name not in linked]
    table = pd.concat([edges, pd.DataFrame({"source": isolated, "target": isolated})]).fillna(0)
    table = table.assign(source=table.source.map(_cell), target=table.target.map(_cell))
    table.to_csv(path, sep=separator, index=False)


def write_network(network: Any, path: PathLike) -> None:
    """Save a wiring whole: with its gap junctions, and with its neurons that have no edge.

    A table has the rows of `Network.to_frame`, and one of weight 0 from each such neuron to itself.

    Args:
        network: The wiring, in any form that `read_network` takes.
        path: A file that ends in `.tsv`, `.csv` or `.graphml`.

    Examples:
        >>> ws.write_network(ws.read_network("varshney").ablate("AVA"), "lesioned.tsv")
        >>> len(ws.read_network("lesioned.tsv"))
        277
    """
    import networkx as nx

    path = Path(path)
    if path.suffix not in (*SEPARATORS, ".graphml"):
        raise InputError(f"{path}: a network's file must end in .tsv, .csv or .graphml")
    network = read_network(network)
    expected = _contents(network.connectome())
    with atomic(path) as temporary:
        if path.suffix in SEPARATORS:
            _write_table(network, temporary, SEPARATORS[path.suffix])
        else:
            nx.write_graphml_xml(network.to_networkx(), temporary)
        saved = None
        with suppress(InputError):
            options = ReadOptions(keep_non_neurons=True)
            saved = _contents(read_connectome(temporary, options, Notes(quiet=True)))
        if saved != expected:
            raise InputError(f"{path}: a name would not read back as it is; rename that neuron")
