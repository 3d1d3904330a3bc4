"""Near fibers beside ntac, on the worm and the fly larva, and on a simulated fly's brain."""

import contextlib
import io
import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import adjusted_rand_score

import wormsym as ws
from benchmarks.timing import Row, measured_command, timed, worm
from wormsym._support.arrays import Array, stream
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.files import PIPELINE

PARTNER_TYPES = 10
STRAY_SHARE = 0.1
PEER_STEPS = 12
DRAWS = 3
NO_TYPE = "unk"


def planted_types(size: int, count: int, edges: int, seed: int) -> tuple[ws.Network, Array]:
    """Simulate a network in which each type sends to ten others, and a tenth of the edges stray."""
    rng = stream(seed, "planted types")
    types = np.sort(np.arange(size) % count)
    starts = np.searchsorted(types, np.arange(count))
    sizes = np.bincount(types)
    partners = rng.integers(count, size=count * PARTNER_TYPES)
    strengths = rng.lognormal(0, 0.7, len(partners))
    links = rng.choice(len(partners), edges, p=strengths / strengths.sum())
    targets = np.where(
        rng.random(edges) < STRAY_SHARE, rng.integers(count, size=edges), partners[links]
    )
    ends = [starts[kind] + rng.integers(sizes[kind]) for kind in (links // PARTNER_TYPES, targets)]
    adjacency = sparse.coo_array((1.0 + rng.poisson(2, edges), ends), (size, size))
    return ws.Network(tuple(f"n{k:06}" for k in range(size)), adjacency), types


def peer(network: ws.Network, labels: Array) -> Any:
    import ntac
    import ntac.unseeded.problem

    # Its own test fails on a machine without CUDA.
    ntac.unseeded.problem.is_cuda_available = lambda: False
    return ntac.Ntac(data=sparse.csr_array(network.adjacency), labels=labels.astype(object))


def peer_groups(network: ws.Network, count: int) -> Array:
    solver = peer(network, np.full(len(network), "all"))
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        solver.solve_unseeded(max_k=count)
    return np.array(solver.partition)


def worms() -> Iterator[Row]:
    table = read_neuron_table(PIPELINE / "resources/neurons.tsv")
    peer_groups(worm()[0].chemical, 3)
    for name in ("varshney", "cook"):
        network = ws.read_network(name).connectome().chemical
        # ntac cannot take a neuron without synapses, so neither side gets those.
        network = network.subnetwork(sorted({end for edge in network.edges() for end in edge[:2]}))
        classes = table.of(network.names).by_class()
        ours, fibers = timed(partial(ws.fibers, network, classes.count))
        theirs, groups = timed(partial(peer_groups, network, classes.count), 1)
        scores = [adjusted_rand_score(classes.labels, labels) for labels in (fibers.labels, groups)]
        note = f"adjusted Rand index against the classes {scores[0]:.3f}; ntac {scores[1]:.3f}"
        yield Row(f"{classes.count} near fibers of {name}'s synapses; ntac", ours, theirs, 20, note)
        yield from_known(
            f"The classes in {name}", network, np.array(table.of(network.names).classes), 0.5
        )


def peer_labels(network: ws.Network, labels: Array) -> Array:
    solver = peer(network, labels)
    for _ in range(PEER_STEPS):
        solver.step()
    return np.array(solver.get_partition())


def from_known(what: str, network: ws.Network, types: Array, share: float) -> Row:
    """Label the rest from a share of the types. A neuron without a type is neither given nor scored."""
    has_type = types != NO_TYPE
    measures = []
    for draw in range(DRAWS):
        is_known = has_type & (stream(draw, "known", share).random(len(types)) < share)
        known = dict(
            zip(np.array(network.names)[is_known].tolist(), types[is_known].tolist(), strict=True)
        )
        ours, fibers = timed(partial(ws.fibers, network, known=known), 1)
        theirs, labels = timed(partial(peer_labels, network, np.where(is_known, types, "?")), 1)
        guesses = (fibers.to_frame().fiber.to_numpy(str), labels)
        right = [(guess == types)[has_type & ~is_known].mean() for guess in guesses]
        measures.append((ours, theirs, *right))
    ours, theirs, our_share, their_share = np.median(measures, axis=0)
    note = f"{our_share:.1%} of the rest right; ntac {their_share:.1%}"
    return Row(f"{what} from {share:.0%} known; ntac", ours, theirs, note=note)


def larva(folder: Path) -> Iterator[Row]:
    network = ws.read_network(folder / "G_edgelist.txt")
    about = (
        pd.read_csv(folder / "meta_data.csv", index_col=0, low_memory=False)
        .rename(index=str)
        .loc[list(network.names)]
    )
    seconds, _, output = measured_command(
        "fibers", str(folder / "G_edgelist.txt"), "--near", "100", repeats=3
    )
    about["fiber"] = pd.read_csv(io.StringIO(output), sep="\t", dtype=str).set_index("neuron").fiber
    homologs = (
        about[about.pair_id >= 0]
        .groupby("pair_id")
        .fiber.agg(["size", "nunique"])
        .query("size == 2")
    )
    sizes = about.fiber.value_counts()
    together = (sizes * (sizes - 1)).sum() / len(about) / (len(about) - 1)
    note = f"{(homologs['nunique'] == 1).mean():.1%} of the homologs together, and {together:.2%} of all pairs"
    yield Row("`wormsym fibers --near 100` on the larva, on two threads", seconds, note=note)
    types = about.merge_class.to_numpy(str)
    for share in (0.02, 0.1, 0.5):
        yield from_known("The larva's types", network, types, share)


def fly_brains() -> Iterator[Row]:
    for size, count, edges in ((14_000, 100, 500_000), (140_000, 1000, 5_000_000)):
        network, types = planted_types(size, count, edges, seed=1)
        with tempfile.TemporaryDirectory() as folder:
            network.to_frame().to_csv(Path(folder, "brain.csv"), index=False)
            seconds, peak_gb, output = measured_command(
                "fibers", str(Path(folder, "brain.csv")), "--near", str(count)
            )
        score = adjusted_rand_score(types, pd.read_csv(io.StringIO(output), sep="\t").fiber)
        what = f"`wormsym fibers --near {count}`, {size:,} simulated neurons, on two threads"
        yield Row(what, seconds, note=f"adjusted Rand index {score:.3f}; {peak_gb:.1f} GB")


def run() -> Iterator[Row]:
    yield from worms()
    if mirror := os.getenv("WORMSYM_MIRROR"):
        yield from larva(Path(mirror, "fly-larva"))
    yield from fly_brains()
