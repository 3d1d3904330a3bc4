"""Single ablations that change a partition's make-up or its robustness."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array
from wormsym.flow.ablation import Ablations
from wormsym.flow.stability import Communities

SUSTAINED = 0.5


@dataclass(frozen=True, eq=False)
class Singles:
    """`table` has a row a neuron and partition; the rest is the ensemble of ⟨VI(t)⟩ and its GP."""

    table: pd.DataFrame
    ablations: Ablations
    intact_vi: Array
    gp_mean: Array
    gp_sd: Array


def percentile_limit(variation: Array) -> float:
    """Return P90 + (P90 - P10), above which a community variation is an outlier."""
    low, high = np.percentile(variation, [10, 90])
    return float(2 * high - low)


def fit_process(times: Array, curves: Array) -> tuple[Array, Array]:
    """Return the mean and deviation of a Gaussian process over log time.

    The curves enter through their mean and variance at each time, which is exact for replicates.
    The noise is that variance, because ⟨VI⟩ scatters far more at some times than at others.
    """
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    x = np.log(times)[:, None]
    mean = curves.mean(axis=0)
    variance = curves.var(axis=0, ddof=1)
    kernel = kernels.ConstantKernel(1e-3, (1e-8, 1)) * kernels.Matern(0.3, (1e-2, 10), nu=2.5)
    process = GaussianProcessRegressor(kernel, alpha=variance / len(curves) + 1e-10)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        fitted, spread = process.fit(x, mean - mean.mean()).predict(x, return_std=True)
    return fitted + mean.mean(), np.sqrt(spread**2 + variance)


def epoch_share(times: Array, outside: Array, start: float, stop: float) -> float:
    """Return the share of an epoch, in log time, for which a curve is outside on end.

    `outside` is how far it is beyond the limit. It crosses the limit where the line between two
    times does, so a duration does not shrink on a coarser grid. A mask counts from point to point.
    """
    logs = np.log(times)
    excess = np.asarray(outside, float)
    edges = np.flatnonzero(np.diff((excess > 0).astype(int), prepend=0, append=0))
    ends = []
    for inner, step in ((edges[::2], -1), (edges[1::2] - 1, 1)):
        outer = (inner + step).clip(0, len(times) - 1)
        crosses = (outer != inner) & (outside.dtype.kind == "f")
        share = crosses * excess[inner] / np.where(crosses, excess[inner] - excess[outer], 1)
        ends.append(logs[inner] + share * (logs[outer] - logs[inner]))
    overlap = np.minimum(ends[1], np.log(stop)) - np.maximum(ends[0], np.log(start))
    return round(float(overlap.max(initial=0) / np.log(stop / start)), 9) if stop > start else 0.0


def sustained(times: Array, outside: Array, start: float, stop: float) -> bool:
    """Tell whether a curve is outside for longer than ln √(stop/start) on end, within that epoch."""
    return epoch_share(times, outside, start, stop) > SUSTAINED


def analyse_singles(ablations: Ablations, intact: Communities) -> Singles:
    times = ablations.times
    intact_vi = np.interp(np.log(times), np.log(intact.scan.times), intact.scan.mean_vi)
    mean, sd = fit_process(times, np.vstack([ablations.mean_vi, intact_vi]))
    scores = (ablations.mean_vi - mean) / sd
    rows = []
    for item, variation in zip(intact.robust, ablations.variation.T, strict=True):
        epoch = (max(item.start, times[0]), min(item.stop, times[-1]))
        limit = percentile_limit(variation)
        for (neuron,), value, score in zip(ablations.removed, variation, scores, strict=True):
            less, more = (epoch_share(times, sign * score - 2, *epoch) for sign in (1, -1))
            share = max(less, more)
            change = (
                "none" if share <= SUSTAINED else "less robust" if less > more else "more robust"
            )
            rows.append((ablations.names[neuron], item.name, value, value > limit, change, share))
    columns = ["neuron", "partition", "community_variation", "outlier", "robustness_change"]
    table = pd.DataFrame(rows, columns=[*columns, "epoch_share"])
    whole = len(ablations.removed) == len(ablations.names)
    table.insert(len(columns), "scope", "all" if whole else "sample")
    return Singles(table, ablations, intact_vi, mean, sd)
