"""Neuron names that stand apart from their traces: in a list, a table, JSON or Julia's JLD2."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers._frames import read_json, read_table
from wormsym.io.containers.cells import heading, is_missing, is_number, trim
from wormsym.io.containers.dialects import COMMENT
from wormsym.io.containers.grid import Grid
from wormsym.io.containers.jld2 import open_jld2
from wormsym.io.containers.source import existing, read_text
from wormsym.io.containers.variables import as_list, name_lists, open_variables
from wormsym.io.names import are_worm_names, canonical, is_uncertain, is_unidentified
from wormsym.io.options import ReadOptions

HEADINGS = {
    "label": re.compile(r"(neuron |cell )?(labels?|names?)|neurons?|identity|neuropal( id)?"),
    "index": re.compile(r"(trace|roi|cell|column|row)( (index|id|number|no))?|index|idx|number"),
    "confidence": re.compile(r"confidence|conf|certainty"),
    "animal": re.compile(r"animal|worm|dataset|recording|uid"),
}
DEEPEST = 6


class Label(NamedTuple):
    name: str
    confidence: float = math.nan


@dataclass(frozen=True)
class Labels:
    """Labels by their trace's number. A plain list has one for each of `count` traces, from 0."""

    source: str
    entries: Mapping[int, Label]
    count: int | None = None

    def names(self, traces: int, source: str, options: ReadOptions, notes: Notes) -> list[str]:
        """Return a name for each trace, which is empty unless its label is sure and its own."""
        if self.count not in (None, traces):
            raise InputError(f"{source}: {traces} traces, but {self.count} names in {self.source}")
        first = 0 if self.count else 1 if options.index_from is None else options.index_from
        for number, label in sorted(self.entries.items()):
            if not first <= number < traces + first:
                hint = "; if they count from 0, set `index_from`" if number == 0 else ""
                raise InputError(
                    f"{self.source}: {label.name} labels trace {number}, but the traces of {source} "
                    f"are numbered {first} to {traces + first - 1}{hint}"
                )
        least = options.min_confidence
        reasons = {}
        for number, (name, confidence) in self.entries.items():
            if is_uncertain(name):
                reasons[number] = "the label is uncertain"
            elif confidence < least:
                reasons[number] = f"a confidence of {confidence:zg} is below {least:zg}"
        sure = {
            number: canonical(label.name)
            for number, label in self.entries.items()
            if number not in reasons and not is_unidentified(label.name)
        }
        uses = Counter(sure.values())
        reasons |= {k: "several traces have this label" for k in sure if uses[sure[k]] > 1}
        for number, reason in sorted(reasons.items()):
            place = number + bool(self.count)
            notes.add(source, f"{self.entries[number].name} (trace {place})", "dropped", reason)
        if blank := traces - len({*sure, *reasons}):
            notes.add(source, f"{blank} traces", "dropped", "they have no label")
        return ["" if k in reasons else sure.get(k, "") for k in range(first, traces + first)]


def listed(source: str, names: Sequence[str]) -> Labels:
    return Labels(source, {k: Label(name) for k, name in enumerate(names)}, len(names))


def _for_animal(groups: Mapping[str, Any], path: Path, traces: Path, options: ReadOptions) -> Any:
    """Choose the group that has the animal's name, or whose name is a part of the file's name."""
    if options.animal and options.animal in groups:
        return groups[options.animal]
    patterns = {key: rf"(?<![^\W_]){re.escape(key)}(?![^\W_])" for key in groups}
    parts = [key for key in groups if re.search(patterns[key], traces.stem)]
    candidates = [key for key in parts if sum(key in other for other in parts) == 1]
    if len(candidates) != 1:
        question = f"which of its animals ({listing(sorted(groups), None)}) is {traces.name}?"
        raise InputError(f"{path}: {question} Set `animal`")
    return groups[candidates[0]]


def by_number(value: Any, source: str) -> Labels | None:
    """Read a list of names, or a mapping from numbers to names or to records with a `label`."""
    if isinstance(value, list) and value and all(isinstance(v, str | None) for v in value):
        return listed(source, [name or "" for name in value])
    if not (isinstance(value, Mapping) and value and all(str(key).isdecimal() for key in value)):
        return None
    entries = {}
    for key, item in value.items():
        record = item if isinstance(item, Mapping) else {"label": item}
        if not isinstance(record.get("label"), str):
            return None
        confidence = record.get("confidence")
        if confidence is not None and not is_number(str(confidence)):
            raise InputError(f"{source}: the confidence of {record['label']} is not a number")
        level = math.nan if confidence is None else float(confidence)
        entries[int(key)] = Label(record["label"], level)
    return Labels(source, entries)


