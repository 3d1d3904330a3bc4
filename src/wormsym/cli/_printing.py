"""A command's table on standard output: exact in a pipe or a file, and easy to read on a terminal."""

import math
import os
import sys
import unicodedata
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

from wormsym._support._terminal import inert
from wormsym.io.tables import _by_rows, _cell, _Table, format_tsv

DIGITS = 4
GAP = "  "


def _width(text: str) -> int:
    """Count the terminal's cells: none for an accent, and two for a wide character."""
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in unicodedata.normalize("NFC", text)
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _shown(value: Any, is_exact: bool) -> str:
    if isinstance(value, str):
        return inert(value)
    if not _is_number(value) or isinstance(value, Integral):
        return inert(_cell(value))
    if math.isnan(value):
        return "NaN"
    if is_exact:
        return f"{value:z.12g}"
    keeps_all_digits = 10 ** (DIGITS - 1) <= abs(value) < 1e15
    return f"{value:z.0f}" if keeps_all_digits else f"{value:z.{DIGITS}g}"


def _on_the_point(numbers: Sequence[str]) -> list[str]:
    """Pad numbers on the right, so that their units stand below one another when they are set right."""
    decimals = [len(number.lstrip("-0123456789")) * number[-1].isdigit() for number in numbers]
    most = max(decimals, default=0)
    return [number + " " * (most - count) for number, count in zip(numbers, decimals, strict=True)]


def _column(title: str, values: Sequence[Any], is_exact: bool) -> list[str]:
    """Return the title and the cells at one width. Numbers are set right, and text left."""
    cells = [_shown(value, is_exact) for value in values]
    is_numeric = all(value is None or _is_number(value) for value in values)
    cells = [inert(title), *(_on_the_point(cells) if is_numeric else cells)]
    widths = list(map(_width, cells))
    widest = max(widths)
    pads = (" " * (widest - width) for width in widths)
    return [pad + cell if is_numeric else cell + pad for cell, pad in zip(cells, pads, strict=True)]


def _blocks(columns: Sequence[list[str]], keys: int, width: int) -> list[list[list[str]]]:
    """Deal the columns into blocks that fit a width. Each begins with the first `keys` columns."""
    blocks = [list(columns[: keys + 1])]
    for column in columns[keys + 1 :]:
        titles = GAP.join(cells[0] for cells in [*blocks[-1], column])
        if width and _width(titles) > width:
            blocks.append(list(columns[:keys]))
        blocks[-1].append(column)
    return blocks


def _lines(columns: Sequence[list[str]]) -> str:
    return "".join(GAP.join(cells).rstrip(" ") + "\n" for cells in zip(*columns, strict=True))


def aligned(table: _Table, width: int = 0) -> str:
    """The first column tells the rows apart, as times and drives do, and so is not rounded.

    A table wider than `width` goes on below itself, unless that is 0.
    """
    rows = list(table.rows)
    columns = [
        _column(str(title), [row[k] for row in rows], is_exact=k == 0)
        for k, title in enumerate(table.header)
    ]
    is_first_unique = len({row[0] for row in rows}) == len(rows)
    return "\n".join(map(_lines, _blocks(columns, 1 if is_first_unique else 2, width)))


def table_text(table: _Table) -> str:
    if not sys.stdout.isatty():
        return format_tsv(*table)
    return aligned(table, os.get_terminal_size(sys.stdout.fileno()).columns)


def columns_text(columns: Any, origin: str | None = None) -> str:
    """Take what `format_columns` takes."""
    return table_text(_by_rows(columns, origin))
