"""The commands that should feel instant."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row, measured_command
from wormsym.io.files import PIPELINE


def run() -> Iterator[Row]:
    network = PIPELINE / "tests/data/inputs/networks/clean.csv"
    with tempfile.TemporaryDirectory() as folder:
        colors = Path(folder, "colors.csv")
        colors.write_text("neuron,color\nAVAL,1\nAVAR,1\nAVEL,2\nRIML,2\nDA01,3\nVA02,3\n")
        for what, arguments in {
            "`wormsym fibers`, the worm": ["fibers", "varshney"],
            "`wormsym repair`, six neurons": ["repair", str(network), str(colors)],
        }.items():
            seconds = measured_command(*arguments, repeats=5)[0]
            yield Row(what, seconds, note="the target is a second" + ", MISSED" * (seconds >= 1))
