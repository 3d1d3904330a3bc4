"""Whole runs on two cores beside the release's, and the commands that should feel instant."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.release import copy_of, environment
from benchmarks.timing import Row, require, timed
from wormsym.io.files import PIPELINE

LATEST = "422a74a"


def _seconds(tree: Path, *options: str) -> float:
    for folder in ("results", ".snakemake"):
        shutil.rmtree(tree / folder, ignore_errors=True)
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *options]
    seconds, done = timed(
        lambda: subprocess.run(command, cwd=tree, env=environment(tree), capture_output=True), 1
    )
    require(not done.returncode, f"the run failed:\n{done.stderr.decode()[-2000:]}")
    return seconds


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
    """The runs are of the last commit. The default run comes first, and so compiles."""
    if mirror := os.getenv("WORMSYM_MIRROR"):
        os.environ["WORMSYM_MIRROR"] = os.path.abspath(mirror)
    with tempfile.TemporaryDirectory() as folder:
        yield from commands(Path(folder))
        trees = [copy_of(commit, Path(folder, commit)) for commit in ("HEAD", LATEST)]
        ours, peer = (_seconds(tree) for tree in trees)
        yield Row(f"The default run, with compilation; {LATEST}", ours, peer, 0.91)
        ours, peer = (_seconds(tree, "--configfile", "config/smoke.yaml") for tree in trees)
        yield Row(f"The smoke run, once compiled; {LATEST}", ours, peer)
