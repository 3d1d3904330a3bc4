"""Wiring in GraphML."""

import warnings
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from wormsym._support import limits
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.source import existing, parsing
from wormsym.io.networks.graphs import chosen_graph, graph_wiring
from wormsym.io.networks.wiring import Wiring
from wormsym.io.options import ReadOptions

SPACE = "{http://graphml.graphdrawing.org/xmlns}"
BOTH_WAYS = "wormsym both ways"
REFUSED = {
    "hyperedge": "hyperedges, which join more than two nodes",
    "locator": "a locator, which keeps a part of the graph in another file",
}


def _flatten(graph: Element, path: Path, notes: Notes) -> None:
    """Lift the nodes and edges of nested graphs to the top. Each edge keeps its own graph's direction."""
    for tag, what in REFUSED.items():
        if graph.find(f".//{SPACE}{tag}") is not None:
            raise InputError(f"{path}: wormsym does not read GraphML with {what}")
    items = []
    for inner in graph.iter(f"{SPACE}graph"):
        direction = inner.attrib.setdefault("edgedefault", graph.get("edgedefault", "undirected"))
        for edge in inner.findall(f"{SPACE}edge"):
            edge.attrib.setdefault("directed", str(direction == "directed"))
        items += [item for item in inner if item.tag in (f"{SPACE}node", f"{SPACE}edge")]
    ends = {edge.get(end) for edge in graph.iter(f"{SPACE}edge") for end in ("source", "target")}
    graph[:] = []
    for item in items:
        nested = item.findall(f"{SPACE}graph")
        item[:] = [child for child in item if child not in nested]
        item.attrib.pop("yfiles.foldertype", None)
        is_group = bool(nested) and item.tag == f"{SPACE}node"
        if is_group and item.get("id") not in ends:
            notes.add(path, str(item.get("id")), "kept apart", "a group of nodes, not a neuron")
            continue
        if is_group:
            notes.add(
                path, str(item.get("id")), "kept", "a group of nodes, but it has edges of its own"
            )
        graph.append(item)


def _directed(path: Path, options: ReadOptions, notes: Notes) -> str:
    """Rewrite the file as one that networkx takes: every edge directed, with its defaults as data."""
    root = ElementTree.parse(path).getroot()
    for element in root.iter():
        element.tag = element.tag if element.tag.startswith("{") else SPACE + element.tag
    graphs = root.findall(f"{SPACE}graph")
    titles = [graph.get("id", str(number)) for number, graph in enumerate(graphs, 1)]
    graph = graphs[chosen_graph(path, titles, options, notes)]
    root[:] = [child for child in root if child is graph or child not in graphs]
    _flatten(graph, path, notes)
    defaults = [(key, key.findtext(f"{SPACE}default")) for key in root.iter(f"{SPACE}key")]
    graph.set("edgedefault", "directed")
    for kind in ("node", "edge"):
        for item in root.iter(SPACE + kind):
            present_keys = {data.get("key") for data in item}
            for key, text in defaults:
                if (
                    text is not None
                    and key.get("for", "all") in (kind, "all")
                    and key.get("id") not in present_keys
                ):
                    ElementTree.SubElement(item, f"{SPACE}data", key=key.attrib["id"]).text = text
    for edge in root.iter(f"{SPACE}edge"):
        edge.attrib.pop("id", None)
        if edge.attrib.pop("directed").lower() in ("false", "0"):
            ElementTree.SubElement(edge, f"{SPACE}data", key=BOTH_WAYS).text = "yes"
    about = {"id": BOTH_WAYS, "for": "edge", "attr.name": BOTH_WAYS, "attr.type": "string"}
    root.insert(0, ElementTree.Element(f"{SPACE}key", about))
    return ElementTree.tostring(root, encoding="unicode")


def read_graphml(
    path: Path, options: ReadOptions | None = None, notes: Notes | None = None
) -> Wiring:
    import networkx as nx

    options = options or ReadOptions()
    notes = notes or Notes()
    with parsing(path, "GraphML"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        graph = nx.parse_graphml(
            _directed(existing(path, limits.TEXT_FILE_BYTES), options, notes), force_multigraph=True
        )
    edges = [(a, b, bool(data.pop(BOTH_WAYS, None)), data) for a, b, data in graph.edges(data=True)]
    return graph_wiring(path, dict(graph.nodes(data=True)), edges, options, notes)
