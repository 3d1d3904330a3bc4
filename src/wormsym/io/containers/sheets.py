"""A workbook's sheet as rows of cells. A cell with an error is never taken for an empty one."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from wormsym._support import limits
from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import as_text, trim
from wormsym.io.containers.formats import check_archive
from wormsym.io.containers.source import existing, parsing

NO_VALUE = "a formula without a stored value; open the file in a spreadsheet program and save it"
Fault = tuple[int, int, str]


def _address(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters = chr(65 + column % 26) + letters
        column = column // 26 - 1
    return f"{letters}{row + 1}"


def _attribute(element: Any, name: str) -> str | None:
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), None)


def _xlsx_faults(archive: zipfile.ZipFile, sheet: str) -> Iterator[Fault]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entries = {entry.get("name"): entry for entry in book.iterfind(".//{*}sheet")}
    link = _attribute(entries[sheet], "id")
    target = next(relation.attrib["Target"] for relation in links if relation.get("Id") == link)
    content = archive.read(target.lstrip("/") if target.startswith("/") else f"xl/{target}")
    if not re.search(rb"""t=["']e["']|<(\w+:)?f[ >/]""", content):
        return
    row = -1
    for line in ElementTree.fromstring(content).iterfind(".//{*}row"):
        row = int(line.get("r", row + 2)) - 1
        column = -1
        for cell in line:
            letters = re.sub(r"\d", "", cell.get("r", ""))
            number = sum((ord(letter) - 64) * 26**k for k, letter in enumerate(letters[::-1]))
            column = number - 1 if letters else column + 1
            value = cell.findtext("{*}v")
            is_empty = value is None or (not value and cell.get("t") != "str")
            if cell.get("t") == "e":
                yield row, column, value or "#ERROR"
            elif is_empty and cell.find("{*}f") is not None:
                yield row, column, NO_VALUE


def _ods_faults(archive: zipfile.ZipFile, sheet: str) -> Iterator[Fault]:
    tables = ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}table")
    table = next(table for table in tables if _attribute(table, "name") == sheet)
    row = 0
    for line in table.iterfind(".//{*}table-row"):
        column = 0
        for cell in line:
            text = "".join(cell.itertext()).strip()
            if _attribute(cell, "formula") and text.startswith(("#", "Err:")):
                yield row, column, text
            elif _attribute(cell, "formula") and not (len(cell) or _attribute(cell, "value-type")):
                yield row, column, NO_VALUE
            column += int(_attribute(cell, "number-columns-repeated") or 1)
        row += int(_attribute(line, "number-rows-repeated") or 1)


def _faults(path: Path, sheet: str) -> Iterator[Fault]:
    """calamine reads these cells as empty ones, so the file is asked for them."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                yield from _xlsx_faults(archive, sheet)
            elif "content.xml" in archive.namelist():
                yield from _ods_faults(archive, sheet)
            else:
                reason = "an error in this format looks like a blank; save it as .xlsx to be sure"
                Notes().add(path, sheet, "warning", reason)
        return
    import io

    import xlrd

    cells = xlrd.open_workbook(path, logfile=io.StringIO(), on_demand=True).sheet_by_name(sheet)
    for row in range(cells.nrows):
        for column, kind in enumerate(cells.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield row, column, xlrd.error_text_from_code[cells.cell_value(row, column)]


def _fill_merged(rows: list[list[str]], ranges: Any) -> None:
    """Repeat a merged cell's value, unless it is a title or a tall heading."""
    first = next((k for k, row in enumerate(rows) if any(row)), 0)
    for (top, left), (bottom, right) in ranges:
        is_level = top == bottom and top < len(rows) and sum(map(bool, rows[top])) > 1
        if is_level or (left == right and top > first):
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = rows[top][left : left + 1] * len(row[left : right + 1])


def sheet_names(path: Path) -> list[str]:
    """Return the sheets that hold anything, or else all."""
    from python_calamine import CalamineWorkbook

    check_archive(existing(path, limits.TEXT_FILE_BYTES))
    with parsing(path, "a spreadsheet"), CalamineWorkbook.from_path(path) as book:
        filled = [name for name in book.sheet_names if book.get_sheet_by_name(name).height]
        return filled or book.sheet_names[:1]


def read_sheet(path: Path, sheet: str | None) -> tuple[str, list[list[str]]]:
    """Return a sheet's name and rows. Only `#N/A` is no error: it marks a missing value."""
    from python_calamine import CalamineWorkbook

    filled = sheet_names(path) if sheet is None else [sheet]
    if len(filled) > 1:
        raise InputError(f"{path}: several sheets ({listing(filled, None)}); set `sheet`")
    sheet = filled[0]
    check_archive(existing(path, limits.TEXT_FILE_BYTES))
    with parsing(path, "a spreadsheet"), CalamineWorkbook.from_path(path) as book:
        if sheet not in (names := book.sheet_names):
            choices = f"{suggestion(sheet, names)}; it has {listing(names, None)}"
            raise InputError(f"{path}: no sheet {sheet}{choices}")
        cells = book.get_sheet_by_name(sheet)
        values = cells.to_python(skip_empty_area=False)
        rows = [[trim(as_text(cell)) for cell in row] for row in values]
        _fill_merged(rows, cells.merged_cell_ranges or ())
        for row, column, what in _faults(path, sheet):
            if what != "#N/A":
                place = f"sheet {sheet}, cell {_address(row, column)} (line {row + 1}, column {column + 1})"
                raise InputError(f"{path}, {place}: holds {what}")
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = what
    return sheet, rows
