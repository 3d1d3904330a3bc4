"""A cohort's synchrony, ready to score any model against anatomy."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from wormsym._support.arrays import Array, known_mean, stream
from wormsym.core.circuit import NeuronTable
from wormsym.inference.anatomy import Anatomy
from wormsym.inference.prediction import shuffles
from wormsym.inference.prediction._across_animals import gains_across_animals
from wormsym.inference.prediction._agreement import Agreement, agreement
from wormsym.inference.prediction._shuffled_fits import ShuffledFits
from wormsym.inference.prediction._shuffled_gains import Shuffled, of_all_models, until_decided
from wormsym.inference.prediction.kernels import VERDICT_MODEL, VERDICT_PARTS
from wormsym.inference.prediction.rival import Rival
from wormsym.inference.prediction.scores import _BASELINES, Features, Fits, _fold_count
from wormsym.inference.prediction.task import Task, held_out_units

FEWEST_UNITS = 8
FEWEST_ARRANGEMENTS = 100


def features_of(kernels: Sequence[str]) -> dict[str, list[int]]:
    """Return each model's places among the kernels: one each, and the verdict's if its parts are there."""
    models = {name: [place] for place, name in enumerate(kernels)}
    if set(VERDICT_PARTS) <= set(kernels):
        return {VERDICT_MODEL: [kernels.index(part) for part in VERDICT_PARTS], **models}
    return models


def _partner_means(kernels: Sequence[Array]) -> Features:
    return lambda task: [task.partner_mean(kernel) for kernel in kernels]


@dataclass(frozen=True, eq=False)
class Contest:
    """`animals[animal, i, j]` is the synchrony of `neurons`. `more_rivals` are kernels beside anatomy's."""

    animals: Array
    neurons: NeuronTable
    seed: int
    more_rivals: Sequence[Array] = field(default=())

    @cached_property
    def task(self) -> Task:
        return Task(known_mean(self.animals), held_out_units(self.neurons))

    @cached_property
    def rival(self) -> Rival:
        return Rival.of(self.neurons, len(self.neurons.names), self.more_rivals)

    @cached_property
    def _agreement(self) -> Agreement:
        return agreement(
            self.animals, self.task.scored, self.task.units, stream(self.seed, "halves")
        )

    @property
    def ceiling(self) -> float:
        return self._agreement.ceiling

    @cached_property
    def test(self) -> shuffles.ShuffleTest:
        return shuffles.ShuffleTest(self.task, self.rival)

    def orders(self, count: int) -> Array:
        strata = shuffles.exchangeable_units(self.neurons, self.task.units)
        return shuffles.shuffled_orders(strata, count, stream(self.seed, "wirings"))

    def obstacle(self, wired: NeuronTable) -> str:
        """Say why no number would be sound, if that is so. `wired` are all neurons of the wiring."""
        if wired.by_class().count == len(wired.names):
            return "the wiring's neurons have no classes, so anatomy cannot be ruled out"
        task = self.task
        unit_count = len(np.unique(task.units))
        if unit_count < FEWEST_UNITS:
            return f"holding a class out needs {FEWEST_UNITS} recorded classes, and there are {unit_count}"
        if not Anatomy.of(self.neurons).has_positions:
            return "the neurons have no soma positions, so anatomy cannot be ruled out"
        known_share = task.scored.sum() / task.apart.sum()
        if known_share < 0.5:
            return f"the synchrony of only {known_share:z.0%} of the pairs is known"
        if task.synchrony[task.scored].std() < 1e-9:
            return "all pairs are equally synchronous"
        strata = shuffles.exchangeable_units(self.neurons, task.units)
        if math.prod(math.factorial(len(members)) for members in strata) < FEWEST_ARRANGEMENTS:
            return "too few of the recorded classes are alike enough to shuffle the wiring"
        return ""

    def _among(self, is_kept: Array) -> "Contest":
        kept = np.flatnonzero(is_kept)
        neurons = self.neurons.of(self.neurons.names[k] for k in kept)
        more_rivals = [kernel[np.ix_(kept, kept)] for kernel in self.more_rivals]
        return Contest(self.animals[:, kept[:, None], kept], neurons, self.seed, more_rivals)

    def fits(self, kernels: Sequence[Array]) -> Fits:
        return Fits.of(
            self.animals,
            self.task.units,
            self.rival,
            _partner_means(kernels),
            _fold_count(self.task),
        )

    def p_values(self, kernels: Mapping[str, Array], count: int) -> dict[str, float]:
        return {name: score["p_value"] for name, score in self.scores(kernels, count).items()}

    def scores(
        self, kernels: Mapping[str, Array], count: int, fits: Fits | None = None
    ) -> dict[str, dict[str, Any]]:
        """Return the numbers of each model that these kernels make, with up to `count` shuffles."""
        weights = list(kernels.values())
        fits = fits or self.fits(weights)
        models = features_of(list(kernels))
        places = list(models.values())
        shuffled_fits = ShuffledFits(fits, self.rival, weights)
        shuffled = of_all_models(shuffled_fits, self.test, self.orders(count), models)
        without_animals = fits._gains_without_animals(places)
        across = gains_across_animals(
            self.animals,
            self.task,
            self.rival,
            _partner_means(weights),
            places,
            stream(self.seed, "across"),
        )
        return {
            name: self._row(fits, places[k], without_animals[k], shuffled[name])
            | {"gain_across_animals": across[k]}
            for k, name in enumerate(models)
        }

    def _decided_score(self, kernels: Sequence[Array], count: int, fits: Fits) -> dict[str, Any]:
        """Score the model of all these kernels, with only as many shuffles as its answer needs."""
        places = range(len(kernels))
        shuffled = until_decided(ShuffledFits(fits, self.rival, kernels), self.orders(count))
        return self._row(fits, places, fits._gains_without_animals([places])[0], shuffled)

    def _row(
        self, fits: Fits, features: Sequence[int], without_animals: Array, shuffled: Shuffled
    ) -> dict[str, Any]:
        score = fits._score(features, without_animals, float(shuffled.gains[1:].var()))
        return {
            **asdict(score),
            **asdict(self._agreement),
            "gain_over_anatomy": score.explained - fits.explained_by_rival,
            "p_value": shuffled.p_value,
            "p_in_sample": shuffled.p_in_sample,
            "shuffles": shuffled.count,
            "baseline": _BASELINES[fits._explained_by_baselines.argmax()],
            "neurons": len(self.neurons.names),
        }
