"""The 44 metrics beside NumPy, SciPy and dcor."""

import tempfile
from collections.abc import Iterator
from functools import partial

import dcor
import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.timing import Row, by_turns, require, timed, worm
from wormsym._numerics import threads
from wormsym._support.arrays import Array, stream
from wormsym._support.notes import Notes
from wormsym.core.recording import Cohort, Recording
from wormsym.io.recordings.reading import read_recordings
from wormsym.repair.planting import plant_fibers
from wormsym.synchrony.correlations import NAMES
from wormsym.synchrony.metrics import cohort_synchrony, metric_names, synchrony
from wormsym.synchrony.simulate import Imaging, simulate_cohort

WIDTHS = np.linspace(0.01, 0.2, 39).round(3)


def with_libraries(traces: Array) -> Array:
    """Return [metric, pair]. Each library is called in the quickest way that we found."""
    rows = np.ascontiguousarray(traces.T)
    first, second = np.triu_indices(len(rows), 1)
    rates = -0.5 / WIDTHS[:, None] ** 2
    levels = [
        np.exp(rates * (rows[i] - rows[j]) ** 2).mean(axis=1)
        for i, j in zip(first, second, strict=True)
    ]
    correlations = [
        np.corrcoef(rows)[first, second],
        np.corrcoef(stats.rankdata(rows, axis=1))[first, second],
        stats.kendalltau(rows[first], rows[second], axis=1).statistic,
        list(
            map(partial(dcor.distance_correlation, method="mergesort"), rows[first], rows[second])
        ),
        np.cov(rows)[first, second],
    ]
    return np.vstack([np.transpose(levels), correlations])


def run() -> Iterator[Row]:
    truth = plant_fibers(worm()[2], 5)
    cohort = simulate_cohort(
        "simulated", truth.network, truth.fibers, Imaging(1, 2000, missing=0), stream(1)
    )
    ours, our_matrices, peer, expected = by_turns(
        lambda: cohort_synchrony(cohort, metric_names(WIDTHS, NAMES)).values[0],
        lambda: with_libraries(cohort.recordings[0].traces),
        2,
    )
    error = np.abs(our_matrices[:, *np.triu_indices(len(cohort.names), 1)] - expected).max()
    require(error < 1e-9, "the metrics differ from the libraries'")
    yield Row(
        "44 metrics, 27 neurons, 2,000 frames; NumPy, SciPy and dcor",
        ours,
        peer,
        note=f"equal to {error:.0e}",
    )
    traces = 0.01 * stream(1).standard_normal((2000, 210)).cumsum(axis=0)
    animal = Recording("simulated", tuple(map(str, range(210))), traces)
    every = partial(cohort_synchrony, Cohort("simulated", (animal,)), metric_names(WIDTHS, NAMES))
    two, shared, one, alone = by_turns(threads.using(2)(every), every, turns=15)
    require(np.array_equal(alone.values, shared.values), "threads change the metrics")
    yield Row("44 metrics, 210 neurons, on two threads; on one", two, one, 1.8, "identical")
    with tempfile.TemporaryDirectory() as folder:
        file = f"{folder}/simulated.csv"
        pd.DataFrame(cohort.recordings[0].traces, columns=cohort.recordings[0].names).to_csv(
            file, index=False
        )
        ours, read, peer, table = by_turns(
            lambda: read_recordings(file, notes=Notes(quiet=True)),
            partial(pd.read_csv, file),
            turns=50,
        )
    require(np.allclose(read[0].traces, table, rtol=0, atol=1e-12), "the readers differ")
    yield Row(
        "A clean CSV of 27 neurons and 2,000 frames; `pandas.read_csv`", ours, peer, 0.67, "equal"
    )
    each = {name: timed(partial(synchrony, animal, name))[0] for name in metric_names([0.1], NAMES)}
    note = "alone, in ms: " + ", ".join(
        f"{name} {1e3 * metric_seconds:.0f}" for name, metric_seconds in each.items()
    )
    yield Row("The dearest metric alone, 210 neurons; all 44", max(each.values()), one, note=note)
