"""How often the verdict says `yes` on simulated cohorts: its error rate, and its power."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, known_mean, stream
from wormsym._support.progress import progress
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import Imaging, PredictionTrials
from wormsym.inference.prediction import simulated
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.kernels import KERNELS, VERDICT_MODEL, VERDICT_PARTS
from wormsym.inference.prediction.neurons import PARTS
from wormsym.inference.prediction.verdict import LEVEL, answer
from wormsym.repair.permutation import clopper_pearson
from wormsym.repair.planting import Planted
from wormsym.synchrony.metrics import cohort_synchrony
from wormsym.synchrony.simulate import simulate_cohort

PLANTED = "planted fibers"
KEYS = ["activity", "follows_wiring", "noise", "animals"]
CALIBRATION_COLUMNS = [*KEYS, "trials", "positives", "rate", "rate_low", "rate_high", "neurons"]
Simulation = Callable[[Imaging, np.random.Generator], Array]


def planted_synchrony(
    truth: Planted, names: tuple[str, ...], imaging: Imaging, rng: np.random.Generator
) -> Array:
    cohort = simulate_cohort(PLANTED, truth.network, truth.fibers, imaging, rng).keeping(names)
    return cohort_synchrony(cohort, ["pearson"], names=names).values[:, 0]


class Calibration:
    """Simulated cohorts of these neurons, in this wiring."""

    def __init__(
        self,
        wiring: Connectome,
        neurons: NeuronTable,
        trials: PredictionTrials,
        worthwhile_gain: float,
    ) -> None:
        self.wiring = wiring
        self.neurons = neurons
        self.trials = trials
        self.worthwhile_gain = worthwhile_gain
        self.places = wiring.chemical.index(neurons.names)
        self.kernels = {part: KERNELS[part](wiring, self.places) for part in VERDICT_PARTS}

    def says_yes(self, animals: Array, rng: np.random.Generator) -> bool:
        """Apply the verdict's rule. A `yes` needs no interval, and no gain is fitted where p rules it out."""
        contest = Contest(known_mean(animals)[None], self.neurons, int(rng.integers(2**62)))
        p_value = contest.p_values(self.kernels, self.trials.shuffles)[VERDICT_MODEL]
        if p_value > LEVEL:
            return False
        score = contest.fits(list(self.kernels.values())).score(PARTS)
        return answer(vars(score) | {"p_value": p_value}, self.worthwhile_gain) == "yes"

    def _null_rows(self, seed: int) -> list[tuple[str, bool, float, int, bool]]:
        imaging = self.trials.imaging
        rows = []
        kinds = list(product(simulated.WITHOUT_WIRING, range(self.trials.null_trials)))
        for kind, trial in progress(kinds, "without wiring"):
            rng = stream(seed, kind, trial)
            shares = simulated.WITHOUT_WIRING[kind](self.neurons, rng)
            is_yes = self.says_yes(simulated.simulated_synchrony(shares, imaging, rng), rng)
            rows.append((kind, False, imaging.noise, imaging.animals, is_yes))
        return rows

    def _power_rows(
        self, kind: str, simulate: Simulation, imagings: list[Imaging], seed: int
    ) -> list[tuple[str, bool, float, int, bool]]:
        rows = []
        for imaging, repeat in progress(list(product(imagings, range(self.trials.repeats))), kind):
            rng = stream(seed, kind, imaging.noise, repeat)
            animals = simulate(replace(imaging, animals=max(self.trials.animals)), rng)
            rows += [
                (kind, True, imaging.noise, count, self.says_yes(animals[:count], rng))
                for count in self.trials.animals
            ]
        return rows

    def rates(self, truth: Planted, planted: list[Imaging], seed: int) -> pd.DataFrame:
        """Return the share of `yes` for each kind of activity, with its 95% Clopper-Pearson interval."""
        rows = self._null_rows(seed)
        imagings = [replace(self.trials.imaging, noise=noise) for noise in self.trials.noise]
        for kind, shares in simulated.WITH_WIRING.items():
            simulate = partial(simulated.simulated_synchrony, shares(self.wiring, self.places))
            rows += self._power_rows(kind, simulate, imagings, seed)
        rows += self._power_rows(
            PLANTED, partial(planted_synchrony, truth, self.neurons.names), planted, seed
        )
        groups = pd.DataFrame(rows, columns=[*KEYS, "yes"]).groupby(KEYS, sort=False).yes
        table = groups.agg(trials="size", positives="sum").reset_index()
        table["rate"] = table.positives / table.trials
        table[["rate_low", "rate_high"]] = list(map(clopper_pearson, table.positives, table.trials))
        return table.assign(neurons=len(self.neurons.names))
