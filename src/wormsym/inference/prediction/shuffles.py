"""The null: the same wiring, with classes of like size and place exchanged."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from wormsym._numerics.threads import pieces, spread
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.inference.prediction._partner_means import (
    PartnerMeans,
    between_units,
    shuffled_weights,
)
from wormsym.inference.prediction.regression import nonnegative_fit
from wormsym.inference.prediction.rival import Rival
from wormsym.inference.prediction.task import Task

# A block of shuffles has about this many pairs, so that it stays in the processor's cache.
BLOCK_PAIRS = 70_000
# The sums are in single precision, so a shuffle this close to the real wiring ties with it.
TIE = 1e-4
SINGLE_ROUNDING = 1e-5
ENOUGH_AS_GOOD = 2


def exchangeable_units(neurons: NeuronTable, units: Array) -> list[Array]:
    """Return `members[unit, neuron]` for each set of units that may change places.

    They have one size and lie in the same half of the recorded neurons, front or rear. The numbered
    neurons of a class change places only with each other, within the halves of all numbered ones:
    beside a head full of neurons, the whole ventral cord would else be one half.
    """
    along_body = neurons.position
    if np.isnan(along_body).all() and neurons.soma_um is not None:
        along_body = neurons.soma_um[:, np.argmax(np.ptp(np.nan_to_num(neurons.soma_um), axis=0))]
    members = [np.flatnonzero(units == unit) for unit in np.unique(units)]
    units_in_class = Counter(neurons.classes[unit[0]] for unit in members)
    is_numbered = np.array([units_in_class[group] > 1 for group in neurons.classes])
    strata: dict[tuple[int, bool, str], list[Array]] = {}
    for unit in members:
        group = neurons.classes[unit[0]] if is_numbered[unit[0]] else ""
        middle = np.nanmedian(along_body[is_numbered] if group else along_body)
        key = (len(unit), bool(along_body[unit].mean() > middle), group)
        strata.setdefault(key, []).append(unit)
    return [np.array(stratum) for stratum in strata.values()]


def shuffled_orders(strata: Sequence[Array], count: int, rng: np.random.Generator) -> Array:
    """Return `orders[shuffle, neuron]`: whose wiring each neuron gets. The first is the real one."""
    neuron_count = sum(members.size for members in strata)
    limits._check_draws(count, neuron_count, "shuffles")
    orders = np.tile(np.arange(neuron_count), (count + 1, 1))
    for members in strata:
        places = rng.permuted(np.tile(np.arange(len(members)), (count, 1)), axis=1)
        orders[1:, members] = members[places]
    return orders


class ShuffleTest:
    """The test behind `p_in_sample`: the sum of squares that a model explains beyond the rival, with nothing held out.

    Each row is taken about its own mean. A neuron that is noisy, and so less synchronous with all
    others, then neither passes for an effect of its wiring nor hides one.
    """

    def __init__(self, task: Task, rival: Rival) -> None:
        self.task = task
        row_sizes = task.scored.sum(axis=1).clip(min=1)

        def centered(values: Array) -> Array:
            row_means = (values * task.scored).sum(axis=1) / row_sizes
            return ((values - row_means[:, None]) * task.scored).ravel()

        features = np.array([centered(feature) for feature in rival.features(task)])
        sizes, directions = np.linalg.eigh(features @ features.T)
        spans = sizes > 1e-11 * sizes[-1]
        basis = (directions[:, spans] / np.sqrt(sizes[spans])).T @ features
        target = centered(task.filled - task.level)
        residual = target - (basis @ target) @ basis
        self._basis_and_residual = np.vstack([basis, residual]).T.astype(np.float32, order="C")
        self._row_lengths = np.sqrt(row_sizes)

    def products(self, features: Array) -> tuple[Array, Array]:
        """Return the sums of products among `features[shuffle, feature, pair]`, and with the target.

        Both are given the rival. The features are 0 at the pairs that are not scored.
        """
        flat = features.reshape(-1, features.shape[-1])
        projected = (flat @ self._basis_and_residual).reshape(*features.shape[:2], -1).astype(float)
        size = len(self._row_lengths)
        row_sums = (flat.reshape(-1, size) @ np.ones(size, flat.dtype)).reshape(
            *features.shape[:2], size
        )
        on_rival = np.concatenate([projected[..., :-1], row_sums / self._row_lengths], axis=-1)
        among = np.vecdot(features[:, :, None], features[:, None]).astype(float)
        # What rounding leaves of a feature that the rival holds whole must not be fitted.
        among += SINGLE_ROUNDING * among * np.eye(features.shape[1])
        return among - on_rival @ on_rival.mT, projected[..., -1]

    def kernel_products(self, kernels: Sequence[Array], orders: Array) -> tuple[Array, Array]:
        """Do `Task.partner_mean` and `products` for each order, a block of orders at a time."""
        weights = between_units(kernels, self.task)
        partner_means = PartnerMeans(self.task)

        def block(piece: slice) -> tuple[Array, Array]:
            features = partner_means(shuffled_weights(weights, orders[piece]))
            return self.products(features.reshape(*features.shape[:2], -1))

        blocks = spread(block, pieces(len(orders), _block_size(self.task)))
        among, with_target = zip(*blocks, strict=True)
        return np.concatenate(among), np.concatenate(with_target)


def _block_size(task: Task) -> int:
    return 1 + BLOCK_PAIRS // task.synchrony.size


def statistics(products: tuple[Array, Array], features: Sequence[int]) -> Array:
    among, with_target = products
    chosen = list(features)
    return nonnegative_fit(among[:, chosen][:, :, chosen], with_target[:, chosen])[1]


def p_value(products: tuple[Array, Array], features: Sequence[int]) -> float:
    """Return the share of the wirings, the real one among them, that explain as much as it does."""
    return _share_as_good(statistics(products, features))


def _share_as_good(explained: Array) -> float:
    return float(np.mean(explained >= explained[0] * (1 - TIE)))


def sequential_p_value(observed: float, shuffled: Iterable[float]) -> tuple[float, int]:
    """Return p and the number of shuffles tried, for a statistic that is costly.

    The shuffling stops once enough have done as well, which leaves p exact (Besag and Clifford 1991).
    """
    as_good = 0
    tried = 0
    for tried, statistic in enumerate(shuffled, 1):
        as_good += statistic >= observed - TIE * abs(observed)
        if as_good == ENOUGH_AS_GOOD:
            return as_good / tried, tried
    return (as_good + 1) / (tried + 1), tried
