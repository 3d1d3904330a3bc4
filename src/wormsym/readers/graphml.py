"""Wiring in GraphML."""

import math
from collections import Counter
from pathlib import Path

from wormsym import limits
from wormsym.errors import InputError
from wormsym.readers.cells import heading, is_number
from wormsym.readers.names import canonical
from wormsym.readers.source import existing, parsing
from wormsym.readers.wiring import KINDS, Wiring


def read_graphml(path: Path) -> Wiring:
    import networkx as nx

    with parsing(path, "GraphML"):
        graph = nx.read_graphml(existing(path, limits.TEXT_FILE_BYTES))
    # igraph numbers its nodes and keeps their names in an attribute.
    label = {node: canonical(str(data.get("name", node))) for node, data in graph.nodes(data=True)}
    if twice := [name for name, count in Counter(label.values()).items() if count > 1]:
        raise InputError(f"{path}: neuron {twice[0]} appears twice")
    wiring = Wiring(names=set(label.values()))
    default = graph.graph.get("edge_default", {}).get("weight", 1)
    for a, b, data in graph.edges(data=True):
        place = f"{path}, edge {label[a]} to {label[b]}"
        text = str(data.get("weight", default))
        if not is_number(text) or "," in text or not 0 <= float(text) < math.inf:
            raise InputError(f"{place}: the weight {text} is negative or not a number")
        kind = KINDS.get(heading(str(data.get("type", "chemical"))))
        if kind is None:
            raise InputError(f"{place}: unknown type {data['type']!r}; use chemical or electrical")
        if kind != "skip":
            wiring.add(kind, label[a], label[b], float(text))
            if not graph.is_directed() and a != b:
                wiring.add(kind, label[b], label[a], float(text))
    return wiring
