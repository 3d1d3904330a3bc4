"""Text tables and spreadsheets as a grid of trimmed cells, whatever their dialect."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import DECIMAL_COMMA, THOUSANDS, is_value, parse_number
from wormsym.io.containers.dialects import COMMENT, text_rows
from wormsym.io.containers.formats import format_of
from wormsym.io.containers.sheets import read_sheet, sheet_names
from wormsym.io.containers.source import existing, read_text
from wormsym.io.files import PathLike
from wormsym.io.options import ReadOptions


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank or comments, with their line numbers in the file.

    `_across` numbers the columns, if they are not the file's. In a turned grid, rows are the file's columns.
    """

    path: Path
    rows: list[list[str]]
    lines: list[int]
    decimal: str = "."
    title: str = ""
    _across: Sequence[int] = ()
    _is_turned: bool = False

    def fail(self, row: int, cause: str, column: int | None = None) -> InputError:
        if self._is_turned:
            return InputError(
                f"{self.path}, {self._place(column or 0)}, column {self.lines[row]}: {cause}"
            )
        place = "" if column is None else f", {self._place(column)}"
        return InputError(f"{self.path}, line {self.lines[row]}{place}: {cause}")

    def _place(self, column: int) -> str:
        number = self._across[column] if self._across else column + 1
        return f"line {number}" if self._is_turned else f"column {number}"

    def _labels(self) -> list[str]:
        """Name each column by its heading, or else by its place."""
        return [cell or self._place(k) for k, cell in enumerate(self.rows[0])]

    def _turned(self) -> "Grid":
        columns = [list(column) for column in zip(*self.rows, strict=True)]
        numbers = list(self._across or range(1, len(columns) + 1))
        return replace(
            self, rows=columns, lines=numbers, _across=self.lines, _is_turned=not self._is_turned
        )

    def _part(self, rows: Sequence[int], columns: Sequence[int]) -> "Grid":
        cells = [[self.rows[row][k] for k in columns] for row in rows]
        across = [self._across[k] if self._across else k + 1 for k in columns]
        return replace(self, rows=cells, lines=[self.lines[row] for row in rows], _across=across)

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

    def _first_row(self, is_header: Callable[[list[str]], bool] | None) -> int:
        head = self.rows[:200]
        for index, row in enumerate(head[:20]):
            if is_header and is_header(row):
                return index
        filled = [sum(map(bool, row)) for row in head]
        usual = max(Counter(filled).items(), key=lambda item: (item[1], item[0]))[0]
        for index, count in enumerate(filled):
            is_title = count < usual and (count == 1 or count <= usual / 2)
            if not is_title or all(map(is_value, head[index])):
                return index
        return 0


def _extent(row: list[str]) -> int:
    end = len(row)
    while end and not row[end - 1]:
        end -= 1
    return end


def _decimal_mark(grid: Grid, delimiter: str) -> str:
    commas = [
        (index, cell)
        for index, row in enumerate(grid.rows)
        for cell in row
        if "," in cell and DECIMAL_COMMA.fullmatch(cell)
    ]
    if commas and delimiter != ";" and all(THOUSANDS.fullmatch(cell) for _, cell in commas):
        row, cell = commas[0]
        cause = f"the comma in {cell!r} may mark decimals or thousands"
        raise grid.fail(row, f"{cause}; remove thousands separators, or set `decimal`")
    return "," if commas else "."


def read_grid(path: PathLike, options: ReadOptions, notes: Notes) -> Grid:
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
    return replace(grid, decimal=options.decimal or _decimal_mark(grid, delimiter), title=title)
