"""Wiring in GraphML."""

import warnings
from pathlib import Path
from xml.etree import ElementTree

from wormsym import limits
from wormsym.errors import InputError
from wormsym.notes import Notes
from wormsym.readers.graphs import graph_wiring
from wormsym.readers.options import ReadOptions
from wormsym.readers.source import existing, parsing
from wormsym.readers.wiring import Wiring

SPACE = "{http://graphml.graphdrawing.org/xmlns}"
BOTH_WAYS = "wormsym both ways"


def _directed(path: Path) -> str:
    """Rewrite the file as one that networkx takes: every edge directed, with its defaults as data."""
    root = ElementTree.parse(path).getroot()
    for element in root.iter():
        element.tag = element.tag if element.tag.startswith("{") else SPACE + element.tag
    graphs = root.findall(f"{SPACE}graph")
    if len(graphs) != 1:
        raise InputError(f"{path}: holds {len(graphs)} graphs, not one")
    defaults = [(key, key.findtext(f"{SPACE}default")) for key in root.iter(f"{SPACE}key")]
    usual = graphs[0].get("edgedefault") == "directed"
    graphs[0].set("edgedefault", "directed")
    for kind in ("node", "edge"):
        for item in root.iter(SPACE + kind):
            given = {data.get("key") for data in item}
            for key, text in defaults:
                if (
                    text is not None
                    and key.get("for", "all") in (kind, "all")
                    and key.get("id") not in given
                ):
                    ElementTree.SubElement(item, f"{SPACE}data", key=key.attrib["id"]).text = text
    for edge in root.iter(f"{SPACE}edge"):
        edge.attrib.pop("id", None)
        if edge.attrib.pop("directed", str(usual)).lower() in ("false", "0"):
            ElementTree.SubElement(edge, f"{SPACE}data", key=BOTH_WAYS).text = "yes"
    about = {"id": BOTH_WAYS, "for": "edge", "attr.name": BOTH_WAYS, "attr.type": "string"}
    root.insert(0, ElementTree.Element(f"{SPACE}key", about))
    return ElementTree.tostring(root, encoding="unicode")


def read_graphml(
    path: Path, options: ReadOptions | None = None, notes: Notes | None = None
) -> Wiring:
    import networkx as nx

    with parsing(path, "GraphML"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        graph = nx.parse_graphml(
            _directed(existing(path, limits.TEXT_FILE_BYTES)), force_multigraph=True
        )
    edges = [(a, b, bool(data.pop(BOTH_WAYS, None)), data) for a, b, data in graph.edges(data=True)]
    return graph_wiring(
        path, dict(graph.nodes(data=True)), edges, options or ReadOptions(), notes or Notes()
    )
