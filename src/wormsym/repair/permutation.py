"""Is a coloring cheaper to repair than the same colors on shuffled neurons?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array, positions
from wormsym._support.errors import InputError, WormsymError
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.repair.counts import count_costs
from wormsym.repair.problem import Problem, Rules
from wormsym.repair.solve import lower_bounds, solve_counts

CONFIDENCE = 0.95


def clopper_pearson(hits: int, trials: int) -> tuple[float, float]:
    """Return the exact 95% interval of a binomial share."""
    from scipy.special import betaincinv

    misses = trials - hits
    tail = (1 - CONFIDENCE) / 2
    low = betaincinv(hits, misses + 1, tail) if hits else 0.0
    return float(low), float(betaincinv(hits + 1, misses, 1 - tail) if misses else 1.0)


@dataclass(frozen=True, eq=False)
class Shuffles:
    """In shuffle s, `names[k]` takes the color of `names[orders[s, k]]`."""

    names: tuple[str, ...]
    orders: Array

    @classmethod
    def draw(
        cls,
        names: Sequence[str],
        count: int,
        rng: np.random.Generator,
        strata: Partition | None = None,
    ) -> "Shuffles":
        """Shuffle these neurons, within their strata if given. All others stay fixed."""
        if count < 1:
            raise InputError("a permutation test needs at least one permutation")
        limits._check_draws(count, len(names), "shuffles")
        names = tuple(sorted(names))
        labels = strata.restrict(names).labels if strata else np.zeros(len(names), np.int64)
        orders = np.tile(np.arange(len(names)), (count, 1))
        for stratum in np.unique(labels):
            orders[:, labels == stratum] = rng.permuted(orders[:, labels == stratum], axis=1)
        return cls(names, orders)


@dataclass(frozen=True, eq=False)
class PermutationTest:
    """Optimal costs at one level; an infeasible shuffle costs infinity.

    A shuffle that runs out of time counts with its lower bound, which can only raise p.
    """

    observed: float
    null: Array
    unproved: int = 0

    @property
    def as_cheap(self) -> int:
        return int((self.null <= self.observed).sum())

    @property
    def p_value(self) -> float:
        """(b + 1) / (n + 1), for b of n shuffles as cheap as the coloring."""
        return (self.as_cheap + 1) / (len(self.null) + 1)

    def interval(self) -> tuple[float, float]:
        """Return the 95% Clopper-Pearson interval of the p that all permutations would give."""
        return clopper_pearson(self.as_cheap, len(self.null))


def rival_test(
    network: Network, coloring: Partition, rules: Rules, names: Sequence[str], rivals: Array
) -> PermutationTest:
    """Test against other colorings of these neurons; all others keep their colors.

    Each row of `rivals` numbers from 0 as many colors as the coloring has among `names`.
    """
    problem = Problem.of(network, rules)
    labels = problem.labels(coloring)
    observed = solve_counts(problem, labels, count_costs(problem, labels))
    if observed.status not in ("optimal", "infeasible"):
        raise WormsymError(
            f"no p-value: the repair at level {rules.constraint} was not proved optimal within "
            f"{rules.time_limit_s:zg} s; raise the time limit, or test at level distinct"
        )
    moving = positions(problem.names, names, "the network")
    colors = np.array(list(dict.fromkeys(labels[moving].tolist())), np.int64)
    others = np.tile(labels, (len(rivals), 1))
    others[:, moving] = colors[rivals]
    null, unproved = lower_bounds(problem, others)
    return PermutationTest(problem.cost(observed.bound_units), np.array(null), unproved)


def permutation_test(
    network: Network, coloring: Partition, rules: Rules, shuffles: Shuffles
) -> PermutationTest:
    positions(network.names, shuffles.names, "the network")
    rivals = coloring.restrict(shuffles.names).labels[shuffles.orders]
    return rival_test(network, coloring, rules, shuffles.names, rivals)
