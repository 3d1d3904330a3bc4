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
        if not (
            isinstance(link, dict)
            and link.get("source") is not None
            and link.get("target") is not None
        ):
            raise InputError(f"{path}: link {number} has no source and target")
        for end in (link["source"], link["target"]):
            is_whole = isinstance(end, float) and end.is_integer()
            position = end.get("index", -1) if isinstance(end, dict) else 0
            ends.append(int(end) if is_whole else _identity(end, position))
    return ends


def _is_position(end: Any, node_count: int) -> bool:
    return str(end).isdecimal() and int(end) < node_count


def node_link_parts(
    path: Path, content: Mapping[str, Any], notes: Notes
) -> tuple[dict[Any, Any], list[tuple[Any, Any, bool, Mapping[str, Any]]]]:
    """Return the nodes and every link. A link names its ends by id, or else by position from 0."""
    if len(lists := sorted({"links", "edges", "hyperedges"} & content.keys())) > 1:
        raise InputError(
            f"{path}: it has {' and '.join(lists)}, and wormsym reads one list of links"
        )
    notes._hold(path, "key", (key for key, value in content.items() if value))
    notes._use(["nodes", lists[0], "directed", "multigraph"])
    listed = _records(path, content, "nodes")
    links = _records(path, content, lists[0])
    identities = [_identity(node, position) for position, node in enumerate(listed)]
    nodes = {
        key: node if isinstance(node, dict) else {}
        for key, node in zip(identities, listed, strict=True)
    }
    if len(nodes) < len(listed):
        twice = next(key for key in identities if identities.count(key) > 1)
        raise InputError(f"{path}: neuron {twice} appears twice")
    ends = _ends(path, links)
    by_text = {str(node["name"]): key for key, node in nodes.items() if "name" in node}
    by_text |= {str(key): key for key in nodes}
    are_positions = all(_is_position(end, len(listed)) for end in ends)
    strangers = [end for end in dict.fromkeys(ends) if str(end) not in by_text]
    if strangers and are_positions:
        notes.add(
            path,
            "the links",
            "assumed",
            "they give their ends by position in the list of nodes, from 0",
        )
        ends = [identities[int(end)] for end in ends]
    elif any(type(end) in (int, float) for end in strangers) and listed:
        raise InputError(
            f"{path}: links end at {listing(map(str, strangers))}, which is no node's id or position"
        )
    else:
        if are_positions and any(by_text[str(end)] != identities[int(end)] for end in ends):
            notes.add(
                path, "the links", "assumed", "their ends are the nodes' ids, not their positions"
            )
        if strangers:
            notes.add(
                path,
                list(map(str, strangers)),
                "kept",
                "in a link, but not in the list of nodes",
            )
        nodes |= {end: {} for end in strangers}
        ends = [by_text.get(str(end), end) for end in ends]
    both_ways = not content.get("directed", True)
    return nodes, [
        (
            source,
            target,
            both_ways,
            {key: value for key, value in link.items() if key not in NOT_DATA},
        )
        for source, target, link in zip(ends[::2], ends[1::2], links, strict=True)
    ]
