"""A connectome of a fly's size, from a gzipped table to its fibers, beside pandas reading it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.timing import Row, require, timed
from wormsym._support.arrays import stream

NEURONS = 140_000
ROWS = 5_000_000


def write_codex(path: Path) -> None:
    """Write simulated connections in the columns of FlyWire's Codex."""
    rng = stream(1)
    ids = 720575940600000000 + rng.choice(10**8, NEURONS, replace=False)
    table = {
        "pre_root_id": rng.choice(ids, ROWS),
        "post_root_id": rng.choice(ids, ROWS),
        "neuropil": pd.Categorical.from_codes(
            rng.integers(78, size=ROWS), [f"NP{k}" for k in range(78)]
        ),
        "syn_count": rng.geometric(0.2, ROWS),
        "nt_type": pd.Categorical.from_codes(rng.integers(3, size=ROWS), ["ACH", "GABA", "GLUT"]),
    }
    pd.DataFrame(table).to_csv(
        path, index=False, compression={"method": "gzip", "compresslevel": 1}
    )


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "connections.csv.gz")
        result = Path(folder, "fibers.tsv")
        write_codex(path)
        with open(result, "w") as output:
            start = time.perf_counter()
            command = subprocess.Popen(
                [sys.executable, "-m", "wormsym", "fibers", path],
                stdout=output,
                stderr=subprocess.DEVNULL,
            )
            _, status, usage = os.wait4(command.pid, 0)
            ours = time.perf_counter() - start
        peer, table = timed(lambda: pd.read_csv(path), 1)
        require(
            not status and set(pd.read_csv(result, sep="\t").neuron) == set(table.pre_root_id),
            "the ids differ",
        )
    what = f"`wormsym fibers`, a gzipped table of {NEURONS:,} neurons and {ROWS:,} rows; `pandas.read_csv` alone"
    yield Row(what, ours, peer, note=f"{usage.ru_maxrss / 2**20:.2f} GB; the ids are exact")
