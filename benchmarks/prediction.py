"""The shuffles and the fitted network beside plain NumPy, and the prediction's growth with size."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize, nnls

from benchmarks.timing import Row, by_turns, measured_command, require, timed, worm
from wormsym._support.arrays import Array, stream
from wormsym.core.parameters import Imaging
from wormsym.inference.prediction import linear_network, shuffles, simulated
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


def plain_shuffles(contest: Contest, kernels: list[Array], orders: Array) -> Array:
    """One regression a shuffle, with the rival's basis made once."""
    task = contest.task
    rows = np.eye(len(task.units))[task.scored.nonzero()[0]]
    rival = np.column_stack([np.array(contest.rival.features(task))[:, task.scored].T, rows])
    directions, sizes, _ = np.linalg.svd(rival, full_matrices=False)
    basis = directions[:, sizes > 1e-8 * sizes[0]]
    target = (task.filled - task.level)[task.scored]
    target -= basis @ (basis.T @ target)
    explained = []
    for order in orders:
        features = np.column_stack(
            [task.partner_mean(kernel[np.ix_(order, order)])[task.scored] for kernel in kernels]
        )
        features -= basis @ (basis.T @ features)
        explained.append(target @ target - nnls(features, target)[1] ** 2)
    return np.array(explained)


def plain_loss(
    network: LinearNetwork, free: Array, task: Task, places: Array
) -> tuple[float, Array]:
    """The same loss with the whole inverse, in double precision."""
    parameters = np.append(free[:-1], linear_network.LARGEST_GAIN * np.tanh(free[-1]))
    weights = np.zeros((network.size, network.size))
    weights[network.receivers, network.senders] = network.edge_weights(parameters)
    inverse = np.linalg.inv(np.eye(network.size) - weights)
    covariance = inverse @ inverse.T
    deviations = np.sqrt(covariance.diagonal()[places])
    correlations = covariance[np.ix_(places, places)] / np.outer(deviations, deviations)
    errors = (correlations - task.filled) * task.known
    by_covariance = np.zeros_like(covariance)
    own_part = np.diag((errors * correlations).sum(axis=0))
    by_covariance[np.ix_(places, places)] = (errors - own_part) / np.outer(deviations, deviations)
    by_weight = (2 * inverse.T @ by_covariance @ covariance)[network.receivers, network.senders]
    amounts = parameters[:-1]
    by_amount = np.bincount(network.class_pair, by_weight) + linear_network.RIDGE * amounts
    by_gain = by_weight @ network.share * linear_network.LARGEST_GAIN * (1 - np.tanh(free[-1]) ** 2)
    return ((errors**2).sum() + linear_network.RIDGE * amounts @ amounts) / 2, np.append(
        by_amount, by_gain
    )


def against_numpy() -> Iterator[Row]:
    wiring, neurons, _ = worm()
    contest, places = head_cohort()
    kernels = [KERNELS[part](wiring, places) for part in VERDICT_PARTS]
    orders = contest.orders(SHUFFLES)

    def our_shuffles() -> Array:
        test = shuffles.ShuffleTest(contest.task, contest.rival)
        return shuffles.statistics(test.kernel_products(kernels, orders), [0, 1, 2])

    ours, explained, peer, expected = by_turns(
        our_shuffles, lambda: plain_shuffles(contest, kernels, orders)
    )
    error = np.abs(explained - expected).max() / expected.max()
    require(error < 1e-3, "the shuffles' statistics differ")
    yield Row(
        "1,000 shuffles of the verdict's model, 90 neurons; a NumPy loop",
        ours,
        peer,
        10,
        f"equal to {error:.0e}",
    )

    network = LinearNetwork.of(wiring, neurons)
    options = {"ftol": linear_network.TOLERANCE, "maxiter": linear_network.MOST_STEPS}
    ours, fitted, peer, expected = by_turns(
        lambda: network.fit(contest.task, places),
        lambda: minimize(
            lambda free: plain_loss(network, free, contest.task, places),
            network.start(),
            jac=True,
            method="L-BFGS-B",
            options=options,
        ),
    )
    free = np.append(fitted[:-1], np.arctanh(fitted[-1] / linear_network.LARGEST_GAIN))
    error = abs(plain_loss(network, free, contest.task, places)[0] / expected.fun - 1)
    require(error < 0.02, "the fitted networks' losses differ")
    yield Row(
        "One fit of the linear network; NumPy with L-BFGS",
        ours,
        peer,
        5,
        f"losses equal to {error:.0e}",
    )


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
