"""One spelling for each C. elegans neuron; every other name stays as written."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path

from wormsym._support.errors import listing
from wormsym._support.notes import Notes
from wormsym.io.files import PIPELINE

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


def _key(name: str) -> str:
    return re.sub(r"(?<=[A-Z])0+(?=\d+$)", "", name.upper())


def _first_column(table: str) -> list[str]:
    lines = (PIPELINE / "resources" / table).read_text().splitlines()
    return [line.split("\t")[0] for line in lines[1:]]


@cache
def _spellings() -> dict[str, str]:
    return {_key(name): name for name in _first_column("neurons.tsv")}


@cache
def _other_cells() -> frozenset[str]:
    return frozenset(_first_column("other-cells.tsv"))


@cache
def canonical(name: str) -> str:
    """Return `VA02` for `va2`, `VA2` and `VA02`.

    Two-character names such as `m1` are left alone: they are common in any network.
    """
    name = unicodedata.normalize("NFC", name.strip())
    key = _key(unicodedata.normalize("NFKC", name))
    return _spellings().get(key, name) if len(key) > 2 else name


@lru_cache(maxsize=4096)
def is_worm_neuron(name: str) -> bool:
    return _key(name.strip()) in _spellings()


def is_other_worm_cell(name: str) -> bool:
    """Tell a muscle, a glial cell or another cell that is not a neuron."""
    return name.upper() in _other_cells() or bool(
        OTHER_CELLS.search(name) and not is_worm_neuron(name)
    )


def note_garbled(names: Iterable[str], source: object, notes: Notes) -> None:
    """Warn of names that a binary file holds in another encoding than UTF-8."""
    if garbled := sorted(name for name in names if "\ufffd" in name):
        reason = (
            "these names are not UTF-8, so letters are lost; give them in a text file as `names`"
        )
        notes.add(source, listing(garbled), "warning", reason)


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
    rows = (
        line.split("\t") for line in (PIPELINE / "resources/varshney.tsv").read_text().splitlines()
    )
    return frozenset(tuple(row[:2]) for row in rows if row[2] == "chemical")
