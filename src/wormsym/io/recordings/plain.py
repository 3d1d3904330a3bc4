"""The numbers of a clean table, at the speed of a C parser. Any other table is left to the full reader."""

import re
from pathlib import Path

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.io.containers.grid import Grid

HEADER = re.compile(rb"[A-Za-z]\w*(?:([,\t])[A-Za-z]\w*)+\r?\n")
HEAD_ROWS = 3


def read_plain_numbers(path: Path) -> tuple[Grid, Array] | None:
    """Return the first lines and all values [row, column], if a line of words heads finite numbers alone."""
    import pyarrow as pa
    from pyarrow import csv

    data = path.read_bytes() if path.stat().st_size <= limits.TEXT_FILE_BYTES else b""
    if not (top := HEADER.match(data)):
        return None
    # Arrow refuses all that is no number, but passes over blanks, on which the dialect may turn.
    mark = top[1].decode()
    body = memoryview(data)[top.end() :]
    if not data.endswith(b"\n") or b" " in data or (mark == "," and b"\t" in data):
        return None
    names = top[0].decode().strip().split(mark)
    keys = [str(k) for k in range(len(names))]
    try:
        table = csv.read_csv(
            pa.BufferReader(body),
            csv.ReadOptions(column_names=keys, use_threads=False, block_size=1 << 26),
            csv.ParseOptions(delimiter=mark, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(keys, pa.float64()), null_values=[]),
        )
    except pa.ArrowException:
        return None
    parts = [batch.to_tensor().to_numpy() for batch in table.to_batches()]
    values = parts[0] if len(parts) == 1 else np.vstack(parts)
    if len(values) <= HEAD_ROWS or not np.isfinite(values).all():
        return None
    lines = bytes(body[: 400 * HEAD_ROWS * len(names)]).split(b"\n", HEAD_ROWS)[:HEAD_ROWS]
    rows = [names, *(line.decode().strip().split(mark) for line in lines)]
    return Grid(path, rows, list(range(1, len(rows) + 1))), values
