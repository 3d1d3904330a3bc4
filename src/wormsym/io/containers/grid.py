"""Text tables and spreadsheets as a grid of trimmed cells, whatever their dialect."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import DECIMAL_COMMA, THOUSANDS, is_value, parse_number
from wormsym.io.containers.dialects import COMMENT, text_rows
from wormsym.io.containers.formats import format_of
from wormsym.io.containers.sheets import read_sheet
from wormsym.io.containers.source import existing, read_text
from wormsym.io.files import PathLike
from wormsym.io.options import ReadOptions


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank or comments, with their line numbers in the file."""

    path: Path
    rows: list[list[str]]
    lines: list[int]
    decimal: str = "."
    title: str = ""

    def fail(self, row: int, cause: str, column: int | None = None) -> InputError:
        place = "" if column is None else f", column {column + 1}"
        return InputError(f"{self.path}, line {self.lines[row]}{place}: {cause}")

    def number(self, row: int, column: int) -> float:
        """Return a cell's value, or NaN for a mark of a missing one."""
        try:
            return parse_number(self.rows[row][column], self.decimal)
        except ValueError as error:
            raise self.fail(row, str(error), column) from None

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
        return replace(self, rows=rows, lines=self.lines[start:])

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
        notes.settle(sheet=title)
        lines = list(range(1, len(rows) + 1))
    else:
        rows, lines, delimiter = text_rows(path, read_text(path, options.encoding, notes), notes)
    keep = [index for index, row in enumerate(rows) if any(row)]
    if not keep:
        raise InputError(f"{path}: the file holds no table")
    grid = Grid(path, [rows[index] for index in keep], [lines[index] for index in keep])
    return replace(grid, decimal=options.decimal or _decimal_mark(grid, delimiter), title=title)
