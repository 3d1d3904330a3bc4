"""Text tables and spreadsheets as a grid of trimmed cells, whatever their dialect."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from wormsym import limits
from wormsym.errors import InputError, listing
from wormsym.files import PathLike
from wormsym.notes import Notes
from wormsym.readers.options import ReadOptions
from wormsym.readers.source import existing, parsing, read_text

SPREADSHEETS = {".xls", ".xlsx", ".xlsm", ".xlsb", ".ods"}
MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null"}
FORMULA_STARTS = ("=", "+", "-", "@")
NUMBER = re.compile(r"[+\-−]?((\d+[.,]?\d*|[.,]\d+)(e[+\-−]?\d+)?|inf|infinity)", re.IGNORECASE)
DECIMAL_COMMA = re.compile(r"[+\-−]?\d*,\d+(e[+\-−]?\d+)?", re.IGNORECASE)
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
COMMENT = re.compile(r'\s*"?(#(?!N/A)|%\s|%%|//)')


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


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank or comments, with their line numbers in the file."""

    path: Path
    rows: list[list[str]]
    lines: list[int]
    decimal: str = "."

    def fail(self, row: int, cause: str, column: int | None = None) -> InputError:
        place = "" if column is None else f", column {column + 1}"
        return InputError(f"{self.path}, line {self.lines[row]}{place}: {cause}")

    def number(self, row: int, column: int) -> float:
        """Return a cell's value, or NaN for a mark of a missing one."""
        cell = self.rows[row][column]
        if is_missing(cell):
            return math.nan
        if not is_number(cell):
            raise self.fail(row, f"{cell[:40]!r} is not a number", column)
        if ("," if self.decimal == "." else ".") in cell:
            cause = f"{cell!r} does not use the file's decimal mark {self.decimal!r}"
            raise self.fail(row, f"{cause}; remove thousands separators, or set `decimal`", column)
        value = float(cell.replace(",", ".").replace("−", "-"))
        if math.isinf(value):
            raise self.fail(row, f"{cell!r} is not a finite number", column)
        return value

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
                found = len(row) if len(row) < width else _extent(row)
                last = len(row) < width and index == len(rows) - 1
                hint = "; the file looks truncated" if last else ""
                cause = f"{found} cells, but line {self.lines[start]} has {width}{hint}"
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


def _trim(cell: str) -> str:
    cell = cell.strip(" \t\n\xa0\u202f\u200b\ufeff")
    if cell.startswith("'"):
        if len(cell) > 1 and cell.endswith("'"):
            return cell[1:-1].strip()
        if cell[1:].startswith(FORMULA_STARTS):
            return cell[1:]
    return cell


def _delimiter(lines: list[str]) -> str:
    """Choose the separator that most lines of the table contain."""
    lines = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    for mark in "\t;|,":
        having = [line for line in lines if mark in line]
        if 2 * len(having) > len(lines) or (2 * len(having) == len(lines) and mark in lines[-1]):
            # In `0,5  0,7` the commas are decimal marks, and in `a,\tb` the tab is padding.
            tokens = having[-1].split()
            decimal = all("," not in token or DECIMAL_COMMA.fullmatch(token) for token in tokens)
            if mark == "," and len(tokens) > 1 and decimal:
                break
            if mark == "\t" and all(re.search(r"[,;]\s*\t|\t\s*[,;]", line) for line in having):
                continue
            return mark
    return " "


def _text_rows(path: Path, text: str) -> tuple[list[list[str]], list[int], str]:
    lines = ["" if COMMENT.match(line) else line for line in text.split("\n")]
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    else:
        filled = [line for line in lines if line.strip()]
        delimiter = _delimiter(filled[-60:]) if filled else ","
    if delimiter == " ":
        lines = [line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines]
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    if text.count('"') % 2 and (opened := re.search(r'(?:^|[\t;|, ])"[^"]*\Z', text, re.MULTILINE)):
        line = text.count("\n", 0, opened.start() + 1) + 1
        if lines[line - 1]:
            raise InputError(
                f"{path}, line {line}: a quote is never closed; is the file truncated?"
            )
    rows, numbers = [], []
    try:
        for row in reader:
            rows.append([_trim(cell) for cell in row])
            numbers.append(reader.line_num)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from error
    return rows, numbers, delimiter


def _sheet_rows(path: Path, sheet: str | None) -> list[list[str]]:
    from python_calamine import CalamineWorkbook

    existing(path, limits.TEXT_FILE_BYTES)
    with parsing(path, "a spreadsheet"), CalamineWorkbook.from_path(path) as book:
        if sheet is None:
            filled = [name for name in book.sheet_names if book.get_sheet_by_name(name).height]
            if len(filled) > 1:
                raise InputError(f"{path}: several sheets ({listing(filled)}); set `sheet`")
            sheet = (filled or book.sheet_names)[0]
        if sheet not in book.sheet_names:
            raise InputError(f"{path}: no sheet {sheet}; it has {listing(book.sheet_names)}")
        cells = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    rows = [
        [str(int(c)) if isinstance(c, float) and c.is_integer() else _trim(str(c)) for c in row]
        for row in cells
    ]
    return [[] if row and COMMENT.match(row[0]) else row for row in rows]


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
    path = Path(path)
    if path.suffix.lower() in SPREADSHEETS:
        rows, delimiter = _sheet_rows(path, options.sheet), ""
        lines = list(range(1, len(rows) + 1))
    else:
        rows, lines, delimiter = _text_rows(path, read_text(path, options.encoding, notes))
    keep = [index for index, row in enumerate(rows) if any(row)]
    if not keep:
        raise InputError(f"{path}: the file holds no table")
    grid = Grid(path, [rows[index] for index in keep], [lines[index] for index in keep])
    return replace(grid, decimal=options.decimal or _decimal_mark(grid, delimiter))
