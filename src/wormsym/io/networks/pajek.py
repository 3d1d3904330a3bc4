"""Wiring in Pajek's files, which may hold several networks, and several relations in each."""

import re
from itertools import chain, dropwhile
from pathlib import Path
from typing import Any

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import heading
from wormsym.io.containers.source import parsing, read_text
from wormsym.io.networks.graphs import (
    GraphEdge,
    chosen_graph,
    graph_wiring,
    igraph_parts,
    read_with_igraph,
)
from wormsym.io.networks.wiring import KINDS, Wiring
from wormsym.io.options import ReadOptions

SECTION = re.compile(r"(?m)^(?=[ \t]*\*[A-Za-z])")
EDGE_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
# Each of these has a `*Vertices` section of its own, which is no network's.
VERTEX_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_NUMBER_OR_SHAPE = re.compile(r"[-+.\d].*|ellipse|box|diamond|triangle|cross|empty|house|man|woman")
REFUSED = {
    r"(?m)^\s*\d+\s*:": "a relation's number before each line; give each relation a section",
    r"\[\s*\d[\d\s,*-]*\]": "times at which its edges exist; save one time as a network",
}


def _keyword(section: str) -> str:
    return section.split(maxsplit=1)[0].lstrip("*").lower()


def _networks(path: Path, text: str, notes: Notes) -> list[tuple[str, list[str]]]:
    """Return each network's name with its sections, of which the first lists the vertices."""
    networks: list[tuple[str, list[str]]] = []
    title = ""
    is_vertex_data = False
    for section in SECTION.split(text)[1:]:
        keyword = _keyword(section)
        head = section.strip().partition("\n")[0]
        if keyword == "network":
            title = head[len("*network") :].strip().strip('"')
            is_vertex_data = False
        elif keyword in VERTEX_DATA:
            notes.add(path, head, "skipped", "it is no part of the wiring")
            is_vertex_data = True
        elif keyword == "vertices":
            if not is_vertex_data:
                networks.append((title or str(len(networks) + 1), [section]))
            title = ""
        elif keyword in EDGE_SECTIONS and networks:
            networks[-1][1].append(section)
        else:
            cause = f"wormsym does not read Pajek's section *{keyword} in this place"
            raise InputError(f"{path}: {cause}")
    if not networks:
        raise InputError(f"{path}: truncated, damaged or not Pajek (it has no *Vertices)")
    return networks


def _relation(section: str) -> tuple[str, str]:
    """Return the name or number of a section's relation, if it has one, and the section without it."""
    head, _, body = section.strip().partition("\n")
    named = re.search(r':\s*(\d+)\s*"?([^"]*)', head)
    return (named[2].strip() or named[1] if named else ""), f"*{_keyword(section)}\n{body}"


def _attributes(section: str) -> list[dict[str, str]]:
    """Return the pairs of a key and a value that follow each edge's weight, or each vertex's place and shape."""
    if _keyword(section) not in ("vertices", "arcs", "edges"):
        return []
    lines = [line for line in section.splitlines()[1:] if line.strip() and line.lstrip()[0] != "%"]
    rows = ([word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)] for line in lines)
    extras = (list(dropwhile(_NUMBER_OR_SHAPE.fullmatch, words[2:])) for words in rows)
    return [dict(zip(words[::2], words[1::2], strict=False)) for words in extras]


def read_pajek(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    """Each section is read alone, since neither igraph nor networkx keeps arcs and edges apart."""
    networks = _networks(path, read_text(path, options.encoding, notes), notes)
    picks_relation = len(networks) == 1
    titles = [title for title, _ in networks]
    chosen = 0 if picks_relation else chosen_graph(path, titles, options, notes)
    vertices, *sections = networks[chosen][1]
    notes._hold(path, "attribute of the nodes", chain(*_attributes(vertices)))
    relations = [_relation(section) for section in sections or ["*arcs"]]
    names = list(dict.fromkeys(name for name, _ in relations))
    if picks_relation and options.graph and options.graph != titles[0]:
        names = [names[chosen_graph(path, names, options, notes)]]
    untyped = [name for name in names if name and heading(name) not in KINDS]
    if len(names) > 1 and untyped:
        cause = f"{listing(untyped, None)} are neither chemical nor electrical by name"
        raise InputError(f"{path}: the relations {cause}; set `graph` to the one to read")
    nodes = dict[Any, Any]()
    edges = list[GraphEdge]()
    for name, section in relations:
        for pattern, what in REFUSED.items():
            if re.search(pattern, section):
                raise InputError(f"{path}: wormsym does not read Pajek with {what}")
        if name in names:
            nodes, arcs = igraph_parts(read_with_igraph(path, "Pajek", vertices + section))
            kind = {"type": name} if heading(name) in KINDS else {}
            attributes = _attributes(section) or [{}] * len(arcs)
            with parsing(path, "Pajek"):
                for (a, b, both, data), more in zip(arcs, attributes, strict=True):
                    edges.append((a, b, both, {"weight": data.get("weight"), **kind, **more}))
    nodes = {k: {"name": nodes[k].get("name") or nodes[k].get("id") or str(k + 1)} for k in nodes}
    return graph_wiring(path, nodes, edges, options, notes)
