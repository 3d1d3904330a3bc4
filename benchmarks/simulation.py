"""`simulate` and `sweep` beside SciPy at equal error, and their time and memory on larger networks."""

import os
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.scipy_model import METHODS, Peer
from benchmarks.timing import Row, by_turns, measured_command, require, worm
from wormsym._experiments.simulation import Simulator, perturbed_state
from wormsym._experiments.subject import Subject
from wormsym._experiments.sweep import WINDOW_SAMPLES, Sweeper
from wormsym._numerics import threads
from wormsym._support.arrays import Array
from wormsym.core.network import Connectome
from wormsym.core.parameters import _SimulatedRun, _SweepSettings
from wormsym.io.tables import format_tsv
from wormsym.repair.locomotion import repaired_network
from wormsym.settings import Settings
from wormsym.settings._resolution import resolve
from wormsym.steps._experiments import subject
from wormsym.steps._simulations import sweeper

SETTINGS = Settings.of({})
TOLERANCE_MV = SETTINGS.dynamics.tolerance_mv
# The peer's tolerances, from loose to tight, and that of the reference.
TOLERANCES_MV = 10.0 ** np.arange(0, -8, -0.5)
EXACT_MV = 1e-9
DRIVES_PA = np.linspace(0, 30, 50)
CORES = 2
TARGET = 5


def studied(wiring: Connectome) -> Subject:
    return subject(wiring, worm()[1], SETTINGS)


def loosest(solve: Callable[[float], Array], exact: Array, error_mv: float) -> tuple[float, float]:
    """Return the loosest tolerance at which a peer errs no more than we do, and its error."""
    for tolerance_mv in TOLERANCES_MV:
        if (peer_error_mv := np.abs(solve(tolerance_mv) - exact).max()) <= error_mv:
            return tolerance_mv, peer_error_mv
    raise SystemExit("error: the peer does not reach our error")


def whole_worm() -> Iterator[Row]:
    """Our time includes laying out the model, and the peer's does not."""
    plan = _SimulatedRun("run", drive={"PLM": 2000})
    simulator = Simulator(studied(worm()[0]), plan, SETTINGS.seed)
    model = simulator.model
    current_pa = 2000.0 * np.isin(model.names, ["PLML", "PLMR"])
    peer = Peer.of(model, current_pa, model.threshold_mv(current_pa))
    solve = partial(peer.voltages, model.equilibrium(), simulator.time_s[1:])
    exact = solve("BDF", EXACT_MV)

    def ours() -> Array:
        return simulator.run(TOLERANCE_MV)[0].traces[1:]

    error_mv = np.abs(ours() - exact).max()
    require(error_mv < 0.1, "the whole worm is off by more than 0.1 mV")
    for method in METHODS:
        tolerance_mv, peer_error_mv = loosest(partial(solve, method), exact, error_mv)
        our_s, _, peer_s, _ = by_turns(ours, partial(solve, method, tolerance_mv), 2)
        note = f"largest errors {error_mv:.2g} and {peer_error_mv:.2g} mV"
        yield Row(f"279 neurons, 2,000 pA into PLM, 10 s; {method}", our_s, peer_s, TARGET, note)


@cache
def circuit() -> Sweeper:
    entry = resolve({})["locomotion"][1]
    network = repaired_network(worm()[0], entry["name"], "chemical", entry["fibers"]).network
    require(len(network) == 30, "the circuit has changed")
    plan = _SweepSettings("sweep", drive=["AVAL", "AVAR"])
    return sweeper(studied(Connectome.of_chemical(network.binary())), plan, SETTINGS)


@cache
def undriven_peer() -> Peer:
    model = circuit().model
    return Peer.of(model, np.zeros(len(model.names)), model.threshold_mv())


