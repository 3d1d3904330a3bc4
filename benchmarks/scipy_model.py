"""The neuron model as a competent user of SciPy would solve it: compiled equations and an exact Jacobian."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numba
import numpy as np
from scipy import sparse
from scipy.integrate import odeint, solve_ivp

from wormsym._support.arrays import Array
from wormsym.dynamics.neuron.model import Model

# `odeint` is LSODA without a step's overhead in Python. It takes no sparse Jacobian.
METHODS = ("BDF", "Radau", "odeint")


class Equations(NamedTuple):
    sender: Array
    receiver: Array
    synapse_rate: Array
    first: Array
    second: Array
    gap_rate: Array
    reversal: Array
    loss: Array
    supply: Array
    threshold: Array
    gamma: float
    rise: float
    decay: float


@numba.njit(fastmath=True, cache=True)
def slope(time: float, state: Array, integers: Array, floats: Array) -> Array:
    model = unpacked(integers, floats)
    n = len(model.loss)
    release = 1 / (1 + np.exp(-model.gamma * (state[:n] - model.threshold)))
    change = np.empty(len(state))
    for i in range(n):
        change[i] = model.supply[i] - model.loss[i] * state[i]
    for i in range(len(state) - n):
        change[n + i] = model.rise * release[i] * (1 - state[n + i]) - model.decay * state[n + i]
        release[i] = state[n + i]
    for k in range(len(model.sender)):
        j = model.sender[k]
        i = model.receiver[k]
        change[i] += model.synapse_rate[k] * release[j] * (model.reversal[j] - state[i])
    for k in range(len(model.first)):
        change[model.first[k]] += model.gap_rate[k] * state[model.second[k]]
    return change


@numba.njit(fastmath=True, cache=True)
def slope_under_wave(
    time: float, state: Array, integers: Array, floats: Array, wave: Array, frequency_hz: float
) -> Array:
    change = slope(time, state, integers, floats)
    change[: len(wave)] += wave * np.sin(2 * np.pi * frequency_hz * time)
    return change


@numba.njit(fastmath=True, cache=True)
def jacobian_entries(state: Array, integers: Array, floats: Array) -> tuple[Array, Array, Array]:
    """Return the values, rows and columns."""
    model = unpacked(integers, floats)
    n = len(model.loss)
    neurons = np.arange(n)
    release = 1 / (1 + np.exp(-model.gamma * (state[:n] - model.threshold)))
    steepness = model.gamma * release * (1 - release)
    opened = state[n:] if len(state) > n else release
    diagonal = -model.loss
    pulls = np.empty(len(model.sender))
    for k in range(len(pulls)):
        j = model.sender[k]
        i = model.receiver[k]
        diagonal[i] -= model.synapse_rate[k] * opened[j]
        pulls[k] = model.synapse_rate[k] * (model.reversal[j] - state[i])
    if len(state) == n:
        return (
            np.concatenate((diagonal, model.gap_rate, pulls * steepness[model.sender])),
            np.concatenate((neurons, model.first, model.receiver)),
            np.concatenate((neurons, model.second, model.sender)),
        )
    opening = model.rise * steepness * (1 - opened)
    closing = -model.rise * release - model.decay
    return (
        np.concatenate((diagonal, model.gap_rate, pulls, opening, closing)),
        np.concatenate((neurons, model.first, model.receiver, n + neurons, n + neurons)),
        np.concatenate((neurons, model.second, n + model.sender, neurons, n + neurons)),
    )


@numba.njit(fastmath=True, cache=True)
def dense_jacobian(time: float, state: Array, integers: Array, floats: Array) -> Array:
    values, rows, columns = jacobian_entries(state, integers, floats)
    matrix = np.zeros((len(state), len(state)))
    for k in range(len(values)):
        matrix[rows[k], columns[k]] += values[k]
    return matrix


def sparse_jacobian(time: float, state: Array, integers: Array, floats: Array) -> sparse.csc_array:
    values, rows, columns = jacobian_entries(state, integers, floats)
    return sparse.csc_array((values, (rows, columns)), shape=(len(state), len(state)))


@numba.njit(inline="always")
def unpacked(integers: Array, floats: Array) -> Equations:
    """Two arrays cross into compiled code in a tenth of the time that thirteen would."""
    synapses, junctions, n = integers[:3]
    ends = integers[3:]
    by_neuron = floats[3 + synapses + junctions :]
    return Equations(
        ends[:synapses],
        ends[synapses : 2 * synapses],
        floats[3 : 3 + synapses],
        ends[2 * synapses : 2 * synapses + junctions],
        ends[2 * synapses + junctions :],
        floats[3 + synapses : 3 + synapses + junctions],
        by_neuron[:n],
        by_neuron[n : 2 * n],
        by_neuron[2 * n : 3 * n],
        by_neuron[3 * n :],
        floats[0],
        floats[1],
        floats[2],
    )


@dataclass(frozen=True)
class Peer:
    """A model under a constant current, packed for the compiled functions."""

    integers: Array
    floats: Array

    @classmethod
    def of(cls, model: Model, constant_pa: Array, threshold_mv: Array) -> "Peer":
        p = model.parameters
        chemical = model.connectome.chemical.adjacency.tocoo()
        gap = model.connectome.gap.adjacency.tocoo()
        sizes = [chemical.nnz, gap.nnz, len(model.names)]
        integers = [sizes, chemical.row, chemical.col, gap.row, gap.col]
        floats = [
            [p.gamma_per_mv, p.rise_per_s, p.decay_per_s],
            p.coupling_per_s * chemical.data,
            p.coupling_per_s * gap.data,
            model.reversal_mv(),
            p.leak_per_s + p.coupling_per_s * np.bincount(gap.row, gap.data, len(model.names)),
            p.leak_per_s * p.rest_mv + p.mv_per_s_per_pa * constant_pa,
            threshold_mv,
        ]
        return cls(np.concatenate(integers).astype(np.int64), np.concatenate(floats))

    def driven(self, change_mv_per_s: Array, threshold_mv: Array) -> "Peer":
        floats = self.floats.copy()
        size = len(threshold_mv)
        floats[-2 * size : -size] += change_mv_per_s
        floats[-size:] = threshold_mv
        return Peer(self.integers, floats)

    def jacobian(self, state: Array) -> Array:
        return dense_jacobian(0.0, state, self.integers, self.floats)

    def _options(self, start: Array, tolerance_mv: float) -> dict[str, Any]:
        """The error is bounded in mV, and 100 times as tightly in a synapse."""
        allowed = np.where(
            np.arange(len(start)) < self.integers[2], tolerance_mv, tolerance_mv / 100
        )
        return {"args": (self.integers, self.floats), "rtol": 1e-13, "atol": allowed}

    def under_wave(
        self,
        wave_mv_per_s: Array,
        frequency_hz: float,
        start: Array,
        times_s: Array,
        tolerance_mv: float,
    ) -> Array:
        """Return [time, neuron] by `odeint`, with a sine added to the current."""
        options = self._options(start, tolerance_mv)
        options["args"] += (wave_mv_per_s, frequency_hz)

        def jacobian(time: float, state: Array, *_: Any) -> Array:
            return self.jacobian(state)

        times = np.append(0, times_s)
        states = odeint(
            slope_under_wave, start, times, Dfun=jacobian, tfirst=True, mxstep=10**7, **options
        )
        return states[1:, : len(wave_mv_per_s)]

    def voltages(self, start: Array, times_s: Array, method: str, tolerance_mv: float) -> Array:
        """Return [time, neuron]."""
        size = self.integers[2]
        options = self._options(start, tolerance_mv)
        if method == "odeint":
            times = np.append(0, times_s)
            states = odeint(
                slope, start, times, Dfun=dense_jacobian, tfirst=True, mxstep=10**7, **options
            )
            return states[1:, :size]
        span = (0, times_s[-1])
        solution = solve_ivp(slope, span, start, method, times_s, jac=sparse_jacobian, **options)
        return solution.y[:size].T
