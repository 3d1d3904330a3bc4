"""The commands that should feel instant."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import Row, require, timed
from wormsym.io.files import PIPELINE


def commands(folder: Path) -> Iterator[Row]:
    network = PIPELINE / "tests/data/inputs/networks/clean.csv"
    colors = folder / "colors.csv"
    colors.write_text("neuron,color\nAVAL,1\nAVAR,1\nAVEL,2\nRIML,2\nDA01,3\nVA02,3\n")
    for arguments in (["fibers", "varshney"], ["repair", str(network), str(colors)]):
        command = [sys.executable, "-m", "wormsym", *arguments]
        seconds, done = timed(partial(subprocess.run, command, capture_output=True, text=True), 5)
        require(not done.returncode, done.stderr)
        what = f"`wormsym {arguments[0]}`, {'the worm' if len(arguments) == 2 else 'six neurons'}"
        yield Row(what, seconds, note="the target is a second" + ", MISSED" * (seconds >= 1))


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        yield from commands(Path(folder))