def peer_point(method: str, tolerance_mv: float, drive_pa: float) -> tuple[float, Array]:
    """Return the largest growth rate and the voltages in the window. It finds no fibers and no direction."""
    swept = circuit()
    model = swept.model
    threshold_mv = swept._as_given.linear.equilibrium_mv(drive_pa)
    change = model.parameters.mv_per_s_per_pa * drive_pa * swept.driven
    peer = undriven_peer().driven(change, threshold_mv)
    growth = np.linalg.eigvals(peer.jacobian(model.state(threshold_mv))).real.max()
    start = perturbed_state(model, threshold_mv, swept.shift_mv)
    return growth, peer.voltages(start, swept.stops_s[-WINDOW_SAMPLES:], method, tolerance_mv)


def peer_windows(method: str, tolerance_mv: float) -> Array:
    return np.array([peer_point(method, tolerance_mv, drive_pa)[1] for drive_pa in DRIVES_PA])


def peer_growths(pool: ProcessPoolExecutor, method: str, tolerance_mv: float) -> list[float]:
    points = pool.map(partial(peer_point, method, tolerance_mv), DRIVES_PA, chunksize=5)
    return [growth for growth, _ in points]


def our_window(drive_pa: float) -> Array:
    swept = circuit()
    return swept._run(swept._as_given, drive_pa)[-WINDOW_SAMPLES:]


def circuit_sweep() -> Iterator[Row]:
    """Both sides use two cores: we in threads, and the peer in processes that are already running."""
    exact = peer_windows("odeint", EXACT_MV)
    error_mv = np.abs(np.array(list(map(our_window, DRIVES_PA))) - exact).max()
    require(error_mv < 0.1, "the circuit is off by more than 0.1 mV")

    def ours() -> list[float]:
        with threads.using(CORES):
            return [point.growth.overall for point in circuit().points(DRIVES_PA)]

    for method in METHODS:
        tolerance_mv, peer_error_mv = loosest(partial(peer_windows, method), exact, error_mv)
        with ProcessPoolExecutor(CORES) as pool:
            theirs = partial(peer_growths, pool, method, tolerance_mv)
            theirs()
            our_s, growth, peer_s, expected = by_turns(ours, theirs, turns=21)
        require(np.allclose(growth, expected, atol=1e-2), "the growth rates differ")
        note = f"largest errors {error_mv:.2g} and {peer_error_mv:.2g} mV"
        yield Row(f"50 drives of 30 neurons, two cores; {method}", our_s, peer_s, TARGET, note)


def write_random_wiring(path: Path, neurons: int) -> None:
    """Write a simulated wiring with the worm's 8 synapses and 2 gap junctions a neuron.

    Two neurons have no input, and so form a fiber for which a sweep simulates.
    """
    rng = np.random.default_rng(neurons)
    rows = []
    for kind, count in (("chemical", 8 * neurons), ("electrical", 2 * neurons)):
        ends = rng.integers(neurons - 2, size=(count, 2))
        weights = rng.geometric(0.35, count)
        rows += [
            (f"n{a}", f"n{b}", w, kind) for (a, b), w in zip(ends, weights, strict=True) if a != b
        ]
    rows += [(twin, "n1", 1, "chemical") for twin in ("twin1", "twin2")]
    path.write_text(format_tsv(["source", "target", "weight", "type"], rows))


def commands(folder: Path) -> Iterator[Row]:
    touch = ["simulate", "varshney", "--drive", "PLM=2000"]
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / "compiled")):
        yield Row("`simulate` on the worm, with its first compilation", measured_command(*touch)[0])
    runs = {
        "`simulate`, the worm": touch,
        "`sweep`, the worm": ["sweep", "varshney", "--drive", "PLM"],
    }
    for neurons in (1000, 5000):
        file = folder / f"{neurons}.tsv"
        write_random_wiring(file, neurons)
        runs[f"`simulate`, {neurons:,} neurons"] = ["simulate", str(file), "--drive", "n0=2000"]
    runs["`sweep`, 1,000 neurons"] = ["sweep", str(folder / "1000.tsv"), "--drive", "n0"]
    for what, arguments in runs.items():
        seconds, gigabytes, _ = measured_command(*arguments)
        yield Row(what, seconds, note=f"{gigabytes:.2f} GB")


def run() -> Iterator[Row]:
    yield from whole_worm()
    yield from circuit_sweep()
    with tempfile.TemporaryDirectory() as folder:
        yield from commands(Path(folder))
