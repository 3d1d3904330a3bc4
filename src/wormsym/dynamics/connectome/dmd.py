"""Exact dynamic mode decomposition (Kunert et al., Eqs. 6 to 18).

PyDMD does the same and is the test oracle; it takes longer to import than these trials take to run.
"""

from dataclasses import dataclass

import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.parameters import Impulse

ENERGY_RULES = {"sum": 1, "squares": 2}


@dataclass(frozen=True, eq=False)
class DynamicModes:
    """Unit modes in rows, from the fastest to the slowest. A growing mode has a negative tau."""

    eigenvalues: Array
    modes: Array
    tau_s: Array
    frequency_hz: Array


def rank_for(singular_values: Array, energy: float, rule: str) -> int:
    """Return the fewest modes that hold this share of the singular values' `sum` or `squares`."""
    held = np.cumsum(singular_values ** ENERGY_RULES[rule])
    return int(np.searchsorted(held, energy * held[-1])) + 1


def exact_dmd(
    snapshots: Array,
    sample_s: float,
    energy: float = Impulse.energy,
    rule: str = Impulse.energy_rule,
) -> DynamicModes:
    """Decompose `snapshots[time, neuron]`, from which the equilibrium has been subtracted."""
    before = snapshots[:-1].T
    after = snapshots[1:].T
    left, values, right = np.linalg.svd(before, full_matrices=False)
    rank = rank_for(values, energy, rule)
    lifted = after @ right[:rank].T / values[:rank]
    eigenvalues, vectors = np.linalg.eig(left[:, :rank].T @ lifted)
    order = np.lexsort((eigenvalues.imag, np.abs(eigenvalues)))
    modes = (lifted @ vectors).T[order]
    rates = np.log(eigenvalues[order].astype(complex)) / sample_s
    modes /= np.linalg.norm(modes, axis=1, keepdims=True)
    return DynamicModes(
        eigenvalues[order], modes, -1 / rates.real, np.abs(rates.imag) / (2 * np.pi)
    )
