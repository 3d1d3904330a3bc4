"""Wiring in GraphML."""

from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from wormsym._support import limits
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import state_label
from wormsym.io.containers.source import existing, parsing
from wormsym.io.networks.graphs import GraphEdge, chosen_graph, graph_wiring
from wormsym.io.networks.wiring import Wiring
from wormsym.io.options import ReadOptions

# These two serve only programs that import them.
SPACE = "{http://graphml.graphdrawing.org/xmlns}"
BOTH_WAYS = "wormsym both ways"
REFUSED = {
    "hyperedge": "hyperedges, which join more than two nodes",
    "locator": "a locator, which keeps a part of the graph in another file",
}


def _attributes(item: Element, keys: dict[str, Element]) -> dict[str, str]:
    """Return the data of a node or an edge, laid over the defaults. yEd has a label among its graphics."""
    kinds = (item.tag.rpartition("}")[2], "all")
    fitting = [name for name, key in keys.items() if key.get("for", "all") in kinds]
    texts = [(keys[name], keys[name].findtext("{*}default")) for name in fitting]
    texts += [(keys[data.attrib["key"]], data.text) for data in item.findall("{*}data")]
    label = item.findtext("{*}data//{*}NodeLabel") or item.findtext("{*}data//{*}EdgeLabel")
    # networkx has a key for each type of an attribute's values, all under one name.
    values = {}
    for key, text in texts:
        if text := (text or "").strip():
            is_float = key.get("attr.type") in ("double", "float")
            values[key.get("attr.name", key.attrib["id"])] = state_label(text) if is_float else text
    return values | {"label": label.strip()} if label else values


def _edges(graph: Element, keys: dict[str, Element]) -> list[GraphEdge]:
    """An edge runs as it says itself, or else as the graph that holds it does."""
    edges = list[GraphEdge]()
    for inner in [graph, *graph.iterfind(".//{*}graph")]:
        is_directed = inner.get("edgedefault", graph.get("edgedefault")) == "directed"
        for edge in inner.findall("{*}edge"):
            both_ways = edge.get("directed", str(is_directed)).lower() in ("false", "0")
            ends = edge.attrib["source"], edge.attrib["target"]
            edges.append((*ends, both_ways, _attributes(edge, keys)))
    return edges


def read_graphml(
    path: Path, options: ReadOptions | None = None, notes: Notes | None = None
) -> Wiring:
    """networkx takes no mixed directions, and loses nested graphs and defaults, so the tree is read here."""
    options = options or ReadOptions()
    notes = notes or Notes()
    with parsing(path, "GraphML"):
        root = ElementTree.parse(existing(path, limits.TEXT_FILE_BYTES)).getroot()
        keys = {key.attrib["id"]: key for key in root.findall("{*}key")}
        graphs = root.findall("{*}graph")
        titles = [graph.get("id", str(number)) for number, graph in enumerate(graphs, 1)]
        graph = graphs[chosen_graph(path, titles, options, notes)]
        edges = _edges(graph, keys)
        items = graph.findall(".//{*}node")
        nodes: dict[str, dict[str, str]] = {}
        for item in items:
            nodes.setdefault(item.attrib["id"], {}).update(_attributes(item, keys))
    for tag, what in REFUSED.items():
        if graph.findall(f".//{{*}}{tag}"):
            raise InputError(f"{path}: wormsym does not read GraphML with {what}")
    ends = {end: dict[str, str]() for edge in edges for end in edge[:2]}
    for group in (item.attrib["id"] for item in items if item.findall("{*}graph")):
        if group in ends:
            notes.add(path, group, "kept", "a group of nodes, but it has edges of its own")
        else:
            notes.add(path, group, "kept apart", "a group of nodes, not a neuron")
            del nodes[group]
    return graph_wiring(path, ends | nodes, edges, options, notes)
