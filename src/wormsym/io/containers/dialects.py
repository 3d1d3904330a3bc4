"""Split text files and spreadsheets into rows of cells."""

import csv
import io
import re
from pathlib import Path

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import DECIMAL_COMMA, is_value, trim
from wormsym.io.containers.sheets import read_sheet

SPREADSHEETS = {".xls", ".xlsx", ".xlsm", ".xlsb", ".ods"}
# A spreadsheet's error value, such as #DIV/0!, starts no comment.
COMMENT = re.compile(r'\s*"?(#(?!N/A|[A-Z/0_]+[!?])|%\s|%%|//)')


def _delimiter(lines: list[str]) -> str:
    """Choose the separator that most lines of the table contain."""
    first, *lines = (re.sub(r'"[^"]*"', "x", line) for line in lines[:1] + lines[-60:])
    # Names may hold another mark, but then the header lacks it and has as many commas as each line.
    has_commas = {line.count(",") for line in lines} == {first.count(",")} != {0}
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
            is_in_names = mark not in first and not any(map(is_value, having[-1].split(mark)))
            if mark in ";|" and has_commas and is_in_names:
                continue
            return mark
    return " "


def _without_comments(path: Path, lines: list[str], notes: Notes) -> list[str]:
    """Blank the comment lines. NumPy writes its header as one, above nothing but numbers."""
    kept = ["" if COMMENT.match(line) else line for line in lines]
    first = next((k for k, line in enumerate(kept) if line.strip()), 0)
    if inside := [str(k + 1) for k in range(first, len(lines)) if kept[k] != lines[k]]:
        notes.add(path, f"line {listing(inside)}", "skipped", "a comment inside the table")
    header = lines[first - 1].lstrip("# ") if first else ""
    above, below = (re.split(r"[\s,;]+", line.strip()) for line in (header, kept[first]))
    if len(above) == len(below) > 1 and all(map(is_value, below)) and not any(map(is_value, above)):
        notes.add(path, f"line {first}", "assumed", "this comment is the header")
        kept[first - 1] = header
    return kept


def text_rows(path: Path, text: str, notes: Notes) -> tuple[list[list[str]], list[int], str]:
    lines = _without_comments(path, text.split("\n"), notes)
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        delimiter = declared[1]
        lines[0] = ""
    else:
        filled = [line for line in lines if line.strip()]
        delimiter = _delimiter(filled) if filled else ","
    if delimiter == " ":
        lines = [line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines]
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    if text.count('"') % 2 and (opened := re.search(r'(?:^|[\t;|, ])"[^"]*\Z', text, re.MULTILINE)):
        line = text.count("\n", 0, opened.start() + 1) + 1
        if lines[line - 1]:
            cause = "a quote is never closed; is the file truncated?"
            raise InputError(f"{path}, line {line}: {cause}")
    rows = []
    numbers = []
    try:
        for row in reader:
            rows.append([trim(cell) for cell in row])
            numbers.append(reader.line_num)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from error
    return rows, numbers, delimiter


def sheet_rows(path: Path, sheet: str | None) -> list[list[str]]:
    return [[] if row and COMMENT.match(row[0]) else row for row in read_sheet(path, sheet)[1]]
