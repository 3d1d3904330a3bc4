"""The shuffles beside a plain NumPy loop, and the prediction's growth with size."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from benchmarks.timing import Row, by_turns, measured_command, require, timed, worm
from wormsym._numerics.threads import pieces
from wormsym._support.arrays import Array, stream
from wormsym.core.parameters import Imaging
from wormsym.inference.prediction import shuffles, simulated
from wormsym.inference.prediction._partner_means import shuffled_weights
from wormsym.inference.prediction._shuffled_fits import ShuffledFits
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.kernels import KERNELS, VERDICT_PARTS
from wormsym.inference.prediction.linear_network import LinearNetwork
from wormsym.inference.prediction.task import Task

SHUFFLES = 1000


def head_cohort() -> tuple[Contest, Array]:
    """Simulate the 90 foremost neurons, with activity that spreads through gap junctions."""
    wiring, neurons, _ = worm()
    places = np.sort(np.argsort(neurons.position, kind="stable")[:90])
    shares = simulated.through_gap_junctions(wiring, places)
    animals = simulated.simulated_synchrony(shares, Imaging(7, 800, 0.5), stream(1, "benchmark"))
    return Contest(animals, neurons.of(wiring.names[k] for k in places), 1), places


def partner_means_of(task: Task, rows: Array) -> Callable[[Array], Array]:
    filled = task.filled.astype(np.float32)
    known = task.known.astype(np.float32)
    level = task.level[rows].astype(np.float32)
    scored = task.scored[rows]

    def partner_means(weights: Array) -> Array:
        totals = weights[:, rows] @ known
        return (weights[:, rows] @ filled - level * totals) / (1 + totals) * scored

    return partner_means


def plain_gains(fits: ShuffledFits, fold_of: Array, orders: Array) -> Array:
    """A shuffle and a fold at a time, in single precision too, and with the same fits of the rival."""
    task = fits.task
    of_all = partner_means_of(task, np.arange(len(fold_of)))
    of_fitted = [
        partner_means_of(task._for_fitting(fold_of == fold), np.flatnonzero(fold_of != fold))
        for fold in range(fold_of.max() + 1)
    ]
    errors = np.zeros(len(orders))
    for shuffle, order in enumerate(orders):
        weights = fits.weights[:, order][:, :, order]
        features = of_all(weights)
        for fold, partner_means in zip(fits._folds, of_fitted, strict=True):
            fitted = partner_means(weights).reshape(len(weights), -1)
            projected = fitted @ fold.fitted
            on_rival = projected[:, :-1]
            among = np.vecdot(fitted[:, None], fitted) - on_rival @ on_rival.T
            root = np.linalg.cholesky(among + fold.restraint * np.eye(len(weights)))
            blend = nnls(root.T, np.linalg.solve(root, projected[:, -1]))[0].astype(np.float32)
            added = blend @ features[:, fold.rows].reshape(len(weights), -1)
            predicted = fold.by_rival + added - blend @ on_rival @ fold.held_out
            error = predicted.clip(-1, 1) - fits._observed[fold.rows].ravel()
            errors[shuffle] += error @ error
    return 1 - errors / fits._variance_sum - fits._baseline


def against_numpy() -> Iterator[Row]:
    wiring, neurons, _ = worm()
    contest, places = head_cohort()
    kernels = [KERNELS[part](wiring, places) for part in VERDICT_PARTS]
    orders = contest.orders(SHUFFLES)
    fits = contest.fits(kernels)
    shuffled = ShuffledFits(fits, contest.rival, kernels)

    def our_gains() -> Array:
        gains = []
        for piece in pieces(len(orders), shuffles._block_size(contest.task)):
            weights = shuffled_weights(shuffled.weights, orders[piece])
            gains.append(shuffled.gains(weights, shuffled.partner_means(weights), [[0, 1, 2]]))
        return np.concatenate(gains)[:, 0]

    ours, gains, peer, expected = by_turns(
        our_gains, lambda: plain_gains(shuffled, fits.folds, orders)
    )
    error = np.abs(gains - expected).max()
    require(error < 1e-5, "the shuffles' gains differ")
    what = "1,000 shuffles of the verdict's gain, 90 neurons; a NumPy loop"
    yield Row(what, ours, peer, note=f"equal to {error:.0e}")

    network = LinearNetwork.of(wiring, neurons)
    seconds, _ = timed(lambda: network.fit(contest.task, places))
    yield Row("One fit of the linear network", seconds, note="by SciPy's LU and L-BFGS")


def simulated_study(folder: Path, size: int) -> list[str]:
    """Write a random wiring of pairs of twins, its neuron table and five animals. Return the arguments."""
    rng = stream(1, size)
    names = np.array([f"c{k // 2}{'LR'[k % 2]}x" for k in range(size)])
    table = pd.DataFrame(rng.normal(size=(size, 3)), columns=list("xyz")).assign(
        neuron=names, position=rng.random(size)
    )
    table.assign(**{"class": [name[:-2] for name in names]}).to_csv(
        folder / "neurons.csv", index=False
    )
    edges = pd.DataFrame(rng.choice(names, (10 * size, 2)), columns=["source", "target"]).query(
        "source != target"
    )
    edges.assign(type=rng.choice(["chemical", "electrical"], len(edges), p=[0.8, 0.2])).to_csv(
        folder / "wiring.csv", index=False
    )
    shares = rng.normal(size=(10, size))
    for animal in range(5):
        traces = rng.normal(size=(800, 10)) @ shares + rng.normal(size=(800, size))
        np.savez(folder / f"animal-{animal}.npz", traces=traces, names=names)
    files = map(str, sorted(folder.glob("*.npz")))
    return [
        *files,
        "--network",
        str(folder / "wiring.csv"),
        "--config",
        f"neurons={folder / 'neurons.csv'}",
    ]


def run() -> Iterator[Row]:
    yield from against_numpy()
    if mirror := os.getenv("WORMSYM_MIRROR"):
        with tempfile.TemporaryDirectory() as cache:
            command = [
                sys.executable,
                "-m",
                "wormsym",
                "predict",
                *map(str, sorted(Path(mirror).glob("dag-2023/*.h5"))),
            ]
            env = {**os.environ, "NUMBA_CACHE_DIR": cache}
            seconds, done = timed(lambda: subprocess.run(command, capture_output=True, env=env))
            require(
                not done.returncode and not os.listdir(cache), "the prediction failed, or compiled"
            )
        yield Row(
            "`wormsym predict` on dag's files, on two threads", seconds, note="nothing is compiled"
        )
    for size in (90, 279, 1000):
        with tempfile.TemporaryDirectory() as folder:
            seconds, peak_gb, _ = measured_command("predict", *simulated_study(Path(folder), size))
        yield Row(
            f"`wormsym predict`, {size:,} simulated neurons", seconds, note=f"{peak_gb:.1f} GB"
        )
