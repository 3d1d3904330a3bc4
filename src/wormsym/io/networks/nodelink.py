"""Wiring in JSON's nodes and links, as networkx and D3 write it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import as_text

NOT_DATA = ("source", "target", "key")


def _records(path: Path, content: Mapping[str, Any], key: str) -> list[Any]:
    if not isinstance(content[key], list):
        raise InputError(f"{path}: its {key} are not a list")
    return content[key]


def _identity(node: Any, position: int) -> Any:
    identity = node.get("id", position) if isinstance(node, dict) else node
    return identity if isinstance(identity, str | int) else as_text(identity)


def _ends(path: Path, links: list[Any]) -> list[Any]:
    ends = []
    for number, link in enumerate(links, 1):
        if not isinstance(link, dict) or None in (link.get("source"), link.get("target")):
            raise InputError(f"{path}: link {number} has no source and target")
        for end in (link["source"], link["target"]):
            is_whole = isinstance(end, float) and end.is_integer()
            position = end.get("index", -1) if isinstance(end, dict) else 0
            ends.append(int(end) if is_whole else _identity(end, position))
    return ends


def _nodes(path: Path, listed: list[Any]) -> dict[Any, Any]:
    nodes = {}
    for position, node in enumerate(listed):
        if (identity := _identity(node, position)) in nodes:
            raise InputError(f"{path}: neuron {identity} appears twice")
        nodes[identity] = node if isinstance(node, dict) else {}
    return nodes


def node_link_parts(
    path: Path, content: Mapping[str, Any], notes: Notes
) -> tuple[dict[Any, Any], list[tuple[Any, Any, bool, Mapping[str, Any]]]]:
    """Return the nodes and every link. A link names its ends by id, or else by position from 0."""
    if len(lists := sorted({"links", "edges", "hyperedges"} & content.keys())) > 1:
        raise InputError(f"{path}: it has {' and '.join(lists)}; keep one list of links")
    notes._hold(path, "key", (key for key, value in content.items() if value))
    notes._use(["nodes", lists[0], "directed", "multigraph"])
    nodes = _nodes(path, _records(path, content, "nodes"))
    identities = list(nodes)
    links = _records(path, content, lists[0])
    ends = _ends(path, links)
    by_text = {str(node["name"]): key for key, node in nodes.items() if "name" in node}
    by_text |= {str(key): key for key in nodes}
    are_positions = all(str(end).isdecimal() and int(end) < len(nodes) for end in ends)
    strangers = [end for end in dict.fromkeys(ends) if str(end) not in by_text]
    names = list(map(str, strangers))
    if strangers and are_positions:
        reason = "they give their ends by position in the list of nodes, from 0"
        notes.add(path, "the links", "assumed", reason)
        ends = [identities[int(end)] for end in ends]
    elif any(type(end) in (int, float) for end in strangers) and nodes:
        cause = f"links end at {listing(names)}, which is no node's id or position"
        raise InputError(f"{path}: {cause}")
    else:
        if are_positions and any(by_text[str(end)] != identities[int(end)] for end in ends):
            reason = "their ends are the nodes' ids, not their positions"
            notes.add(path, "the links", "assumed", reason)
        if strangers:
            notes.add(path, names, "kept", "in a link, but not in the list of nodes")
        nodes |= {end: {} for end in strangers}
        ends = [by_text.get(str(end), end) for end in ends]
    both_ways = [not content.get("directed", True)] * len(links)
    attributes = [{key: link[key] for key in link if key not in NOT_DATA} for link in links]
    return nodes, list(zip(ends[::2], ends[1::2], both_ways, attributes, strict=True))
