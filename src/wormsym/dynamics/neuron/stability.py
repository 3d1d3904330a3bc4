"""Linear stability of the equilibrium under a constant drive."""

from collections.abc import Sequence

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


def instability_threshold(model: Model, neurons: Sequence[str], drives_pa: Array) -> float:
    """Return the drive at which an eigenvalue first crosses zero, or infinity if none does.

    The `drives_pa`, which lead away from zero, bracket the crossing, and Brent's method finds it.
    """

    def growth(drive_pa: float) -> float:
        return float(eigenvalues(model, neurons, drive_pa)[0].real)

    for k, drive_pa in enumerate(drives_pa):
        if growth(drive_pa) > 0:
            return float(brentq(growth, drives_pa[k - 1], drive_pa, rtol=1e-8) if k else drive_pa)
    return np.inf
