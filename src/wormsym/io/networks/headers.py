"""Which column of an edge list holds what, and whether its first row says so."""

import re
from collections.abc import Sequence

from wormsym._support.errors import listing, suggestion
from wormsym._support.notes import Notes
from wormsym.core.network import _UNITS
from wormsym.io.containers.cells import heading, is_number, is_row_number_heading, is_value
from wormsym.io.containers.columns import Columns
from wormsym.io.names import are_worm_names, canonical, is_worm_neuron
from wormsym.io.networks.wiring import KINDS
from wormsym.io.options import ReadOptions

SENDS = (
    "source|sources|src|from|pre|presyn|presynaptic|pre synaptic|origin|senders?|sending|upstream"
)
RECEIVES = "target|targets|tgt|dst|dest|to|post|postsyn|postsynaptic|post synaptic|destination"
RECEIVES += "|receivers?|receiving|downstream"
NODE = "(?:neuron|node|cell|vertex|partner|name|(?:pt )?root id|(?:body|skeleton|seg) ?id|skid|id)"
HEADINGS = {
    "source": re.compile(rf"({NODE} )?({SENDS})( ?{NODE})*|{NODE} ?[1a]"),
    "target": re.compile(rf"({NODE} )?({RECEIVES})( ?{NODE})*|{NODE} ?[2b]"),
    "weight": re.compile(
        r"(edge )?weights?|counts?|nbr|number|strength|value|w|n"
        r"|((n|num|number of) ?)?(synapses|connections)|(syn|synapse) count|n ?syns?"
    ),
    "type": re.compile(r"((synapse|connection|edge|syn) )?type|kind"),
}
# `Network.to_frame` gives each type's part of a weight.
_LAYERS = {
    "chemical": re.compile(r"chem(ical)?( (weight|synapses|count))?"),
    "gap": re.compile(r"(gap( junctions?)?|electrical)( (weight|synapses|count))?"),
}
SHAPES = str.maketrans("0123456789", "9" * 10)


def _roles(row: Sequence[str]) -> dict[str, list[int]]:
    words = [heading(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cell)) for cell in row]
    roles: dict[str, list[int]] = {}
    for role, pattern in HEADINGS.items():
        if places := [k for k, word in enumerate(words) if pattern.fullmatch(word)]:
            roles[role] = places
    return roles


def edge_columns(row: list[str]) -> dict[str, int]:
    role_columns = {role: places[-1] for role, places in _roles(row).items()}
    return role_columns if {"source", "target"} <= role_columns.keys() else {}


def _choices(table: Columns) -> str:
    if not len(table):
        return listing(table.first, None)
    cells = [cell or table.columns[k][0] for k, cell in enumerate(table.first)]
    return listing((f"{number} {cell}" for number, cell in enumerate(cells, 1)), None)


def _named(table: Columns, options: ReadOptions) -> dict[str, int]:
    """Return the columns that the options give, by their heading or their number."""
    named_columns = {}
    folded = [cell.casefold() for cell in table.first]
    for role in HEADINGS:
        option = str(getattr(options, role) or "")
        may_be_data = option.isdecimal() and table.headed is None
        is_for_all = (role, option) == ("weight", "none")
        is_for_all |= role == "type" and heading(option) in KINDS
        if option and option.casefold() in folded and not may_be_data:
            named_columns[role] = folded.index(option.casefold())
        elif option.isdecimal() and 1 <= int(option) <= len(folded):
            named_columns[role] = int(option) - 1
        elif option and not is_for_all:
            cause = f"no column {option}{suggestion(option, table.first)} for the {role}"
            raise table.fail(-1, f"{cause}; there are {_choices(table)}")
    return named_columns


def _by_position(table: Columns, options: ReadOptions, named: dict[str, int]) -> dict[str, int]:
    """Take source and target from the first two columns, and a weight and a type from the rest."""
    last = [column[-1] for column in table.columns] if len(table) else table.first
    start = int(len(last) > 2 and is_row_number_heading(table.first[0]) and is_number(last[0]))
    role_columns = {"source": start, "target": start + 1} | named
    extra = [k for k in range(start, len(last)) if k not in role_columns.values()]
    rest = {"type": [k for k in extra if heading(last[k]) in KINDS]}
    rest["weight"] = [k for k in extra if k not in rest["type"]]
    if {"source", "target"} <= named.keys():
        rest["weight"] = [k for k in rest["weight"] if is_number(last[k])]
    rest = {role: places for role, places in rest.items() if places and not getattr(options, role)}
    if len(last) < 2 or any(len(places) > 1 for places in rest.values()):
        cause = "expected source, target and an optional weight, or a matrix with names"
        advice = "Set `source`, `target`, `weight` and `type` to say which is which"
        raise table.fail(-1, f"{len(last)} columns ({_choices(table)}); {cause}. {advice}")
    return role_columns | {role: places[0] for role, places in rest.items()}


