"""Level `minimal` by branch and bound on the assignment.

Whether a merge of colors is balanced depends only on the count vectors of the merged colors. So
if an optimal assignment allows a merge, a minimal repair must change one of those few vectors,
and each branch is again an assignment. This settles most cases in milliseconds; CP-SAT takes over
the rest with the bound reached here.
"""

import heapq

import numpy as np

from wormsym._support.arrays import Array
from wormsym.repair.coarsening import coarsest_merge, independent_merges
from wormsym.repair.counts import CountCosts, assignment_matrix, candidates
from wormsym.repair.problem import Solution

# Work is counted, not timed, so that the answer is the same on any machine.
BUDGET = 1_500_000
Pairs = tuple[tuple[int, int], ...]


def branch_and_bound(costs: CountCosts, require_input: bool) -> Solution:
    """Return the minimal optimum, or status `timeout` with a lower bound."""
    from scipy.optimize import linear_sum_assignment

    colors = len(costs.table)
    spare = min(2 * colors, 40)
    vectors, prices, ids = candidates(costs.table, costs.offsets, require_input, colors + spare)
    matrix, ranks = assignment_matrix(prices, ids, False)
    heap: list[tuple[float, int, Pairs, Pairs, list[int]]] = []
    work = 0

    def push(fixed: Pairs, banned: Pairs) -> None:
        nonlocal work
        work += colors**2
        allowed = matrix.copy()
        for row, column in fixed:
            allowed[row] = np.inf
            allowed[row, column] = matrix[row, column]
        for pair in banned:
            allowed[pair] = np.inf
        try:
            rows, columns = linear_sum_assignment(allowed)
        except ValueError:
            return
        # Among equal bounds the newest node comes first, which dives toward a solution.
        heapq.heappush(heap, (matrix[rows, columns].sum(), -work, fixed, banned, columns.tolist()))

    push((), ())
    while heap:
        bound, _, fixed, banned, columns = heapq.heappop(heap)
        rows = np.arange(colors)
        counts = vectors[rows, ranks[rows, columns]]
        merges = independent_merges(counts)
        if not merges:
            return Solution("optimal", bound, counts)
        # With more bans than spare candidates, a row could need a vector that was not listed.
        if work > BUDGET or np.bincount([0, *(row for row, _ in banned)]).max() >= spare:
            return Solution("timeout", bound)
        free = np.ones(colors, bool)
        free[[row for row, _ in fixed]] = False
        merged = [np.flatnonzero(free & (np.bincount(merge)[merge] > 1)) for merge in merges]
        for row in min(merged, key=len).tolist():
            push(fixed, (*banned, (row, columns[row])))
            fixed = (*fixed, (row, columns[row]))
    return Solution("infeasible", np.inf)


def minimal_nearby(costs: CountCosts, counts: Array, require_input: bool) -> Array | None:
    """Return minimal counts close to these, with no proof that they are the cheapest.

    One count changes at a time: the cheapest step that parts a color from those it merges with.
    """
    rows, colors = counts.shape
    counts = counts.astype(np.int64)
    blocks = coarsest_merge(counts)
    while blocks.max() + 1 < rows:
        steps = []
        for row in np.flatnonzero(np.bincount(blocks)[blocks] > 1).tolist():
            for color in range(colors):
                prices = costs.of(row, color)
                k = counts[row, color]
                least = int(require_input and counts[row].sum() == k)
                steps += [
                    (prices[new] - prices[k], row, color, new)
                    for new in (k - 1, k + 1)
                    if least <= new < len(prices) and prices[new] < np.inf
                ]
        for _, row, color, new in sorted(steps):
            trial = counts.copy()
            trial[row, color] = new
            if (finer := coarsest_merge(trial)).max() > blocks.max():
                counts = trial
                blocks = finer
                break
        else:
            return None
    return counts
