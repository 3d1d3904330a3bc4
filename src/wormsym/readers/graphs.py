"""Wiring in graph formats: GML, Pajek and JSON, and any graph once it is a list of edges."""

import json
import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wormsym.errors import InputError, listing
from wormsym.notes import Notes
from wormsym.readers.cells import as_text, heading
from wormsym.readers.columns import Columns
from wormsym.readers.edge_headers import HEADINGS
from wormsym.readers.names import are_worm_names, canonical
from wormsym.readers.options import ReadOptions
from wormsym.readers.source import parsing, read_text
from wormsym.readers.wiring import Wiring
from wormsym.readers.wiring_tables import read_edge_table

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
    if (
        unnamed
        and all(labels.values())
        and (all(isinstance(node, int) for node in nodes) or are_worm_names(labels.values()))
    ):
        names = labels
    if twice := [
        name for name, count in Counter(map(canonical, names.values())).items() if count > 1
    ]:
        raise InputError(f"{path}: neuron {twice[0]} appears twice")
    edges = list(edges)
    known = [
        {key: value for key, value in data.items() if as_text(value) and key != "id"}
        for *_, data in edges
    ]
    # An edge without a weight counts 1, and one without a type is chemical.
    defaults = {
        key: default
        for key in {key for data in known for key in data}
        for role, default in (("weight", 1), ("type", "chemical"))
        if HEADINGS[role].fullmatch(heading(key)) or key == getattr(options, role)
    }
    records = [
        {"source": names[a], "target": names[b], **defaults}
        | {
            key: value
            for key, value in data.items()
            if not any(HEADINGS[end].fullmatch(heading(key)) for end in ("source", "target"))
        }
        for (a, b, _, _), data in zip(edges, known, strict=True)
    ]
    wiring = Wiring()
    if records:
        both_ways = np.array([edge[2] for edge in edges])
        wiring = read_edge_table(
            Columns.of_records(path, records, "edge"), options, notes, both_ways
        )
    wiring.names |= set(map(canonical, names.values()))
    return wiring


def igraph_parts(graph: Any) -> tuple[dict[Any, dict[str, Any]], list[GraphEdge]]:
    nodes = {node.index: node.attributes() for node in graph.vs}
    return nodes, [
        (edge.source, edge.target, not graph.is_directed(), edge.attributes()) for edge in graph.es
    ]


def _read_with_igraph(path: Path, kind: str, text: str) -> Any:
    """igraph takes only a file, and only UTF-8."""
    import igraph

    with tempfile.TemporaryDirectory() as folder, parsing(path, kind), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        Path(folder, "graph").write_text(text + "\n", encoding="utf-8")
        return igraph.Graph.Read(str(Path(folder, "graph")), kind.lower())


def read_gml(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    import html

    nodes, edges = igraph_parts(
        _read_with_igraph(path, "GML", read_text(path, options.encoding, notes))
    )
    for index, data in nodes.items():
        own = data.get("name") or data.get("label") or data.get("id", index)
        data["name"] = html.unescape(as_text(own))
    return graph_wiring(path, nodes, edges, options, notes)


def read_pajek(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    """Each section is read alone, since neither igraph nor networkx keeps arcs and edges apart."""
    text = read_text(path, options.encoding, notes)
    vertices, *sections = re.split(r"(?im)^(?=[ \t]*\*(?:arcs|edges|matrix))", text)
    nodes, edges = dict[Any, Any](), list[GraphEdge]()
    for section in sections or ["*arcs"]:
        nodes, own = igraph_parts(_read_with_igraph(path, "Pajek", vertices + section))
        edges += [(a, b, both, {"weight": data.get("weight")}) for a, b, both, data in own]
    nodes = {
        k: {"name": data.get("name") or data.get("id") or str(k + 1)} for k, data in nodes.items()
    }
    return graph_wiring(path, nodes, edges, options, notes)


def read_json(path: Path, options: ReadOptions, notes: Notes) -> Any:
    with parsing(path, "JSON"):
        return json.loads(read_text(path, options.encoding, notes))


def read_json_network(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    """Read a list of edges, as NemaNode has it, or networkx's nodes and links."""
    content = read_json(path, options, notes)
    if isinstance(content, dict) and "nodes" in content and {"links", "edges"} & content.keys():
        import networkx as nx

        with parsing(path, "a graph of nodes and links"):
            graph = nx.node_link_graph(
                content, directed=True, edges="links" if "links" in content else "edges"
            )
        edges = [(a, b, not graph.is_directed(), data) for a, b, data in graph.edges(data=True)]
        return graph_wiring(path, dict(graph.nodes(data=True)), edges, options, notes)
    if not (
        isinstance(content, list) and content and all(isinstance(item, dict) for item in content)
    ):
        keys = f"; its keys are {listing(content, None)}" if isinstance(content, dict) else ""
        raise InputError(f"{path}: holds no list of edges, and no nodes and links{keys}")
    if all("typ" in item and isinstance(item.get("syn"), list) for item in content):
        content = [
            {"pre": item.get("pre"), "post": item.get("post"), "synapses": len(item["syn"])}
            | {"type": NEMANODE_TYPES.get(as_text(item["typ"]), item["typ"])}
            for item in content
        ]
    return read_edge_table(Columns.of_records(path, content, "record"), options, notes)
