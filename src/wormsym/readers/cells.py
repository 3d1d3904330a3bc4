"""What one cell of a table may mean."""

import re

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