def _labellings(node: Any, source: str, keys: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    """Yield each key of nested mappings, and its value, under which labels seem to stand."""
    if isinstance(node, Mapping) and node:
        first = next(iter(node))
        if by_number({first: node[first]}, source):
            yield "".join(keys[-1:]), node
            return
    if isinstance(node, Mapping) and len(keys) < DEEPEST:
        for key, value in node.items():
            yield from _labellings(value, source, (*keys, str(key)))
    elif by_number(node, source):
        yield "".join(keys[-1:]), node


def _from_tree(tree: Any, path: Path, traces: Path, options: ReadOptions) -> Labels:
    labellings = list(_labellings(tree, str(path)))
    groups = dict([item for item in labellings if isinstance(item[1], Mapping)] or labellings)
    unnamed = [key for key in groups if key in ("", "labeled") or _columns([key])]
    labels = None
    if len(unnamed) == 1:
        labels = by_number(groups[unnamed[0]], str(path))
    elif groups:
        labels = by_number(_for_animal(groups, path, traces, options), str(path))
    if labels is None:
        raise InputError(f"{path}: holds no list of names, and no labels by the number of a trace")
    return labels


def _columns(row: list[str]) -> dict[str, int]:
    words = [heading(cell) for cell in row]
    role_columns = {r: k for k, w in enumerate(words) for r in HEADINGS if HEADINGS[r].fullmatch(w)}
    return role_columns if "label" in role_columns else {}


def _from_table(grid: Grid, traces: Path, options: ReadOptions) -> Labels:
    columns = _columns(grid.rows[0])
    source = str(grid.path)
    rows = list(range(bool(columns), len(grid.rows)))
    if not columns and len(grid.rows) == 1:
        return listed(source, grid.rows[0])
    if not columns:
        numbered = len(grid.rows[0]) == 2 and all(row[0].isdecimal() for row in grid.rows)
        if len(grid.rows[0]) > 1 and not numbered:
            needs = "a header with `label`, and may have `index`"
            raise grid.fail(0, f"a table of labels needs {needs}")
        columns = {"index": 0, "label": 1} if numbered else {"label": 0}
    if "animal" in columns:
        groups: dict[str, list[int]] = {}
        for row in rows:
            groups.setdefault(grid.rows[row][columns["animal"]], []).append(row)
        rows = _for_animal(groups, grid.path, traces, options)
    entries: dict[int, Label] = {}
    for order, row in enumerate(rows):
        number = grid.number(row, columns["index"]) if "index" in columns else order
        if not float(number).is_integer():
            raise grid.fail(row, "the number of the trace is missing or not whole")
        name = grid.rows[row][columns["label"]]
        if int(number) in entries:
            entries[int(number)] = Label(f"{entries[int(number)].name}/{name}?")
            continue
        level = grid.number(row, columns["confidence"]) if "confidence" in columns else math.nan
        entries[int(number)] = Label("" if is_missing(name) else name, level)
    return Labels(source, entries, None if "index" in columns else len(rows))


def _one_a_line(text: str) -> list[str] | None:
    """Read a plain list, in which an empty line is a trace without a label."""
    lines = text.removesuffix("\n").split("\n")
    lines = [trim(line).strip('"') for line in lines if not COMMENT.match(line)]
    # Empty lines at the end are labels only in a list that has others too.
    filled = [line for line in lines if line]
    lines = filled if lines[: len(filled)] == filled else lines
    if len(lines) < 2 or any(re.search(r"[\t,;]|^\d+ +\S", line) for line in lines):
        return None
    return lines[bool(_columns(lines[:1])) :]


def _from_variables(path: Path, kind: str) -> Labels:
    """Take the file's one list of names, or its one list of a worm's neurons."""
    with open_variables(path, kind) as animals:
        lists = [(key, as_list(each[key]) or []) for each in animals for key in name_lists(each)]
    lists = [(key, names) for key, names in lists if are_worm_names(names)] or lists
    if len(lists) != 1:
        keys = listing(key for key, _ in lists)
        held = f"several lists of names ({keys})" if lists else "no list of names"
        raise InputError(f"{path}: holds {held}; save the one list in a file of its own")
    return listed(str(path), lists[0][1])


def read_labels(path: Path, traces: Path, options: ReadOptions, notes: Notes) -> Labels:
    """Read the labels that a file of names gives the animal in the file `traces`."""
    suffix = existing(path).suffix.lower()
    if suffix == ".jld2":
        with open_jld2(path) as tree:
            return _from_tree(tree, path, traces, options)
    if suffix == ".json":
        return _from_tree(read_json(path, options, notes), path, traces, options)
    if suffix == ".npy":
        with open_variables(path, "NumPy") as (variables,):
            return listed(str(path), as_list(variables["array"], numbers=True) or [])
    if suffix in (".mat", ".npz"):
        return _from_variables(path, "MATLAB" if suffix == ".mat" else "NumPy")
    grid = read_table(path, options.for_text(), notes)
    is_text = suffix in (".txt", ".csv", ".tsv", "")
    if is_text and (names := _one_a_line(read_text(path, options.encoding, Notes(quiet=True)))):
        return listed(str(path), names)
    grid = grid.table(notes, lambda row: bool(_columns(row)))
    used = _columns(grid.rows[0]).values()
    notes._use([grid.rows[0][k] for k in used] or grid.rows[0])
    return _from_table(grid, traces, options)
