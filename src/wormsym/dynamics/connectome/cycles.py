"""Limit cycles: finding one period, its modes, and the distance between two shapes."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from wormsym._support.arrays import Array
from wormsym.dynamics.neuron.integrate import Trajectory

POINTS = 256
# Two periods may differ by this share of the amplitude; below the least amplitude it is a point.
REPEAT_TOLERANCE = 2e-3
LEAST_AMPLITUDE_MV = 1e-4


@dataclass(frozen=True, eq=False)
class Cycle:
    """One period at equal steps. `status` is `cycle`, `fixed point`, `unsettled` or `diverged`."""

    status: str
    names: tuple[str, ...]
    period_s: float = np.nan
    voltage_mv: Array | None = None


def find_cycle(run: Trajectory, period_s: float | None = None) -> Cycle:
    """Return the last period of a run, if it repeats the one before.

    Without a known period, it is the time between returns of the first principal component.
    """
    spline = CubicSpline(run.time_s, run.voltage_mv)
    end = run.time_s[-1]
    late = run.voltage_mv[len(run.time_s) // 2 :]
    if np.ptp(late, axis=0).max() < LEAST_AMPLITUDE_MV:
        return Cycle("fixed point", run.names)
    periods = [period_s] if period_s else []
    if not periods:
        direction = np.linalg.svd(late - late.mean(axis=0), full_matrices=False)[2][0]
        signal = CubicSpline(run.time_s, (run.voltage_mv - late.mean(axis=0)) @ direction)
        roots = signal.roots(extrapolate=False)
        rising = roots[signal(roots, 1) > 0]
        periods = (rising[-1:] - rising[-2::-1]).tolist()
    for period in periods:
        if 2 * period <= end - run.time_s[0] + 1e-9:
            times = end - period + period * np.arange(POINTS) / POINTS
            last = spline(times)
            if (
                np.abs(last - spline(times - period)).max()
                <= REPEAT_TOLERANCE * np.ptp(last, axis=0).max()
            ):
                return Cycle("cycle", run.names, period, last)
    return Cycle("unsettled", run.names)


def procrustes_distance(first: Array, second: Array, reflect: bool = True) -> float:
    """Return the misfit of two plane cycles, from 0 to 1, at the best relative phase (Eq. 23).

    With points as complex numbers, rotation and scale are one factor, and an FFT tries every phase.
    Reflection is allowed by default, as in the MATLAB function that the paper used.
    """
    a, b = (points @ np.array([1, 1j]) for points in (first, second))
    a = a - a.mean()
    b = b - b.mean()
    if not (scale := np.linalg.norm(a) * np.linalg.norm(b)):
        return np.nan
    best = 0.0
    for other in (b, b.conj()) if reflect else (b,):
        spectrum = np.fft.fftshift(np.fft.fft(a) * np.fft.fft(other).conj())
        best = max(best, np.abs(np.fft.ifft(spectrum, 16 * len(a))).max() * 16)
    return max(1 - float(best / scale) ** 2, 0.0)
