"""RK4 beside vectorised NumPy, and the stiff solver beside the paper's Euler."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import expit

from benchmarks.timing import Row, by_turns, require, timed, worm
from wormsym._support.arrays import Array
from wormsym.core.network import Connectome
from wormsym.dynamics.neuron.integrate import simulate
from wormsym.dynamics.neuron.model import Model, Parameters
from wormsym.dynamics.neuron.stimulus import Drive, constant_current
from wormsym.repair.locomotion import repaired_network
from wormsym.settings._resolution import resolve

Derivative = Callable[[float, Array], Array]
DURATION_S = 10
EULER_STEPS = 20_000


def vectorised(model: Model, drive: Drive, dense: bool) -> Derivative:
    """Return the type II equations with everything constant worked out in advance."""
    p = model.parameters
    n = len(model.names)
    reversal = model.reversal_mv()
    chemical, gap = (
        p.coupling_per_s * layer.adjacency.T.tocsr()
        for layer in (model.connectome.chemical, model.connectome.gap)
    )
    loss = p.leak_per_s + gap.sum(axis=1)
    constant = constant_current(model.names, [drive])
    if dense:
        chemical = chemical.toarray()
        gap = gap.toarray()
    threshold = model.threshold_mv(constant)
    supply = p.leak_per_s * p.rest_mv + p.mv_per_s_per_pa * constant
    wave = p.mv_per_s_per_pa * drive.amplitude_pa * np.isin(model.names, drive.neurons)

    def derivative(time: float, state: Array) -> Array:
        v = state[:n]
        s = state[n:]
        change = (
            supply
            + wave * np.sin(2 * np.pi * drive.frequency_hz * time)
            - (loss + chemical @ s) * v
        )
        opening = p.rise_per_s * expit(p.gamma_per_mv * (v - threshold))
        return np.concatenate(
            [change + gap @ v + chemical @ (s * reversal), opening * (1 - s) - p.decay_per_s * s]
        )

    return derivative


def numpy_rk4(derivative: Derivative, state: Array, steps: int, h: float) -> Array:
    for step in range(steps):
        a = derivative(step * h, state)
        b = derivative((step + 0.5) * h, state + h / 2 * a)
        c = derivative((step + 0.5) * h, state + h / 2 * b)
        state = state + h / 6 * (a + 2 * (b + c) + derivative((step + 1) * h, state + h * c))
    return state


def numpy_euler(derivative: Derivative, state: Array) -> Array:
    for step in range(EULER_STEPS):
        state = state + 1e-6 * derivative(step * 1e-6, state)
    return state


def locomotion() -> Row:
    entry = resolve({})["locomotion"][1]
    network = repaired_network(worm()[0], entry["name"], "chemical", entry["fibers"]).network
    model = Model(Connectome.of_chemical(network))
    drive = Drive(("AVAL", "AVAR"), 0.1, 0.5, 2)
    start = model.state(-35.0)
    derivative = vectorised(model, drive, dense=True)
    ours, our_final, peer, final = by_turns(
        lambda: simulate(model, start, 2, [drive]),
        lambda: numpy_rk4(derivative, start, 20_000, 1e-4),
        2,
    )
    exact = solve_ivp(
        derivative, (0, 2.001), start, "DOP853", our_final.time_s, rtol=1e-11, atol=1e-11
    )
    error = np.abs(our_final.voltage_mv - exact.y[: len(network)].T).max()
    require(error < 1e-3 and np.allclose(final, our_final.final), "the RK4 results differ")
    return Row(
        "RK4, 30 neurons, 2 s; the same in vectorised NumPy",
        ours,
        peer,
        120,
        f"within {error:.0e} mV of `solve_ivp`",
    )


def run() -> Iterator[Row]:
    yield locomotion()
    connectome, neurons, _ = worm()
    model = Model.of(connectome, neurons, "type-II", Parameters())
    drive = Drive(("PLML", "PLMR"), 2000)
    start = model.equilibrium()
    derivative = vectorised(model, drive, dense=False)
    tolerance = resolve({})["dynamics"]["tolerance_mv"]
    ours, _ = timed(
        lambda: simulate(model, start, DURATION_S, [drive], sample_s=0.01, tolerance_mv=tolerance),
        5,
    )
    what = f"279 neurons, PLM input, {DURATION_S} s"
    euler = timed(lambda: numpy_euler(derivative, start))[0] * DURATION_S / (1e-6 * EULER_STEPS)
    yield Row(
        f"{what}; Euler steps of 1 µs in NumPy",
        ours,
        euler,
        note=f"extrapolated from {EULER_STEPS:,} steps",
    )
