"""What a label in a file is: a worm neuron, another cell, a number, or a doubt."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from wormsym._support.bundled import bundled_rows
from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.names import canonical as canonical
from wormsym._support.names import is_worm_neuron as is_worm_neuron
from wormsym._support.notes import Notes

BUNDLED_CONNECTOMES = ("varshney", "cook", "witvliet-7", "witvliet-8", "white", "pooled")
BUNDLED_RELATIONS = ("contact", "neuropeptides", "monoamines")
OTHER_CELLS = re.compile(
    r"muscle|bwm|glia|sheath|socket|^hyp\d*$|^mu_|^(pm|vm|um|mc)\d|^(AM|PH|CEP|OL[LQ]|IL|ADE|PDE|R\d)s[hot]",
    re.I,
)
NUMBERED = re.compile(
    r"((cell|roi|neuron|unit|trace|unknown|unlabell?ed|unid)\W?_?)?#?\d+(\.0)?", re.I
)
UNIDENTIFIED = re.compile(r"|\?+|-+|nan|na|#?n/a|none|unknown|unidentified|unnamed: ?\d+", re.I)


def is_bundled(network: object) -> bool:
    """Tell the name of a bundled wiring. A user's file of that name comes first."""
    return (
        isinstance(network, str | Path)
        and str(network) in (*BUNDLED_CONNECTOMES, *BUNDLED_RELATIONS)
        and not Path(network).is_file()
    )


def _check_wiring_name(name: str) -> None:
    """Stop at what is meant as the name of a bundled wiring, but is neither that nor a file."""
    if is_bundled(name) or Path(name).exists():
        return
    bundled = (*BUNDLED_CONNECTOMES, *BUNDLED_RELATIONS)
    is_bare = re.fullmatch(r"[\w -]+", name)
    if is_bare or name.removesuffix(".tsv") in bundled:
        files = [item.name for item in Path().iterdir() if item.is_file()]
        nearest = suggestion(name, [*bundled, *files]) or suggestion(Path(name).stem, bundled, 0.6)
        raise InputError(
            f"{name}: no such file, and none of the wirings {listing(BUNDLED_CONNECTOMES, None)} "
            f"or the relations {listing(BUNDLED_RELATIONS, None)}{nearest}"
        )


@cache
def _other_cells() -> frozenset[str]:
    return frozenset(cell for (cell,) in bundled_rows("other-cells.tsv"))


def is_other_worm_cell(name: str) -> bool:
    """Tell a muscle, a glial cell or another cell that is not a neuron."""
    is_named_like_one = bool(OTHER_CELLS.search(name)) and not is_worm_neuron(name)
    return is_named_like_one or name.upper() in _other_cells()


def note_garbled(names: Iterable[str], source: object, notes: Notes) -> None:
    """Warn of names that a binary file holds in another encoding than UTF-8."""
    if garbled := sorted(name for name in names if "\ufffd" in name):
        reason = "these names are not UTF-8, so letters are lost"
        notes.add(source, garbled, "warning", f"{reason}; give them in a text file as `names`")


def is_unidentified(label: str) -> bool:
    return UNIDENTIFIED.fullmatch(label.strip()) is not None


def is_uncertain(label: str) -> bool:
    """Tell `RMDD?`, `AVAL-alt` and a choice among worm neurons, such as `AVAL/AVAR`."""
    if is_unidentified(label):
        return False
    parts = re.split(r"\s*(?:[/|,;]|\sor\s)\s*", label.strip())
    alternative = re.fullmatch(r"(\w+?)[\W_]*alt\W*\d*", label.strip())
    return (
        "?" in label
        or bool(alternative and (alternative[1].isupper() or is_worm_neuron(alternative[1])))
        or (len(parts) > 1 and len(parts[0]) > 2 and is_worm_neuron(parts[0]))
    )


def is_numbered(label: str) -> bool:
    """Tell a cell that has only a number, such as `17` or `roi 17`."""
    return NUMBERED.fullmatch(label) is not None


def are_worm_names(names: Iterable[str]) -> bool:
    """Tell whether most of these are worm neurons. `M1` and its like prove nothing alone."""
    names = list(names)
    worm = [name for name in names if is_worm_neuron(name)]
    return 2 * len(worm) > len(names) and any(len(name) > 2 for name in worm)


@cache
def known_synapses() -> frozenset[tuple[str, ...]]:
    """Return the chemical edges of the bundled wiring, by which a matrix's direction is checked."""
    rows = bundled_rows("varshney.tsv")
    return frozenset(tuple(row[:2]) for row in rows if row[2] == "chemical")
