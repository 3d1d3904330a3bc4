"""The held-out gain of each model under shuffled wirings, and its p."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, bdtrc

from wormsym._numerics.threads import pieces, spread
from wormsym._support.arrays import Array
from wormsym._support.progress import progress
from wormsym.inference.prediction import shuffles
from wormsym.inference.prediction._partner_means import shuffled_weights
from wormsym.inference.prediction._shuffled_fits import ShuffledFits
from wormsym.inference.prediction.kernels import VERDICT_MODEL
from wormsym.inference.prediction.verdict import LEVEL

# The gains are in single precision, so a shuffle this close to the real wiring ties with it.
TIE = 1e-6
# Apart from the verdict's, shuffling stops once p is clearly on one side of the level, or seems to be near it.
FEWEST_SHUFFLES = 99
NEAR_THE_LEVEL_AFTER = 299
DOUBT = 0.01
# The p of a model is multiplied by the number of models, so a small one needs to be known well too.
FEWEST_AS_GOOD = 5
BATCH_LIMITS = (20, 100)
Models = Mapping[str, Sequence[int]]


@dataclass(frozen=True, eq=False)
class Shuffled:
    """A model's `gains`, with the real wiring's first."""

    gains: Array
    p_in_sample: float = np.nan

    @property
    def count(self) -> int:
        return len(self.gains) - 1

    @property
    def as_good(self) -> int:
        """A loss counts as no gain, or one could be significant by being smaller than the shuffles' losses."""
        gains = self.gains.clip(min=0)
        return int((gains[1:] >= gains[0] - TIE).sum())

    @property
    def p_value(self) -> float:
        return (self.as_good + 1) / (self.count + 1)

    @property
    def is_decided(self) -> bool:
        if not FEWEST_SHUFFLES <= self.count < NEAR_THE_LEVEL_AFTER:
            return self.count >= NEAR_THE_LEVEL_AFTER
        so_few = bdtr(self.as_good, self.count, LEVEL)
        so_many = bdtrc(self.as_good - 1, self.count, LEVEL)
        return bool(min(so_few, so_many) < DOUBT)


def _batches(fits: ShuffledFits, orders: Array) -> list[list[Array]]:
    """Split the orders into batches, after each of which shuffling may stop, and these into blocks."""
    block_size = shuffles._block_size(fits.task)
    batches = [
        orders[piece] for piece in pieces(len(orders), int(np.clip(4 * block_size, *BATCH_LIMITS)))
    ]
    return [[batch[piece] for piece in pieces(len(batch), block_size)] for batch in batches]


def until_decided(fits: ShuffledFits, orders: Array) -> Shuffled:
    """Shuffle the model of all kernels until its answer is decided."""

    def block(block_orders: Array) -> Array:
        weights = shuffled_weights(fits.weights, block_orders)
        return fits.gains(weights, fits.partner_means(weights), [range(len(fits.weights))])[:, 0]

    shuffled = Shuffled(np.zeros(0))
    for batch in _batches(fits, orders):
        shuffled = Shuffled(np.concatenate([shuffled.gains, *spread(block, batch)]))
        if shuffled.is_decided:
            break
    return shuffled


def _of_batch(
    fits: ShuffledFits, test: shuffles.ShuffleTest, batch: list[Array], models: Models
) -> dict[str, Array]:
    """Return each model's held-out gains, and below them what it explains in the sample."""
    needed = sorted({kernel for kernels in models.values() for kernel in kernels})
    real_weights = fits.weights[needed]
    places = [list(map(needed.index, kernels)) for kernels in models.values()]

    def block(orders: Array) -> tuple[Array, Array, Array]:
        weights = shuffled_weights(real_weights, orders)
        features = fits.partner_means(weights)
        among, with_target = test.products(features.reshape(*features.shape[:2], -1))
        return fits.gains(weights, features, places), among, with_target

    gains, among, with_target = map(np.concatenate, zip(*spread(block, batch), strict=True))
    return {
        name: np.array([gains[:, k], shuffles.statistics((among, with_target), places[k])])
        for k, name in enumerate(models)
    }


def of_all_models(
    fits: ShuffledFits, test: shuffles.ShuffleTest, orders: Array, models: Models
) -> dict[str, Shuffled]:
    """The verdict's model and its parts get all shuffles. Another stops once its p is known well enough."""
    statistics = {name: np.zeros((2, 0)) for name in models}
    in_verdict = set(models.get(VERDICT_MODEL, ()))
    going_on = dict(models)
    for batch in progress(_batches(fits, orders), "batches of shuffled wirings"):
        if not going_on:
            break
        for name, found in _of_batch(fits, test, batch, going_on).items():
            statistics[name] = np.hstack([statistics[name], found])
            so_far = Shuffled(statistics[name][0])
            is_lead = not in_verdict.issuperset(models[name])
            if is_lead and so_far.is_decided and so_far.as_good >= FEWEST_AS_GOOD:
                del going_on[name]
    return {
        name: Shuffled(gains, shuffles._share_as_good(explained))
        for name, (gains, explained) in statistics.items()
    }
