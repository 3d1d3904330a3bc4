"""The metrics by name: `los:WIDTH` and the five correlations."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from wormsym._numerics.threads import pieces, spread
from wormsym._support import limits
from wormsym._support.arrays import Array, Stack, positions
from wormsym._support.errors import InputError, suggestion
from wormsym.core.parameters import SynchronySettings
from wormsym.core.recording import Cohort, Recording
from wormsym.synchrony import correlations
from wormsym.synchrony.matrices import AnimalSynchrony, SynchronyMatrix
from wormsym.synchrony.measures import level_of_synchronicity

MIN_OVERLAP = SynchronySettings.min_overlap
# The paper's widths, and the usual deviation of its traces.
PAPER_WIDTHS = tuple(k / 200 for k in range(2, 41))
PAPER_SPREAD = 0.1


def metric_names(los_widths: Iterable[float], others: Iterable[str]) -> tuple[str, ...]:
    return (*(f"los:{width:z.10g}" for width in los_widths), *others)


def los_width(metric: str) -> float | None:
    """Return the width of an LoS metric, or None for a correlation."""
    if metric in correlations.NAMES:
        return None
    kind, _, text = metric.partition(":")
    try:
        if kind == "los" and 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise InputError(
        f"unknown metric {metric!r}{suggestion(metric, correlations.NAMES)}; use "
        f"{', '.join(correlations.NAMES)}, or los:WIDTH with a positive width such as los:0.16"
    )


def trace_scale(cohort: Cohort) -> float:
    """Return the traces' usual deviation as a multiple of the paper's, to two digits."""
    cohort.require_traces("this analysis")
    usual = np.median([np.median(np.nanstd(item.traces, axis=0)) for item in cohort.recordings])
    return float(f"{usual / PAPER_SPREAD:z.2g}")


def scaled_metrics(
    metrics: Iterable[str], widths: Sequence[float] | str, cohort: Cohort
) -> tuple[str, ...]:
    """If the widths are `auto`, let these metrics' widths follow the traces' scale."""
    scale = trace_scale(cohort) if isinstance(widths, str) else 1
    return tuple(
        f"los:{width * scale:z.10g}" if (width := los_width(name)) else name for name in metrics
    )


def cohort_metrics(
    widths: Sequence[float] | str, others: Iterable[str], cohort: Cohort
) -> tuple[str, ...]:
    """Name all metrics; the widths `auto` are the paper's, at the scale of these traces."""
    return scaled_metrics(
        metric_names(PAPER_WIDTHS if isinstance(widths, str) else widths, others), widths, cohort
    )


def _matrices(traces: Array, metrics: Sequence[str], min_overlap: int) -> list[Array]:
    widths = {metric: width for metric in metrics if (width := los_width(metric))}
    matrices: dict[str, Array] = {}
    if widths:
        values = level_of_synchronicity(traces, list(widths.values()), min_overlap)
        matrices.update(zip(widths, values, strict=True))
    others = [metric for metric in metrics if metric not in widths]
    if others == ["pearson"]:
        matrices["pearson"] = correlations.pearson(traces, min_overlap)
    elif others:
        matrices.update(
            zip(others, correlations.correlations(traces, min_overlap, others), strict=True)
        )
    return [matrices[metric] for metric in metrics]


def synchrony(recording: Recording, metric: str, min_overlap: int = MIN_OVERLAP) -> SynchronyMatrix:
    """Return one metric for every pair of an animal's neurons."""
    return SynchronyMatrix(
        metric, recording.names, _matrices(recording.traces, [metric], min_overlap)[0]
    )


def streamed_synchrony(
    cohort: Cohort,
    metrics: Sequence[str],
    min_overlap: int = MIN_OVERLAP,
    names: tuple[str, ...] = (),
) -> AnimalSynchrony:
    """Like `cohort_synchrony` for one mean or one saving: an animal is computed when it is read."""
    names = names or cohort.names
    shape = (len(cohort.recordings), len(metrics), len(names), len(names))
    limits._check_synchrony(*shape[:3], f"cohort {cohort.name}")

    def part(animal: int) -> Array:
        recording = cohort.recordings[animal]
        places = positions(names, recording.names, "the cohort")
        matrices = _matrices(recording.traces, metrics, min_overlap)
        order = np.full(len(names), -1)
        values = np.empty(shape[1:])
        order[places] = np.arange(len(places))

        def place(piece: slice) -> None:
            # An animal's matrix gets a last row and column of NaN, for the neurons that it lacks.
            padded = np.full((len(places) + 1,) * 2, np.nan)
            for matrix, out in zip(matrices[piece], values[piece], strict=True):
                padded[:-1, :-1] = matrix
                padded[order].take(order, axis=1, out=out, mode="wrap")

        spread(place, pieces(len(metrics), 1 + 2**18 // len(names) ** 2))
        return values

    animals = tuple(recording.animal for recording in cohort.recordings)
    return AnimalSynchrony(animals, tuple(metrics), names, cast(Array, Stack(shape, part)))


def cohort_synchrony(
    cohort: Cohort,
    metrics: Sequence[str],
    min_overlap: int = MIN_OVERLAP,
    names: tuple[str, ...] = (),
) -> AnimalSynchrony:
    """`names` may list more neurons than the cohort has, whose pairs are then missing."""
    per_animal = streamed_synchrony(cohort, metrics, min_overlap, names)
    return replace(per_animal, values=cast(Stack, per_animal.values).whole())
