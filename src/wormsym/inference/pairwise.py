"""Does synchrony follow the wiring over pairs of neurons, beyond class and position?"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from wormsym._support.arrays import Array, known_mean, positions, stream
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.inference.anatomy import Anatomy, Surrogates
from wormsym.inference.predictors import ANATOMICAL, CONTROLS, distance_curve, pair_predictors
from wormsym.repair.permutation import CONFIDENCE
from wormsym.synchrony.matrices import AnimalSynchrony

BLOCK_VALUES = 400_000
FEWEST_NEURONS = 5
KEYS = ["wiring", "metric", "frames", "predictor"]
NUMBERS = ["pairs", "r", "r_partial", "r_low", "r_high", "p_value", "p_surrogate", "p_controlled"]


@dataclass(frozen=True, eq=False)
class Pairwise:
    """`tests` has a row for each wiring, metric, set of frames and predictor, over all animals."""

    tests: pd.DataFrame
    animals: pd.DataFrame


def _span(columns: Array) -> Array:
    """Return an orthonormal basis of what these columns span."""
    values, vectors = np.linalg.eigh(columns.T @ columns)
    keep = values > 1e-11 * values[-1]
    return columns @ (vectors[:, keep] / np.sqrt(values[keep]))


def _residual(values: Array, basis: Array) -> Array:
    return values - (values @ basis) @ basis.T


def _correlation(rows: Array, residual: Array, basis: Array) -> Array:
    """Correlate what the basis leaves of each row with a residual; NaN if it leaves nothing."""
    whole = np.einsum("...p,...p", rows, rows)
    left = whole - ((rows @ basis) ** 2).sum(axis=-1)
    return (
        rows
        @ residual
        / np.sqrt(np.where(left > 1e-10 * whole, left, np.nan) * (residual @ residual))
    )


def partial_correlation(x: Array, y: Array, controls: Array) -> float:
    """Correlate x and y given the controls' columns, over the pairs where both are known."""
    seen = ~(np.isnan(x) | np.isnan(y))
    if seen.sum() < 3:
        return np.nan
    basis = _span(controls[seen])
    residual = _residual(y[seen], basis)
    if seen.sum() < basis.shape[1] + 2 or residual @ residual <= 1e-20 * (y[seen] @ y[seen]):
        return np.nan
    return float(_correlation(x[seen], residual, basis))


