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
from wormsym.inference.prediction.kernels import VERDICT_MODEL, VERDICT_PARTS
from wormsym.inference.prediction.rival import Rival
from wormsym.inference.prediction.scores import Fits, reliability
from wormsym.inference.prediction.task import Task, held_out_units

FEWEST_UNITS = 8
FEWEST_ARRANGEMENTS = 100


def features_of(kernels: Sequence[str]) -> dict[str, list[int]]:
    """Return each model's places among the kernels: one each, and the verdict's if its parts are there."""
    models = {name: [place] for place, name in enumerate(kernels)}
    if set(VERDICT_PARTS) <= set(kernels):
        return {VERDICT_MODEL: [kernels.index(part) for part in VERDICT_PARTS], **models}
    return models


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
    def ceiling(self) -> float:
        return reliability(self.animals, self.task.scored, stream(self.seed, "halves"))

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
            return f"the synchrony of only {known_share:.0%} of the pairs is known"
        if task.synchrony[task.scored].std() < 1e-9:
            return "all pairs are equally synchronous"
        strata = shuffles.exchangeable_units(self.neurons, task.units)
        if math.prod(math.factorial(len(members)) for members in strata) < FEWEST_ARRANGEMENTS:
            return "too few of the recorded classes are alike enough to shuffle the wiring"
        return ""

    def fits(self, kernels: Sequence[Array]) -> Fits:
        def features(task: Task) -> list[Array]:
            return [task.partner_mean(kernel) for kernel in kernels]

        return Fits.of(self.animals, self.task.units, self.rival, features)

    def p_values(self, kernels: Mapping[str, Array], count: int) -> dict[str, float]:
        products = self.test.kernel_products(list(kernels.values()), self.orders(count))
        models = features_of(list(kernels))
        return {name: shuffles.p_value(products, places) for name, places in models.items()}

    def scores(
        self, kernels: Mapping[str, Array], count: int, fits: Fits | None = None
    ) -> dict[str, dict[str, Any]]:
        """Return the numbers of each model that these kernels make, with `count` shuffles."""
        fits = fits or self.fits(list(kernels.values()))
        p_values = self.p_values(kernels, count)
        return {
            name: asdict(fits.score(places)) | {"p_value": p_values[name], "shuffles": count}
            for name, places in features_of(list(kernels)).items()
        }
