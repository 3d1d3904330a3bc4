"""The fixed Runge-Kutta steps of the locomotion circuits, beside SciPy's `odeint` at equal error."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.scipy_model import Peer
from benchmarks.simulation import EXACT_MV, loosest
from benchmarks.timing import Row, by_turns, require, worm
from wormsym.core.network import Connectome
from wormsym.dynamics.neuron.integrate import simulate
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import Drive, constant_current
from wormsym.repair.locomotion import repaired_network
from wormsym.settings._resolution import resolve

DURATION_S = 2


def run() -> Iterator[Row]:
    entry = resolve({})["locomotion"][1]
    network = repaired_network(worm()[0], entry["name"], "chemical", entry["fibers"]).network
    model = Model(Connectome.of_chemical(network))
    drive = Drive(("AVAL", "AVAR"), 0.1, 0.5, 2)
    start = model.state(-35.0)
    ours = partial(simulate, model, start, DURATION_S, [drive])
    our_run = ours()

    constant_pa = constant_current(model.names, [drive])
    peer = Peer.of(model, constant_pa, model.threshold_mv(constant_pa))
    is_driven = np.isin(model.names, drive.neurons)
    wave = model.parameters.mv_per_s_per_pa * drive.amplitude_pa * is_driven
    solve = partial(peer.under_wave, wave, drive.frequency_hz, start, our_run.time_s)
    exact = solve(EXACT_MV)
    error_mv = np.abs(our_run.voltage_mv - exact).max()
    require(error_mv < 1e-3, "the Runge-Kutta steps are off by more than 0.001 mV")
    tolerance_mv, peer_error_mv = loosest(solve, exact, error_mv)
    our_s, _, peer_s, _ = by_turns(ours, partial(solve, tolerance_mv), 2)
    note = f"largest errors {error_mv:.2g} and {peer_error_mv:.2g} mV"
    yield Row("Runge-Kutta steps, 30 neurons under a wave, 2 s; `odeint`", our_s, peer_s, note=note)