class PairDesign:
    """The predictors of one wiring as vectors over pairs, each with its controls.

    A predictor is given class, gap junction, synapse and distance, other than itself.
    """

    def __init__(self, wiring: Connectome, anatomy: Anatomy, pieces: int) -> None:
        self.anatomy = anatomy
        self.pairs = np.triu_indices(len(anatomy.names), 1)
        self.values = {k: v[self.pairs] for k, v in pair_predictors(wiring, anatomy).items()}
        columns = {name: self.values[name] for name in CONTROLS if name in self.values}
        if "distance" in columns:
            columns["distance"] = distance_curve(columns["distance"], pieces)
        self.constant = np.ones((len(self.pairs[0]), 1))
        self.columns = columns

    def controls(self, predictor: str) -> Array:
        others = (column for name, column in self.columns.items() if name != predictor)
        return np.column_stack([self.constant, *others])

    def correlations(self, predictor: str, y: Array) -> dict[str, float]:
        x = self.values[predictor]
        return {
            "pairs": int((~np.isnan(x + y)).sum()),
            "r": partial_correlation(x, y, self.constant),
            "r_partial": partial_correlation(x, y, self.controls(predictor)),
        }

    def interval(self, predictor: str, animals: Array, estimate: float) -> dict[str, float]:
        """Return the jackknife's t interval of the partial correlation, leaving out each animal."""
        animals = animals[~np.isnan(animals).all(axis=1)]
        count = len(animals)
        margin = np.nan
        if count > 1:
            x = self.values[predictor]
            controls = self.controls(predictor)
            without = [known_mean(np.delete(animals, k, axis=0)) for k in range(count)]
            error = np.std([partial_correlation(x, y, controls) for y in without]) * np.sqrt(
                count - 1
            )
            margin = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * error
        return {
            "r_low": np.maximum(estimate - margin, -1),
            "r_high": np.minimum(estimate + margin, 1),
        }

    def _square(self, values: Array, missing: float) -> Array:
        matrix = np.full((len(self.anatomy.names),) * 2, missing)
        matrix[self.pairs] = matrix[self.pairs[::-1]] = values
        return matrix

    def p_values(
        self, observed: Mapping[str, float], y: Array, draws: int, rng: np.random.Generator
    ) -> dict[str, dict[str, float]]:
        """Test partial correlations one-sidedly: synchrony falls with distance and rises with the rest.

        `p_value` permutes the neurons of the predictor's residual matrix (Dekker et al. 2007).
        That takes twins and neighbors for independent, so `p_surrogate` redraws the synchrony with
        its anatomy kept. `p_controlled`, the larger of the two, needs both to agree.
        """
        seen = ~np.isnan(y)
        n = len(self.anatomy.names)
        first, second = (ends[seen] for ends in self.pairs)
        parts = {}
        for name in observed:
            x = self.values[name]
            controls = self.controls(name)
            # An unknown distance is the mean one, which predicts nothing.
            x = np.where(np.isnan(x), np.nanmean(x), x)
            basis = _span(controls[seen])
            sign = -1 if name == "distance" else 1
            matrix = self._square(sign * _residual(x, _span(controls)), 0.0).ravel()
            predictor_residual = sign * _residual(x[seen], basis)
            level = _correlation(y[seen], predictor_residual, basis) - 1e-12
            parts[name] = matrix, predictor_residual, _residual(y[seen], basis), basis, level
        surrogates = Surrogates(self._square(y, np.nan), self.anatomy)
        hits = {name: np.ones(2) for name in observed}
        block = max(1, BLOCK_VALUES // len(y))
        for start in range(0, draws if parts else 0, block):
            count = min(block, draws - start)
            orders = rng.permuted(np.tile(np.arange(n), (count, 1)), axis=1)
            places = (n * orders).take(first, axis=1) + orders.take(second, axis=1)
            redrawn = np.array([surrogates.draw(rng).take(n * first + second) for _ in orders])
            for name, (matrix, x, residual, basis, level) in parts.items():
                hits[name][0] += (
                    ~(_correlation(matrix.take(places), residual, basis) < level)
                ).sum()
                if name not in ANATOMICAL:
                    hits[name][1] += (~(_correlation(redrawn, x, basis) < level)).sum()
        tested = {}
        for name, (permuted, surrogate) in hits.items():
            p = np.array([permuted, np.nan if name in ANATOMICAL else surrogate]) / (draws + 1)
            tested[name] = {"p_value": p[0], "p_surrogate": p[1], "p_controlled": p.max()}
        return tested

    def test(
        self, predictors: Iterable[str], animals: Array, draws: int, rng: np.random.Generator
    ) -> dict[str, dict[str, Any]]:
        """Return the numbers of each predictor, for `animals[animal, pair]`."""
        y = known_mean(animals)
        rows = {}
        for name in predictors:
            row = self.correlations(name, y)
            rows[name] = (
                dict.fromkeys(NUMBERS, np.nan)
                | row
                | self.interval(name, animals, row["r_partial"])
            )
        defined = {k: row["r_partial"] for k, row in rows.items() if not np.isnan(row["r_partial"])}
        for name, p in self.p_values(defined, y, draws, rng).items():
            rows[name] |= p
        return rows


def pairwise_tests(
    synchrony: Mapping[str, AnimalSynchrony],
    wirings: Mapping[str, Connectome],
    neurons: NeuronTable,
    permutations: int,
    distance_pieces: int,
    seed: int,
) -> Pairwise:
    """Test every predictor of every wiring, for each set of frames that `synchrony` names."""
    tests = []
    animals = []
    recorded = next(iter(synchrony.values())).names
    for label, wiring in wirings.items():
        names = [name for name in recorded if name in wiring.names]
        if len(names) < FEWEST_NEURONS:
            note = f"not run: the wiring has only {len(names)} of the neurons"
            tests.append({"wiring": label, "neurons": len(names), "pairs": 0, "note": note})
            continue
        anatomy = Anatomy.of(neurons.of(names))
        design = PairDesign(wiring, anatomy, distance_pieces)
        notes = anatomy.gaps()
        notes = [f"not controlled: {gap}" for gap in notes]
        if len(names) < len(recorded):
            notes.append(f"the wiring lacks {' '.join(sorted(set(recorded) - set(names)))}")
        if anatomy.has_positions and (unplaced := np.isnan(anatomy.distance.diagonal()).sum()):
            notes.append(f"{unplaced} neurons have no position")
        for frames, matrices in synchrony.items():
            first, second = (
                positions(matrices.names, names, "the cohort")[ends] for ends in design.pairs
            )
            for k, metric in enumerate(matrices.metrics):
                values = matrices.values[:, k, first, second]
                rng = stream(seed, "pairs", metric, frames)
                for name, row in design.test(design.values, values, permutations, rng).items():
                    keys = dict(zip(KEYS, (label, metric, frames, name), strict=True))
                    flat = ["not run: it does not vary, or pairs are too few"] * int(
                        np.isnan(row["r_partial"])
                    )
                    tests.append(
                        keys | row | {"neurons": len(names), "note": "; ".join(flat + notes)}
                    )
                    animals += [
                        keys | {"animal": animal} | design.correlations(name, y)
                        for animal, y in zip(matrices.animals, values, strict=True)
                    ]
    table = pd.DataFrame(tests, columns=[*KEYS, *NUMBERS, "neurons", "note"])
    table[KEYS] = table[KEYS].fillna("").astype(str)
    return Pairwise(
        table.assign(permutations=permutations),
        pd.DataFrame(animals, columns=[*KEYS, "animal", *NUMBERS[:3]]),
    )
