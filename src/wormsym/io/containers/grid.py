"""Text tables and spreadsheets as a grid of trimmed cells, whatever their dialect."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import (
    DECIMAL_COMMA,
    THOUSANDS,
    _are_rising,
    _items,
    is_value,
    parse_number,
)
from wormsym.io.containers.dialects import COMMENT, text_rows
from wormsym.io.containers.formats import format_of
from wormsym.io.containers.sheets import read_sheet, sheet_names
from wormsym.io.containers.source import existing, read_text
from wormsym.io.files import PathLike
from wormsym.io.options import ReadOptions


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank or comments, with their line numbers in the file.

    `_across` numbers the columns, if they are not the file's. In a turned grid, rows are the file's
    columns. `_depth` counts the rows of a header that is known to have several.
    """

    path: Path
    rows: list[list[str]]
    lines: list[int]
    decimal: str = "."
    title: str = ""
    _across: Sequence[int] = ()
    _is_turned: bool = False
    _depth: int = 0

    def fail(self, row: int, cause: str, column: int | None = None) -> InputError:
        if self._is_turned:
            return self._turned().fail(column or 0, cause, row)
        place = "" if column is None else f", {self._place(column)}"
        return InputError(f"{self.path}, line {self.lines[row]}{place}: {cause}")

    def _place(self, column: int) -> str:
        number = self._across[column] if self._across else column + 1
        return f"line {number}" if self._is_turned else f"column {number}"

    def _labels(self) -> list[str]:
        return [cell or f"column {k + 1}" for k, cell in enumerate(self.rows[0])]

    def _column(self, what: str, option: str, options: ReadOptions, likely: Sequence[int]) -> int:
        """Return the column that the option gives by its heading or number, or else the one likely column."""
        labels = self._labels()
        told = str(getattr(options, option) or "")
        matching = [k for k, label in enumerate(labels) if label.casefold() == told.casefold()]
        matching += [k for k in range(len(labels)) if told == str(k + 1)]
        if told and not matching:
            choices = f"{suggestion(told, labels)}; there are {listing(labels, 24)}"
            raise self.fail(0, f"nothing is called {told}{choices}")
        if not told and len(likely) != 1:
            choices = listing((labels[k] for k in likely or range(len(labels))), 24)
            raise self.fail(0, f"which column holds {what} ({choices})? Set `{option}`")
        return [*matching, *likely][0]

    def _is_even(self) -> bool:
        return len(set(map(len, self.rows))) == 1

    def _turned(self) -> "Grid":
        rows = [list(column) for column in zip(*self.rows, strict=True)]
        lines = list(self._across or range(1, len(rows) + 1))
        return Grid(
            self.path, rows, lines, self.decimal, self.title, self.lines, not self._is_turned
        )

    def _part(self, rows: Sequence[int], columns: Sequence[int]) -> "Grid":
        across = [self._across[k] if self._across else k + 1 for k in columns]
        kept = [[row[k] for k in columns] for row in map(self.rows.__getitem__, rows)]
        return replace(self, rows=kept, lines=[self.lines[row] for row in rows], _across=across)

    def _spelled_out(self, numbers: bool = False) -> "Grid":
        """Give each level of a label such as `('worm1', 'AVAL')` its own row or column.

        A tuple of `numbers` may be a name, unless the other axis has the names.
        """
        if not (self._is_even() and any(cell[:1] == "(" for cell in self.rows[0] + self.rows[-1])):
            return self
        grid = self._with_levels(numbers)
        depth = len(grid.rows) - len(self.rows) + 1
        return replace(grid._turned()._with_levels(numbers)._turned(), _depth=depth * (depth > 1))

    def _with_levels(self, numbers: bool) -> "Grid":
        top, *rows = self.rows
        parts = [_items(cell) if cell[:1] == "(" else [] for cell in top]
        depth = max(map(len, parts))
        has_text = not all(is_value(part) for each in parts for part in each)
        if depth < 2 or not (has_text or (numbers and not is_value(self.rows[-1][0]))):
            return self
        labels = [
            each or [""] * (depth - 1) + [cell] for each, cell in zip(parts, top, strict=True)
        ]
        levels = map(list, zip_longest(*labels, fillvalue=""))
        return replace(self, rows=[*levels, *rows], lines=self.lines[:1] * (depth - 1) + self.lines)

    def number(self, row: int, column: int) -> float:
        """Return a cell's value, or NaN for a mark of a missing one."""
        try:
            return parse_number(self.rows[row][column], self.decimal)
        except ValueError as error:
            raise self.fail(row, str(error), column) from None

    def _numbers(self, rows: Sequence[int], columns: Sequence[int]) -> Array:
        values = np.empty((len(rows), len(columns)))
        for k, row in enumerate(rows):
            cells = self.rows[row]
            try:
                # Python's float is fast, but laxer than the format about `1_0` and `inf`.
                values[k] = [float(cells[column]) for column in columns]
                plain = self.decimal == "." and not np.isinf(values[k]).any()
                plain = plain and "_" not in "".join(cells)
            except ValueError:
                plain = False
            if not plain:
                values[k] = [self.number(row, column) for column in columns]
        return values

    def table(self, notes: Notes, is_header: Callable[[list[str]], bool] | None = None) -> "Grid":
        """Return the rectangle under any title lines, without empty margins."""
        start = self._first_row(is_header)
        for line in self.lines[:start]:
            notes.add(self.path, f"line {line}", "skipped", "a title above the table")
        rows = self.rows[start:]
        width = _extent(rows[0])
        usual = Counter(_extent(row) for row in rows[:200]).most_common(1)[0][0]
        # Unnamed last columns still have their separators in the header.
        width = max(width, min(usual, len(rows[0])))
        for index, row in enumerate(rows):
            if len(row) < width or _extent(row) > width:
                cell_count = len(row) if len(row) < width else _extent(row)
                last = len(row) < width and index == len(rows) - 1
                hint = "; the file looks truncated" if last else ""
                cause = f"{cell_count} cells, but line {self.lines[start]} has {width}{hint}"
                raise self.fail(start + index, cause)
        margin = next(k for k in range(width) if any(row[k] for row in rows))
        rows = [row if (margin, width) == (0, len(row)) else row[margin:width] for row in rows]
        notes._hold(self.path, "column", (cell for cell in rows[0] if not is_value(cell)))
        across = (self._across or range(1, width + 1))[margin:width]
        return replace(self, rows=rows, lines=self.lines[start:], _across=across)

    def _with_corner(self) -> "Grid":
        """R and space-aligned pandas output leave out the cell above the names or numbers of the rows."""
        top, *rows = self.rows
        is_shifted = len(rows) > 1 and all(len(row) == len(top) + 1 and row[-1] for row in rows[:3])
        side = [row[0] for row in rows] if is_shifted else []
        is_index = side and (set(top) & set(side) or _are_rising(side))
        return replace(self, rows=[["", *top], *rows]) if is_index else self

    def _first_row(self, is_header: Callable[[list[str]], bool] | None) -> int:
        head = self.rows[:200]
        for index, row in enumerate(head[:20]):
            if is_header and is_header(row):
                return index
        filled = [sum(map(bool, row)) for row in head]
        usual = max(Counter(filled).items(), key=lambda item: (item[1], item[0]))[0]
        for index, count in enumerate(filled):
            is_title = count < usual and (count == 1 or count <= usual / 2)
            # pandas leaves the corner above its index empty.
            has_corner = not head[index][0] and _extent(head[index]) == _extent(head[-1])
            if not is_title or has_corner or all(map(is_value, head[index])):
                return index
        return 0


