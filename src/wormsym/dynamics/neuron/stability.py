"""Linear stability of the equilibrium under a constant drive."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq

from wormsym._support.arrays import Array
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import Drive, constant_current


def eigenvalues(model: Model, neurons: Sequence[str], drive_pa: float) -> Array:
    """Return the Jacobian's eigenvalues in 1/s, by falling real part."""
    threshold = model.threshold_mv(constant_current(model.names, [Drive(tuple(neurons), drive_pa)]))
    values = np.linalg.eigvals(model.jacobian(model.state(threshold), threshold))
    return np.sort_complex(values)[::-1]


def _first_crossing(growth: Callable[[float], float], values: Array) -> float:
    """Return where the growth first turns positive along these values, or infinity if it never does."""
    for k, value in enumerate(values):
        if growth(value) > 0:
            return float(brentq(growth, values[k - 1], value, rtol=1e-8) if k else value)
    return np.inf


def instability_threshold(model: Model, neurons: Sequence[str], drives_pa: Array) -> float:
    """Return the drive at which an eigenvalue first crosses zero, or infinity if none does.

    The `drives_pa`, which lead away from zero, bracket the crossing, and Brent's method finds it.
    """

    def growth(drive_pa: float) -> float:
        return float(eigenvalues(model, neurons, drive_pa)[0].real)

    return _first_crossing(growth, drives_pa)
