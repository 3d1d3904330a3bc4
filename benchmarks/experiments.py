"""Scans of removals beside LAPACK, and the commands on the worm, the fly larva and a simulated brain."""

import io
import os
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from benchmarks.near_fibers import planted_types
from benchmarks.timing import Row, by_turns, measured_command, require, worm
from wormsym._experiments.subject import Subject
from wormsym._support.arrays import Array, stream
from wormsym.core.parameters import _ExperimentSettings
from wormsym.settings import Settings
from wormsym.steps._experiments import ablate, subject

STIMULATED = ["ASH"]
READ = ["DA", "VA"]
PEER_PAIRS = 2000
TOP = 100


def flow_losses(worm: Subject, sets: Sequence[Array]) -> Array:
    """Solve the walk anew for each choice of removed neurons."""
    stimulated = worm.choose(STIMULATED, "")
    read = worm.choose(READ, "")
    edges = worm.edges.toarray()
    transfers = worm.tau * edges / edges.sum(axis=1, keepdims=True).clip(min=1) * ~read[:, None]
    system = np.eye(len(edges)) - transfers

    def arrivals(removed: Array) -> float:
        without = system.copy()
        without[removed] = 0
        without[removed, removed] = 1
        return lapack.dgesv(without.T, 1.0 * stimulated, overwrite_a=True)[2][read].sum()

    return 1 - np.array(list(map(arrivals, sets))) / arrivals(np.zeros_like(read))


def dynamics_losses(worm: Subject, sets: Sequence[Array]) -> Array:
    """Solve for the rest by Cholesky, and for the response by LU. Stability is not checked."""
    constants = worm.parameters
    stimulated = worm.choose(STIMULATED, "")
    read = worm.choose(READ, "")
    gap = constants.coupling_per_s * worm.wiring.gap.dense()
    inputs = constants.coupling_per_s * worm.wiring.chemical.adjacency.T.tocoo()
    reversal_mv = np.where(
        worm.neurons.inhibitory, constants.inhibitory_mv, constants.excitatory_mv
    )
    opening = constants.rise_per_s / 2
    release = opening / (opening + constants.decay_per_s)
    slope = constants.gamma_per_mv / 2 * release * (1 - release)
    passive = -gap
    diagonal = np.arange(len(gap))

    def response(removed: Array) -> float:
        kept = ~removed
        system = passive.copy()
        system[removed] = 0
        system[:, removed] = 0
        system[diagonal, diagonal] = constants.leak_per_s + gap @ kept + release * (inputs @ kept)
        pull = constants.leak_per_s * constants.rest_mv + release * (inputs @ (kept * reversal_mv))
        rest_mv = lapack.dposv(system.T, pull)[1]
        driving_mv = rest_mv[inputs.row] - reversal_mv[inputs.col]
        system[inputs.row, inputs.col] += slope * inputs.data * driving_mv * kept[inputs.col]
        factors, pivots, _ = lapack.dgetrf(system.T, overwrite_a=True)
        return lapack.dgetrs(factors, pivots, 1.0 * stimulated, trans=1)[0][read].mean()

    return 1 - np.array(list(map(response, sets))) / response(np.zeros_like(read))


def pairs(worm: Subject, model: str, each: str, target: int) -> Row:
    plan = _ExperimentSettings("pairs", STIMULATED, READ, size=2, each=each)
    ours = partial(ablate, worm, plan, model)
    table = ours().table
    rows = stream(1).permutation(len(table))[: PEER_PAIRS if model == "flow" else None]
    sets = [worm.choose(removed.split(), "") for removed in table.removed[rows]]
    peer = partial(flow_losses if model == "flow" else dynamics_losses, worm, sets)
    ours_s, _, peer_s, expected = by_turns(ours, peer, turns=3)
    error = np.abs(table.loss[rows] - expected).max()
    require(error < 1e-8, f"the losses under {model} differ by {error}")
    note = f"equal to {error:.0e}"
    if len(rows) < len(table):
        note += f"; the peer's time is extrapolated from {len(rows):,} pairs"
    what = f"All {len(table):,} pairs by {each}, {model}; LAPACK for each"
    return Row(what, ours_s, peer_s * len(table) / len(rows), target, note)


def command(what: str, target_s: float, *arguments: str, repeats: int = 3) -> tuple[Row, str]:
    seconds, peak_gb, output = measured_command(*arguments, repeats=repeats)
    note = f"{peak_gb:.1f} GB; the target is {target_s:g} s" + " MISSED" * (seconds > target_s)
    return Row(what, seconds, note=note), output


def worm_commands() -> Iterator[Row]:
    scan = ["ablate", "varshney", "--stimulate", *STIMULATED, "--read", *READ]
    triples = ["--size", "3", "--each", "neuron", "--top", str(TOP)]
    stimulus = ["stimulate", "varshney", *STIMULATED, "--remove", "AVA"]
    yield command("`wormsym stimulate` on the worm", 2, *stimulus)[0]
    yield command("`wormsym ablate` on the worm", 2, *scan)[0]
    yield command(f"`wormsym ablate`, the top {TOP} triples of neurons", 5, *scan, *triples)[0]


def top_singles(file: Path, stimulated: Sequence[str], read: Sequence[str]) -> list[str]:
    return ["ablate", str(file), "--stimulate", *stimulated, "--read", *read, "--top", str(TOP)]


def larva(folder: Path) -> Row:
    """From the olfactory receptors to the neurons that descend to the nerve cord."""
    file = folder / "G_edgelist.txt"
    wired = np.unique(np.loadtxt(file, str, usecols=(0, 1)))
    types = pd.read_csv(folder / "meta_data.csv", index_col=0, low_memory=False).merge_class
    types = types.rename(index=str).loc[wired]
    arguments = top_singles(file, types.index[types == "sens-ORN"], types.index[types == "dVNC"])
    row, output = command(f"`wormsym ablate`, the larva's top {TOP}", 2, *arguments)
    whole = measured_command(*arguments[:-2])[2]
    top, expected = (pd.read_csv(io.StringIO(text), sep="\t")[:TOP] for text in (output, whole))
    require(top.removed.equals(expected.removed), "the larva's top differs from its whole scan")
    require(np.allclose(top.loss, expected.loss, 1e-9, 0), "the larva's losses differ")
    return row


def fly_brain(size: int = 140_000) -> Row:
    network, types = planted_types(size, 1000, 5_000_000, seed=1)
    names = np.array(network.names)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "brain.csv")
        network.to_frame().to_csv(file, index=False)
        arguments = top_singles(file, names[types == 0].tolist(), names[types == 1].tolist())
        what = f"`wormsym ablate`, the top {TOP} of {size:,} simulated neurons, on two threads"
        return command(what, 30, *arguments, repeats=1)[0]


def run() -> Iterator[Row]:
    connectome, neurons, _ = worm()
    varshney = subject(connectome, neurons, Settings())
    yield pairs(varshney, "flow", "neuron", 100)
    yield pairs(varshney, "dynamics", "class", 3)
    yield from worm_commands()
    if mirror := os.getenv("WORMSYM_MIRROR"):
        yield larva(Path(mirror, "fly-larva"))
    yield fly_brain()
