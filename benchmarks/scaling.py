"""Time and memory from a CSV file to a tested repair, up to a whole brain and beyond."""

import resource
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.timing import Row
from wormsym._numerics.threads import using
from wormsym._support.arrays import stream
from wormsym._support.notes import Notes
from wormsym.core.circuit import Circuit
from wormsym.core.network import Network
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_cohort
from wormsym.repair.planting import plant_fibers
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import assess_survey, survey_repairs
from wormsym.synchrony.clusters import cluster
from wormsym.synchrony.consensus import build_consensus
from wormsym.synchrony.correlations import NAMES
from wormsym.synchrony.metrics import metric_names, streamed_synchrony
from wormsym.synchrony.percolation import percolate
from wormsym.synchrony.simulate import Imaging, simulate_cohort

# Neurons, frames and animals.
SIZES = ((21, 2000, 9), (21, 20_000, 9), (21, 2000, 90), (210, 2000, 9), (1000, 2000, 9))


def measure(neurons: int, frames: int, animals: int) -> tuple[dict[str, float], float]:
    """Return the seconds of each step on a simulated cohort, and the peak memory in MB."""
    names = tuple(f"n{k:03d}" for k in range(neurons))
    rng = stream(1)
    circuit = Circuit.cut(Network(names, rng.random((neurons, neurons)) < 4 / neurons), names, {})
    truth = plant_fibers(circuit, 5)
    seconds = {}
    last = 0.0

    def lap(step: str) -> None:
        nonlocal last
        seconds[step] = time.perf_counter() - last
        last = time.perf_counter()

    with tempfile.TemporaryDirectory() as folder:
        for item in simulate_cohort(
            "simulated", truth.network, truth.fibers, Imaging(animals, frames), rng
        ).recordings:
            np.savetxt(
                f"{folder}/{item.animal}.csv",
                item.traces,
                "%.6f",
                ",",
                header=",".join(item.names),
                comments="",
            )
        last = time.perf_counter()
        cohort = read_cohort(
            "simulated",
            [(path, ReadOptions(), None) for path in sorted(Path(folder).iterdir())],
            Notes(),
        )
        lap("reading")
    networks = percolate(
        streamed_synchrony(cohort, metric_names(np.linspace(0.01, 0.2, 39), NAMES)).mean()
    )
    lap("metrics")
    partitions = cluster(networks, ["clique", "louvain"], 1000, 1).partitions()
    lap("clusters")
    partitions |= build_consensus(partitions.values(), range(2, 13)).partitions()
    survey = survey_repairs(RepairSetup(circuit), partitions, ["uncollapsed"], [[1, 1]], "minimal")
    lap("repairs")
    assess_survey(RepairSetup(circuit), survey, "distinct", 1000, 1)
    lap("permutations")
    return seconds, _peak_mb()


def _peak_mb() -> float:
    """Linux's `ru_maxrss` would count the process that started this one."""
    if (status := Path("/proc/self/status")).exists():
        return float(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _measure_once_compiled(*size: int) -> tuple[dict[str, float], float]:
    """Measure on two threads, after a small run that compiles."""
    with using(2):
        measure(12, 50, 3)
        return measure(*size)


def cohort_row(*size: int) -> Row:
    """Measure in a new process, so that the peak memory is that of this size alone."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        seconds, memory_mb = process.submit(_measure_once_compiled, *size).result()
    what = "{:,} neurons, {:,} frames, {} animals, on two threads".format(*size)
    steps = ", ".join(f"{step} {value:.3g}" for step, value in seconds.items())
    return Row(what, sum(seconds.values()), note=f"{memory_mb:,.0f} MB; seconds: {steps}")


def run() -> Iterator[Row]:
    for size in SIZES:
        yield cohort_row(*size)
