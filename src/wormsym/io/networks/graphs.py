"""Wiring in graph formats: GML, Pajek and JSON, and any graph once it is a list of edges."""

import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers._frames import json_table, read_json
from wormsym.io.containers.cells import as_text, heading
from wormsym.io.containers.columns import Columns
from wormsym.io.containers.source import parsing, read_text
from wormsym.io.names import are_worm_names, canonical
from wormsym.io.networks.headers import HEADINGS, _roles, edge_columns
from wormsym.io.networks.nodelink import node_link_parts
from wormsym.io.networks.tables import _columns_wiring, read_edge_table
from wormsym.io.networks.wiring import Wiring
from wormsym.io.options import ReadOptions

# An edge's ends, whether it runs both ways, and its attributes.
GraphEdge = tuple[Any, Any, bool, Mapping[str, Any]]
NEMANODE_TYPES = {"0": "chemical", "2": "electrical"}


def graph_wiring(
    path: Path,
    nodes: Mapping[Any, Mapping[str, Any]],
    edges: Iterable[GraphEdge],
    options: ReadOptions,
    notes: Notes,
) -> Wiring:
    """Nodes go by their `name`, or by their `label` if they have only numbers or it names neurons."""
    names = {node: as_text(data.get("name") or node) for node, data in nodes.items()}
    labels = {node: as_text(data.get("label")) for node, data in nodes.items()}
    unnamed = not any(data.get("name") for data in nodes.values())
    are_numbered = all(isinstance(node, int) for node in nodes)
    if unnamed and all(labels.values()) and (are_numbered or are_worm_names(labels.values())):
        names = labels
    uses = Counter(map(canonical, names.values()))
    if twice := [name for name in uses if uses[name] > 1]:
        raise InputError(f"{path}: neuron {twice[0]} appears twice")
    attributes = (key for data in nodes.values() for key, value in data.items() if as_text(value))
    notes._hold(path, "attribute of the nodes", map(str, attributes))
    notes._use(["id", "name", *["label"] * (names == labels)])
    edges = list(edges)
    keys = {key for *_, data in edges for key in data if as_text(data[key])}
    keys -= {key for key in keys if key == "id" or _roles([key]).keys() & {"source", "target"}}
    # An edge without a weight counts 1, and one without a type is chemical.
    defaults = {
        key: default
        for key in sorted(keys)
        for role, default in (("weight", 1), ("type", "chemical"))
        if HEADINGS[role].fullmatch(heading(key)) or key == getattr(options, role)
    }
    records = [
        {"source": names[a], "target": names[b], **defaults}
        | {key: value for key, value in data.items() if key in keys and as_text(value)}
        for a, b, _, data in edges
    ]
    wiring = Wiring()
    if records:
        both_ways = np.array([edge[2] for edge in edges])
        table = Columns.of_records(path, records, "edge")
        wiring = read_edge_table(table, options, notes, both_ways)
    wiring.names.update(uses)
    return wiring


def chosen_graph(path: Path, titles: list[str], options: ReadOptions, notes: Notes) -> int:
    """Return the place of the graph that `graph` names, or numbers from 1. A single one needs no option."""
    numbers = [str(k + 1) for k in range(len(titles))]
    if options.graph is None and len(titles) == 1:
        return 0
    wanted = str(options.graph)
    if titles.count(wanted) != 1 and wanted not in numbers:
        cause = f"holds {len(titles)} graphs ({listing(titles, None)})"
        raise InputError(f"{path}: {cause}. Which one? Set `graph` to its name or number")
    notes.settle(graph=wanted)
    return titles.index(wanted) if titles.count(wanted) == 1 else numbers.index(wanted)


def igraph_parts(graph: Any) -> tuple[dict[Any, dict[str, Any]], list[GraphEdge]]:
    nodes = {node.index: node.attributes() for node in graph.vs}
    both_ways = not graph.is_directed()
    return nodes, [(edge.source, edge.target, both_ways, edge.attributes()) for edge in graph.es]


def read_with_igraph(path: Path, kind: str, text: str) -> Any:
    """igraph takes only a file, and only UTF-8."""
    import igraph

    with tempfile.TemporaryDirectory() as folder, parsing(path, kind), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        Path(folder, "graph").write_text(text + "\n", encoding="utf-8")
        return igraph.Graph.Read(str(Path(folder, "graph")), kind.lower())


def read_gml(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    import html

    text = read_text(path, options.encoding, notes)
    structure = re.sub(r'"[^"]*"|(?m:^\s*#.*)', "", text)
    if (count := len(re.findall(r"\bgraph\s*\[", structure))) > 1:
        cause = f"holds {count} graphs, side by side or nested"
        raise InputError(f"{path}: {cause}; save each in a file of its own")
    nodes, edges = igraph_parts(read_with_igraph(path, "GML", text))
    for index, data in nodes.items():
        node_name = data.get("name") or data.get("label") or data.get("id", index)
        data["name"] = html.unescape(as_text(node_name))
    ends = {end for edge in edges for end in edge[:2]}
    for index in [k for k, data in nodes.items() if data.get("isGroup") == 1 and k not in ends]:
        notes.add(path, nodes.pop(index)["name"], "kept apart", "a group of nodes, not a neuron")
    edges = [
        (a, b, both or data.get("directed") == 0, {**data, "directed": None})
        for a, b, both, data in edges
    ]
    return graph_wiring(path, nodes, edges, options, notes)


def read_json_network(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    """Read a list of edges, as NemaNode has it, or networkx's nodes and links."""
    content = read_json(path, options, notes)
    if isinstance(content, dict) and "nodes" in content and {"links", "edges"} & content.keys():
        return graph_wiring(path, *node_link_parts(path, content, notes), options, notes)
    table = json_table(path, content)
    is_mapping = isinstance(content, dict)
    if not table or (is_mapping and not (options.source or edge_columns(table.first))):
        keys = f"; its keys are {listing(content)}" if is_mapping else ""
        cause = f"holds no list of edges, and no nodes and links{keys}"
        raise InputError(f"{path}: {cause}; save it as one of these")
    has_synapses = not is_mapping and all(isinstance(item.get("syn"), list) for item in content)
    if has_synapses and "typ" in table.first:
        notes._hold(path, "column", table.first)
        notes._use(["typ", "syn"])
        content = [
            {"pre": item.get("pre"), "post": item.get("post"), "synapses": len(item["syn"])}
            | {"type": NEMANODE_TYPES.get(as_text(item.get("typ")), item.get("typ"))}
            for item in content
        ]
        table = Columns.of_records(path, content, "record")
    return _columns_wiring(table, options, notes)


def _read_edges_with_dicts(path: Path, mark: str, options: ReadOptions, notes: Notes) -> Wiring:
    """networkx's `write_edgelist` puts each edge's attributes in a dict."""
    import networkx as nx

    lines = read_text(path, options.encoding, notes).splitlines()
    with parsing(path, "networkx's list of edges"):
        graph = nx.parse_edgelist(lines, None, mark, nx.MultiDiGraph)
    edges = [(a, b, False, data) for a, b, data in graph.edges(data=True)]
    return graph_wiring(path, dict(graph.nodes(data=True)), edges, options, notes)
