"""Time and memory from a CSV file to a tested repair, up to a whole brain and beyond."""

import resource
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.release import COMMIT, release, worker
from benchmarks.timing import Row, require
from wormsym._support.arrays import stream
from wormsym._support.notes import Notes
from wormsym.core.circuit import Circuit
from wormsym.core.network import Network
from wormsym.io.files import PIPELINE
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

# The release's `measure` returns only its times, so the answers are caught on their way.
ANSWERS = """
from benchmarks import scaling

def measure(*size, assess=scaling.assess_survey, percolate=scaling.percolate):
    found = dict()

    def networks(mean):
        own = percolate(mean)
        found["thresholds"] = own.thresholds.tolist()
        return own

    def tests(setup, survey, *options):
        own = assess(setup, survey, *options)
        found["edits"] = dict(zip(survey.repairs.partition, survey.repairs.edits.fillna(-1).tolist()))
        found["p"] = {c.name: float(t.p_value) for c, t in zip(own.candidates, own.tests)}

    scaling.percolate, scaling.assess_survey = networks, tests
    return *scaling.measure(*size), found
"""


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


def _measured(tree: Path, *size: int) -> tuple[float, str, dict[str, Any]]:
    """Run this tree's own `measure` in a new process, after a small run that compiles."""
    threaded = "\nfrom wormsym._numerics.threads import using\n(two := using(2)).__enter__()"
    with worker(tree, ANSWERS + threaded * (tree == PIPELINE)) as ask:
        ask("measure(12, 50, 3)")
        seconds, memory, answers = ask(f"measure{size}")
    steps = ", ".join(f"{step} {value:.3g}" for step, value in seconds.items())
    return sum(seconds.values()), f"{memory:,.0f} MB; seconds: {steps}", answers


def run() -> Iterator[Row]:
    for size in ((21, 2000, 9), (21, 20_000, 9), (21, 2000, 90), (210, 2000, 9), (1000, 2000, 9)):
        what = "{:,} neurons, {:,} frames, {} animals, on two threads".format(*size)
        ours, note, answers = _measured(PIPELINE, *size)
        if size[0] != 210:
            yield Row(what, ours, note=note)
            continue
        peer, _, expected = _measured(release(), *size)
        close = np.allclose(answers["thresholds"], expected["thresholds"], rtol=0, atol=1e-9)
        require(close, "the percolation thresholds differ from the release's")
        for key in ("edits", "p"):
            require(answers[key] == expected[key], f"{key}: {answers[key]}, not {expected[key]}")
        yield Row(f"{what}; {COMMIT}", ours, peer, 4, f"equal thresholds, edits and p; {note}")
