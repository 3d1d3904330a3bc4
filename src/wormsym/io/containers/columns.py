"""Tables as columns of distinct cells, so that millions of rows cost one pass."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym.io.containers.cells import as_text, is_number, trim
from wormsym.io.containers.grid import Grid
from wormsym.io.containers.source import parsing

LARGE_BYTES = 1_000_000
_MOST_SPELLED_LISTS = 1_000_000


@dataclass(frozen=True, eq=False)
class Column:
    """Row k holds `cells[codes[k]]`."""

    cells: Sequence[str]
    codes: Array

    @classmethod
    def of(cls, values: Iterable[Any]) -> "Column":
        index: dict[str, int] = {}
        codes = np.array([index.setdefault(value, len(index)) for value in values], np.int32)
        return cls(list(index), codes)

    @classmethod
    def of_arrow(cls, values: Any) -> "Column":
        import pyarrow as pa

        if pa.types.is_nested(values.type) and len(values) <= _MOST_SPELLED_LISTS:
            return cls.of(map(as_text, values.to_pylist()))
        if pa.types.is_nested(values.type):
            return cls([f"<{values.type}>"], np.zeros(len(values), np.int32))
        if pa.types.is_dictionary(values.type) and values.null_count:
            values = values.cast(values.type.value_type)
        if not pa.types.is_dictionary(values.type):
            values = values.dictionary_encode(null_encoding="encode")
        whole = values.unify_dictionaries().combine_chunks()
        cells = [trim(as_text(cell)) for cell in whole.dictionary.to_pylist()]
        return cls(cells, whole.indices.to_numpy())

    def __getitem__(self, row: int) -> str:
        return self.cells[self.codes[row]]

    def _part(self, rows: Array) -> "Column":
        return Column(self.cells, self.codes[rows])

    def used(self) -> list[int]:
        return np.flatnonzero(np.bincount(self.codes, minlength=len(self.cells))).tolist()

    def first_row(self, code: int) -> int:
        return int(np.argmax(self.codes == code))


@dataclass(frozen=True, eq=False)
class Columns:
    """`first` is the header if `headed` is true; if it is None, `first` may also be a row of data.

    `lines` numbers the rows, `first` included, in the file's `unit`.
    """

    path: Path
    first: list[str]
    columns: list[Column]
    lines: Sequence[int]
    headed: bool | None = None
    decimal: str = "."
    unit: str = "line"
    title: str = ""

    @classmethod
    def of_grid(cls, grid: Grid) -> "Columns":
        columns = [Column.of(row[k] for row in grid.rows[1:]) for k in range(len(grid.rows[0]))]
        return cls(
            grid.path, grid.rows[0], columns, grid.lines, None, grid.decimal, "line", grid.title
        )

    @classmethod
    def of_records(cls, path: Path, records: Sequence[dict[str, Any]], unit: str) -> "Columns":
        keys = list(dict.fromkeys(key for record in records for key in record))
        columns = [
            Column.of(as_text(record.get(key)).strip() for record in records) for key in keys
        ]
        return cls(path, keys, columns, range(len(records) + 1), True, unit=unit)

    def __len__(self) -> int:
        return len(self.lines) - 1

    def without_header(self) -> "Columns":
        """Take the first row as data."""
        columns = [
            Column([*column.cells, cell], np.concatenate([[len(column.cells)], column.codes]))
            for cell, column in zip(self.first, self.columns, strict=True)
        ]
        lines = np.concatenate([self.lines[:1], self.lines]).tolist()
        return replace(self, first=[""] * len(columns), columns=columns, lines=lines, headed=False)

    def _part(self, rows: Array) -> "Columns":
        columns = [column._part(rows) for column in self.columns]
        lines = np.asarray(self.lines)[np.append(0, rows + 1)].tolist()
        return replace(self, columns=columns, lines=lines)

    def fail(self, row: int, cause: str, column: int | None = None) -> InputError:
        """Row -1 is the first line."""
        if self.unit != "line":
            return InputError(f"{self.path}{f', {self.unit} {row + 1}' * (row >= 0)}: {cause}")
        return Grid(self.path, [], [self.lines[row + 1]]).fail(0, cause, column)

    def grid(self) -> Grid:
        limits.check(len(self) * len(self.first), limits.TABLE_CELLS, f"{self.path}: cells")
        cells = [np.array(column.cells, object)[column.codes].tolist() for column in self.columns]
        rows = [self.first, *map(list, zip(*cells, strict=True))]
        return Grid(self.path, rows, list(range(1, len(rows) + 1)), title=self.title)


def frame_columns(path: Path, frame: Any) -> Columns:
    """Take a DataFrame, whose index is a column too unless it only counts the rows."""
    index = frame.index
    only_counts = not index.name and index.dtype.kind in "iu" and index.is_unique
    levels = [] if only_counts else list(map(index.get_level_values, range(index.nlevels)))
    series = [*levels, *(values for _, values in frame.items())]
    columns = [Column.of(trim(as_text(cell)) for cell in values.tolist()) for values in series]
    header = [*(as_text(level.name) for level in levels), *map(str, frame.columns.tolist())]
    return Columns(path, header, columns, range(len(frame) + 1), True, unit="row")


def read_arrow(path: Path, kind: str) -> Columns:
    """Read Parquet or Feather. Integers stay exact, also in a column with gaps."""
    from pyarrow import feather, parquet

    with parsing(path, f"a {kind} file"), open(path, "rb") as file:
        if kind == "Parquet":
            about = parquet.read_metadata(file)
            limits.check(about.num_rows * about.num_columns, limits.TABLE_CELLS, f"{path}: cells")
        table = parquet.read_table(file) if kind == "Parquet" else feather.read_table(file)
        stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
        index = [name for name in stored if isinstance(name, str)]
        names = index + [name for name in table.column_names if name not in index]
        columns = [Column.of_arrow(table[name]) for name in names]
    header = ["" if name.startswith("__index_level") else name for name in names]
    return Columns(path, header, columns, range(table.num_rows + 1), True, unit="row")


def read_plain_text(path: Path, encoding: str | None) -> Columns | None:
    """Read a large, narrow table that has no title, comment or blank line; or return None."""
    if encoding or not LARGE_BYTES < path.stat().st_size <= limits.TEXT_FILE_BYTES:
        return None
    import pyarrow as pa
    from pyarrow import csv as arrow

    with open(path, "rb") as file:
        top = [file.readline(2000).decode("utf-8-sig", errors="replace") for _ in range(50)]
    mark = next((mark for mark in "\t;|, " if all(mark in line for line in top)), None)
    if mark is None or not 2 <= len(first := next(csv.reader(top, delimiter=mark))) <= 30:
        return None
    names = [str(k) for k in range(len(first))]
    reading = arrow.ReadOptions(
        skip_rows=1, column_names=names, use_threads=False, block_size=1 << 25
    )
    types = dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))
    dialect = arrow.ParseOptions(delimiter=mark, ignore_empty_lines=False)
    try:
        with open(path, "rb") as file:
            table = arrow.read_csv(file, reading, dialect, arrow.ConvertOptions(column_types=types))
    except pa.ArrowException:
        return None
    columns = [Column.of_arrow(table[name]) for name in names]
    first = [trim(cell) for cell in first]
    starts = [first[0], *columns[0].cells]
    has_commas = any("," in cell and is_number(cell) for each in columns for cell in each.cells)
    has_comments = any(cell.startswith(("#", "%", "//")) for cell in starts)
    if has_commas or has_comments or not (all(starts[1:]) and all(first[1:])):
        return None
    return Columns(path, first, columns, range(1, table.num_rows + 2))
