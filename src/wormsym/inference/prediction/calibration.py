"""How often the verdict and its interval err on simulated cohorts, and how often it finds a true effect."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from wormsym._support.arrays import Array, stream
from wormsym._support.progress import progress
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import Imaging, PredictionTrials
from wormsym.inference.prediction import simulated
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.kernels import KERNELS, VERDICT_PARTS
from wormsym.inference.prediction.scores import CONFIDENCE
from wormsym.inference.prediction.task import held_out_units
from wormsym.inference.prediction.verdict import answer
from wormsym.repair.permutation import clopper_pearson
from wormsym.repair.planting import Planted
from wormsym.synchrony.metrics import cohort_synchrony
from wormsym.synchrony.simulate import simulate_cohort

PLANTED = "planted fibers"
KEYS = ["activity", "follows_wiring", "noise", "animals"]
CALIBRATION_COLUMNS = [
    *(*KEYS, "trials", "positives", "rate", "rate_low", "rate_high", "neurons"),
    *("rate_of_no", "gain", "coverage", "width_ratio"),
]
_OTHER_NEURONS = ", in other neurons"
_Trial = dict[str, Any]
Simulation = Callable[[Imaging, np.random.Generator], Array]


def planted_synchrony(
    truth: Planted, names: tuple[str, ...], imaging: Imaging, rng: np.random.Generator
) -> Array:
    cohort = simulate_cohort(PLANTED, truth.network, truth.fibers, imaging, rng).keeping(names)
    return cohort_synchrony(cohort, ["pearson"], names=names).values[:, 0]


def _drawn_units(neurons: NeuronTable, count: int, rng: np.random.Generator) -> NeuronTable:
    """Draw whole units until there are this many neurons."""
    units = held_out_units(neurons)
    order = rng.permutation(units.max() + 1)
    enough = np.searchsorted(np.bincount(units)[order].cumsum(), count) + 1
    return neurons.of(np.array(neurons.names)[np.isin(units, order[:enough])].tolist())


def _summary(trials: pd.DataFrame) -> _Trial:
    """The true gain is the median of the trials, and its spread needs a normal interval of their deviation.

    An interval is for other neurons too, so it is judged only where each trial drew them or their activity anew.
    """
    positives = int((trials.answer == "yes").sum())
    rate_low, rate_high = clopper_pearson(positives, len(trials))
    gain = trials.gain.median()
    row = {
        "trials": len(trials),
        "positives": positives,
        "rate": positives / len(trials),
        "rate_low": rate_low,
        "rate_high": rate_high,
        "rate_of_no": (trials.answer == "no").mean(),
        "gain": gain,
    }
    needed_width = 2 * ndtri((1 + CONFIDENCE) / 2) * trials.gain.std()
    if trials.is_redrawn.all() and needed_width > 0:
        row["coverage"] = ((trials.gain_low <= gain) & (gain <= trials.gain_high)).mean()
        row["width_ratio"] = (trials.gain_high - trials.gain_low).median() / needed_width
    return row


class Calibration:
    """Simulated cohorts of these neurons, in this wiring. `table` has all neurons, to draw others from."""

    def __init__(
        self,
        wiring: Connectome,
        neurons: NeuronTable,
        trials: PredictionTrials,
        worthwhile_gain: float,
        table: NeuronTable | None = None,
    ) -> None:
        self.wiring = wiring
        self.neurons = neurons
        self.trials = trials
        self.worthwhile_gain = worthwhile_gain
        self.places = wiring.chemical.index(neurons.names)
        self.kernels = {part: KERNELS[part](wiring, self.places) for part in VERDICT_PARTS}
        self._wired = (table or neurons).of(wiring.names)

    def _score(self, animals: Array, rng: np.random.Generator) -> _Trial:
        contest = Contest(animals, self.neurons, int(rng.integers(2**62)))
        kernels = list(self.kernels.values())
        score = contest._decided_score(kernels, self.trials.shuffles, contest.fits(kernels))
        return score | {"answer": answer(score, self.worthwhile_gain), "animals": len(animals)}

    def says_yes(self, animals: Array, rng: np.random.Generator) -> bool:
        return self._score(animals, rng)["answer"] == "yes"

    def _null_rows(self, seed: int) -> Iterator[_Trial]:
        imaging = self.trials.imaging
        kinds = list(product(simulated.WITHOUT_WIRING, range(self.trials.null_trials)))
        for kind, trial in progress(kinds, "without wiring"):
            rng = stream(seed, kind, trial)
            shares = simulated.WITHOUT_WIRING[kind](self.neurons, rng)
            score = self._score(simulated.simulated_synchrony(shares, imaging, rng), rng)
            yield score | {
                "activity": kind,
                "follows_wiring": False,
                "noise": imaging.noise,
                "is_redrawn": True,
            }

    def _other_neuron_rows(self, seed: int) -> Iterator[_Trial]:
        """Each trial records as many other neurons, unless the wiring has too few to draw from."""
        imaging = self.trials.imaging
        count = len(self.neurons.names)
        if 2 * count > len(self._wired.names):
            return
        kinds = list(product(simulated.WITH_WIRING, range(self.trials.null_trials)))
        for kind, trial in progress(kinds, "in other neurons"):
            rng = stream(seed, kind, "other neurons", trial)
            neurons = _drawn_units(self._wired, count, rng)
            other = Calibration(self.wiring, neurons, self.trials, self.worthwhile_gain)
            shares = simulated.WITH_WIRING[kind](self.wiring, other.places)
            score = other._score(simulated.simulated_synchrony(shares, imaging, rng), rng)
            activity = kind + _OTHER_NEURONS
            yield score | {
                "activity": activity,
                "follows_wiring": True,
                "noise": imaging.noise,
                "is_redrawn": True,
            }

    def _power_rows(
        self, kind: str, simulate: Simulation, imagings: list[Imaging], seed: int
    ) -> Iterator[_Trial]:
        for imaging, repeat in progress(list(product(imagings, range(self.trials.repeats))), kind):
            rng = stream(seed, kind, imaging.noise, repeat)
            animals = simulate(replace(imaging, animals=max(self.trials.animals)), rng)
            labels = {
                "activity": kind,
                "follows_wiring": True,
                "noise": imaging.noise,
                "is_redrawn": False,
            }
            yield from (self._score(animals[:count], rng) | labels for count in self.trials.animals)

    def rates(self, truth: Planted, planted: list[Imaging], seed: int) -> pd.DataFrame:
        """Return for each kind of activity the shares of `yes` and of `no`, and how the interval fares.

        The share of `yes` has its 95% Clopper-Pearson interval.
        """
        rows = [*self._null_rows(seed), *self._other_neuron_rows(seed)]
        imagings = [replace(self.trials.imaging, noise=noise) for noise in self.trials.noise]
        for kind, shares in simulated.WITH_WIRING.items():
            simulate = partial(simulated.simulated_synchrony, shares(self.wiring, self.places))
            rows += self._power_rows(kind, simulate, imagings, seed)
        rows += self._power_rows(
            PLANTED, partial(planted_synchrony, truth, self.neurons.names), planted, seed
        )
        summaries = [
            dict(zip(KEYS, key, strict=True)) | _summary(trials)
            for key, trials in pd.DataFrame(rows).groupby(KEYS, sort=False)
        ]
        table = pd.DataFrame(summaries, columns=CALIBRATION_COLUMNS)
        return table.assign(neurons=len(self.neurons.names))