def _extent(row: list[str]) -> int:
    end = len(row)
    while end and not row[end - 1]:
        end -= 1
    return end


def _decimal_mark(grid: Grid, delimiter: str, in_doubt: str | None) -> str:
    commas = [
        (index, cell)
        for index, row in enumerate(grid.rows)
        for cell in row
        if "," in cell and DECIMAL_COMMA.fullmatch(cell)
    ]
    if commas and delimiter != ";" and all(THOUSANDS.fullmatch(cell) for _, cell in commas):
        if in_doubt:
            return in_doubt
        row, cell = commas[0]
        cause = f"the comma in {cell!r} may mark decimals or thousands"
        raise grid.fail(row, f"{cause}; remove thousands separators, or set `decimal`")
    return "," if commas else "."


def read_grid(
    path: PathLike, options: ReadOptions, notes: Notes, decimal_in_doubt: str | None = None
) -> Grid:
    path = existing(path)
    title = ""
    if path.is_file() and format_of(path) == "spreadsheet":
        title, rows = read_sheet(path, options.sheet)
        delimiter = ""
        rows = [[] if row and COMMENT.match(row[0]) else row for row in rows]
        notes._hold(path, "sheet", sheet_names(path) if options.sheet else ())
        notes.settle(sheet=title)
        lines = list(range(1, len(rows) + 1))
    else:
        rows, lines, delimiter = text_rows(path, read_text(path, options.encoding, notes), notes)
    keep = [index for index, row in enumerate(rows) if any(row)]
    if not keep:
        raise InputError(f"{path}: the file holds no table")
    grid = Grid(path, [rows[index] for index in keep], [lines[index] for index in keep])
    decimal = options.decimal or _decimal_mark(grid, delimiter, decimal_in_doubt)
    return replace(grid, decimal=decimal, title=title)
