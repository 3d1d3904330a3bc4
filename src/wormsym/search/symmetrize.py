"""The nearest network with K fibers: a coloring and its repair, chosen together."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from wormsym._support import limits
from wormsym._support.arrays import Array, stream
from wormsym._support.errors import InputError
from wormsym.core.network import Network
from wormsym.core.parameters import FULL_EFFORT, SEED
from wormsym.core.partition import Partition
from wormsym.repair.problem import Problem, Repair, Rules
from wormsym.repair.solve import repair, verified
from wormsym.search.annealing import load
from wormsym.search.colorings import Space
from wormsym.search.undirected import wire

# At an effort of 1:
RESTARTS = 12
MOVES_PER_CHOICE = 250
MOST_EXHAUSTED = 100_000
EXACT_SOLVES = 300
FURTHER_TRIES = 10
# A second of the time limit stands for this many steps, a move being a step for each color, or for
# exact solves of this many possible edges. Nothing reads the clock.
STEPS_PER_S = 4_000_000
EDGES_PER_S = 2_000


@dataclass(frozen=True, eq=False, repr=False)
class Symmetrized(Repair):
    """A repair with the coloring that was chosen for it. `status` and `bound` cover all colorings.

    near_best: [coloring, neuron], those that the search met within the slack of the best cost.
    """

    shared: Any = field(default=None, kw_only=True)
    near_best: Array | None = None

    def pair_shares(self) -> pd.DataFrame:
        """Return how often each pair shares a color among the near-best colorings."""
        if self.coloring is None or self.near_best is None:
            return pd.DataFrame(columns=["first", "second", "same_in_best", "share", "colorings"])
        names = np.array(self.coloring.names, object)
        i, j = np.triu_indices(len(names), 1)
        return pd.DataFrame(
            {
                "first": names[i],
                "second": names[j],
                "same_in_best": self.coloring.together()[i, j],
                "share": sum(row[i] == row[j] for row in self.near_best) / len(self.near_best),
                "colorings": len(self.near_best),
            }
        )


def schedule(space: Space, effort: float) -> tuple[int, int]:
    """Return the number of restarts and the moves of each, within the time limit."""
    restarts = math.ceil(RESTARTS * math.sqrt(effort))
    moves = MOVES_PER_CHOICE * math.sqrt(effort) * len(space.units) * space.free
    steps = STEPS_PER_S * space.problem.rules.time_limit_s * min(effort, 1)
    return restarts, math.ceil(min(moves, steps / (restarts + 2) / (space.free + 4)))


def _quick_repair(space: Space, labels: Array) -> Repair:
    """Repair an undirected network to the counts that the search priced, if those keep the rules."""
    problem = space.problem
    coloring = Partition(problem.names, labels)
    load(space.task, space.state, labels := problem.labels(coloring))
    wired = wire(problem, labels, space.state.counts.copy(), 0)
    return verified(problem, coloring, wired) if wired else Repair("timeout", 0)


def symmetrize(
    network: Network,
    colors: int,
    rules: Rules | None = None,
    *,
    together: Partition | None = None,
    fixed: Partition | None = None,
    start: Partition | None = None,
    seed: int = SEED,
    effort: float = FULL_EFFORT,
    slack: float | None = None,
) -> Symmetrized:
    """Return the cheapest repair found over all colorings with exactly this many colors.

    Each group of `together` shares a color, and each of `fixed` is a color that nobody joins. One
    run of the search begins at `start`. The moves grow with `effort`, up to the rules' time limit,
    which is counted in moves too. `slack` asks for the colorings that cost at most that much more.
    Few colorings are all tried; otherwise the answer is `optimal` only if it meets a lower bound.
    """
    if not 0 < effort < math.inf or not 0 <= (slack or 0) < math.inf:
        raise InputError("the effort must be a positive number, and the slack no negative one")
    rules = rules or Rules()
    limits.check(len(network), limits.DENSE_NEURONS, "neurons in a search")
    problem = Problem.of(network, rules)
    space = Space.of(problem, colors, together, fixed)
    limits.check(colors, limits.COLORS, "colors in a repair")
    most = max(min(int(MOST_EXHAUSTED * min(effort, 10)), 30 * MOST_EXHAUSTED // len(network)), 1)
    if not (size := space.size(most)):
        return Symmetrized("infeasible", math.inf)
    start_labels = None if start is None else problem.labels(start)
    if exhaustive := size <= most:
        colorings = space.everything()
    else:
        colorings = space.explore(
            *schedule(space, effort), stream(seed, "symmetrize"), start_labels
        )
    bounds = np.array([problem.cost(units) for units in space.lower_bounds(colorings).tolist()])
    # Without polynomial rules the search's own order knows more than the bounds do.
    order = (
        np.argsort(bounds, kind="stable") if exhaustive or rules.separable else range(len(bounds))
    )
    solves = EXACT_SOLVES * max(effort, 0.1) * (10 if exhaustive else 0.1)
    if not (rules.separable or exhaustive):
        solves = min(solves, EDGES_PER_S * rules.time_limit_s / len(network) ** 2)
    best = Repair("timeout", 0)
    chosen = -1
    lowest = math.inf
    costs = bounds.copy() if rules.polynomial else np.full(len(bounds), math.inf)
    for k in order:
        margin = 0 if slack is None or rules.polynomial else slack + 1e-9
        if bounds[k] >= (math.inf if best.cost is None else best.cost + margin):
            continue
        # The first repair is worth more than any later one, so it gets some further tries.
        if solves <= (-FURTHER_TRIES if best.cost is None else 0):
            break
        quick = rules.undirected and not exhaustive
        candidate = _quick_repair(space, colorings[k]) if quick else Repair("timeout", 0)
        if candidate.cost is None:
            in_full = not quick or effort >= 1 or best.cost is None
        else:
            in_full = effort >= 1 and candidate.cost > bounds[k] and solves >= 1
        if in_full:
            full = repair(network, Partition(problem.names, colorings[k]), rules, exhaustive)
            candidate = min(
                candidate,
                full,
                key=lambda repair: (repair.cost is None, repair.cost or 0, -repair.bound),
            )
        solves -= 1
        bounds[k] = max(bounds[k], candidate.bound)
        if candidate.cost is not None:
            costs[k] = candidate.cost
            if candidate.cost < lowest:
                best = candidate
                chosen = k
                lowest = candidate.cost
    bound = float(bounds.min()) if exhaustive else problem.cost(space.degree_bound())
    if best.cost is None:
        return Symmetrized("infeasible" if bound == math.inf else "timeout", bound)
    best = replace(
        best,
        status="optimal" if lowest <= bound + 1e-9 else "feasible",
        bound=min(bound, lowest),
        coloring=Partition(problem.names, colorings[chosen]),
    )
    near_best = None if slack is None else colorings[costs <= lowest + slack + 1e-9]
    return Symmetrized(**vars(best), near_best=near_best)
