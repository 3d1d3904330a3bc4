"""What one cell of a table may mean."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null"}
FORMULA_STARTS = ("=", "+", "-", "@")
NUMBER = re.compile(r"[+\-−]?((\d+[.,]?\d*|[.,]\d+)(e[+\-−]?\d+)?|inf|infinity)", re.IGNORECASE)
DECIMAL_COMMA = re.compile(r"[+\-−]?\d*,\d+(e[+\-−]?\d+)?", re.IGNORECASE)
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell)


def _is_text(cells: Sequence[str]) -> bool:
    return not any(map(is_number, cells)) and not all(map(is_value, cells))


def _as_float(cell: str) -> float:
    """Return a number under either decimal mark, and NaN for anything else."""
    return float(cell.replace(",", ".").replace("−", "-")) if is_number(cell) else math.nan


def _are_rising(cells: Iterable[str]) -> bool:
    return all(before < after for before, after in pairwise(map(_as_float, cells)))


def _items(cell: str) -> list[str]:
    """Return the items of a list or a tuple as Python, NumPy or JSON prints it, or else none."""
    if cell[:1] + cell[-1:] not in ("[]", "()"):
        return []
    inside = " ".join(cell[1:-1].split())
    quote = '"' if inside.count('"') > inside.count("'") else "'"
    mark = "," if "," in inside else " "
    items = next(csv.reader([inside], delimiter=mark, quotechar=quote, skipinitialspace=True), [])
    return ["" if item == "None" else item for item in items]


def heading(cell: str) -> str:
    """Reduce a header to lower-case words, without a bracketed unit."""
    return " ".join(re.sub(r"[(\[].*[)\]]|[\W_]", " ", cell.lower()).split())


def is_row_number_heading(cell: str) -> bool:
    return heading(cell) in {"", "unnamed 0", "index"}


def trim(cell: str) -> str:
    cell = cell.strip(" \t\n\xa0\u202f\u200b\ufeff")
    if cell.startswith("'"):
        if len(cell) > 1 and cell.endswith("'"):
            return cell[1:-1].strip()
        if cell[1:].startswith(FORMULA_STARTS):
            return cell[1:]
    return cell


def state_label(value: object) -> str:
    """Spell the states 1, 1.0 and "1" alike."""
    text = str(value).strip()
    return re.sub(r"(?<=\d)[.,]0*$", "", text)


def as_text(value: object) -> str:
    """Spell a typed cell. A float too large to hold every digit keeps its exponent, and so shows it."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if getattr(value, "ndim", 0) == 1:
        return str(list(value.tolist()))  # type: ignore[attr-defined]
    if isinstance(value, float):
        if abs(value) >= 2**53:
            return f"{value:.16e}"
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else repr(float(value))
    return "" if value is None or str(value) in ("<NA>", "NaT") else str(value)


def parse_number(cell: str, decimal: str) -> float:
    """Return a cell's value, or NaN for a mark of a missing one. A ValueError names the cause."""
    if is_missing(cell):
        return math.nan
    if not is_number(cell):
        raise ValueError(f"{cell[:40]!r} is not a number")
    if ("," if decimal == "." else ".") in cell:
        cause = f"{cell!r} does not use the file's decimal mark {decimal!r}"
        raise ValueError(f"{cause}; remove thousands separators, or set `decimal`")
    value = float(cell.replace(",", ".").replace("−", "-"))
    if math.isinf(value):
        raise ValueError(f"{cell!r} is not a finite number")
    return value