def _shape(name: str) -> str:
    return re.sub("9+", "9", re.sub(r"[^\W\d]+", "a", name).translate(SHAPES))


def _is_header(table: Columns, role_columns: dict[str, int]) -> bool:
    """Judge a first row of unknown words by the rows below it, and stop where they leave doubt."""
    places = role_columns["source"], role_columns["target"]
    ends = [table.first[k] for k in places]
    names = {canonical(cell) for k in places for cell in table.columns[k].cells}
    if not ends[0] or (role_columns["source"] == 1 and is_row_number_heading(table.first[0])):
        return True
    are_names = any(is_number(end) or is_worm_neuron(end) for end in ends)
    if not names or are_names or names & set(map(canonical, ends)):
        return False
    if "weight" in role_columns:
        return not is_value(table.first[role_columns["weight"]])
    if "type" in role_columns:
        return heading(table.first[role_columns["type"]]) not in KINDS
    if all(map(is_number, names)) or are_worm_names(names):
        return True
    shapes = set(map(_shape, names))
    are_short = max(map(len, [*names, *ends])) <= 2
    if all(shape in shapes and ("9" in shape or are_short) for shape in map(_shape, ends)):
        return False
    raise table.fail(-1, f"is {ends[0]}, {ends[1]} a header or an edge? Set `header` to yes or no")


def _typing_columns(table: Columns, used: dict[str, int], options: ReadOptions) -> dict[str, int]:
    """Return further columns that tell synapses from gap junctions, whatever they are called."""
    free = {k: heading(label) for k, label in enumerate(table.first) if k not in used.values()}
    units = {label: k for k, label in enumerate(table.first) if label in _UNITS}
    if options.type or "type" in used:
        return units
    layers = {kind: k for kind in _LAYERS for k in free if _LAYERS[kind].fullmatch(free[k])}
    if len(layers) == len(_LAYERS):
        return layers | units
    for k in free:
        kinds = {KINDS.get(heading(cell)) for cell in table.columns[k].cells[: len(KINDS)]}
        if "gap" in kinds and None not in kinds:
            return {"type": k} | units
    return units


def assign_columns(
    table: Columns, options: ReadOptions, notes: Notes
) -> tuple[Columns, dict[str, int]]:
    """Return the table, with its first row among the data unless it is a header, and its columns."""
    named = _named(table, options)
    headed = table.headed if options.header is None or table.headed else options.header
    free = ["" if k in named.values() else cell for k, cell in enumerate(table.first)]
    roles = {} if headed is False else _roles(free)
    roles = {role: places for role, places in roles.items() if not getattr(options, role)}
    by_heading = any(str(getattr(options, role)) != str(k + 1) for role, k in named.items())
    if not {"source", "target"} <= {*roles, *named} or not (roles or by_heading):
        if len(roles) > 1 or (headed and {"source", "target"} & roles.keys()):
            cause = "the header needs both a source and a target column"
            raise table.fail(-1, f"{cause}; set `source` and `target` ({_choices(table)})")
        role_columns = _by_position(table, options, named)
        headed = (by_heading or _is_header(table, role_columns)) if headed is None else headed
        if headed and not named:
            order = ", ".join(f"{table.first[k]} is the {role}" for role, k in role_columns.items())
            notes.add(table.path, "the header", "assumed", order)
    else:
        for role, places in roles.items():
            if len(places) > 1:
                names = listing((table.first[k] for k in places), None)
                raise table.fail(-1, f"two columns could hold the {role} ({names}); set `{role}`")
        role_columns = {role: places[0] for role, places in roles.items()} | named
        headed = True
    role_columns |= _typing_columns(table, role_columns, options)
    labels = [label if headed else f"column {k + 1}" for k, label in enumerate(table.first)]
    others = [k for k, label in enumerate(table.first) if not is_row_number_heading(label)]
    others = [k for k in others if k not in role_columns.values()]
    notes._hold(table.path, "column", (labels[k] for k in others))
    notes._use([labels[k] for k in role_columns.values()] + table.first * (not headed))
    is_weighted = {"weight", "gap"} & role_columns.keys() or options.weight or table.unit == "edge"
    for k in others if len(table) and not is_weighted else ():
        if is_number(table.columns[k][-1]) and not heading(table.first[k]).endswith(" id"):
            question = f"is {table.first[k]!r} the weight?"
            raise table.fail(-1, f"{question} Set `weight` to it, or to none", k)
    if table.unit != "edge":
        settled = {role: k for role, k in role_columns.items() if role in HEADINGS}
        notes.settle(**{role: (headed and table.first[k]) or k + 1 for role, k in settled.items()})
    if table.headed is None:
        notes.settle(header=headed)
    return table if headed else table.without_header(), role_columns
