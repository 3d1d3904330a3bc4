"""The exact reduction of a directed repair to input counts.

A balanced coloring is a choice of the count k[T, R] that every neuron of color T receives from
color R. Each neuron pays for its own surplus or deficit, so the cost is a sum over (T, R). Making
the rows of k differ is then a linear assignment of rows to count vectors, in which a row never
needs more than its K cheapest vectors.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from wormsym._numerics.compiled import compiled
from wormsym._numerics.threads import pieces, spread
from wormsym._support.arrays import Array
from wormsym.repair.problem import Problem, Solution

FIRST_CANDIDATES = 4
PIECE_COLORINGS = 125


@dataclass(frozen=True, eq=False)
class CountCosts:
    """`table[T, offsets[R] + k]` is the cost of k[T, R] = k; it is infinite if forbidden."""

    table: Array
    offsets: Array

    def of(self, target: int, source: int) -> Array:
        return self.table[target, self.offsets[source] : self.offsets[source + 1]]

    def total(self, counts: Array) -> float:
        return float(np.take_along_axis(self.table, self.offsets[:-1] + counts, axis=1).sum())


@compiled
def _tabulate(
    present: Array,
    changeable: Array,
    multiplicity: Array,
    labels: Array,
    rows: int,
    remove: float,
    add: float,
) -> tuple[Array, Array]:
    """Return `CountCosts`' table and offsets from the masks [source, target] and labels [neuron]."""
    n = len(labels)
    colors = labels.max() + 1
    offsets = np.arange(colors + 1)
    for label in labels:
        for later in range(label + 1, colors + 1):
            offsets[later] += 1
    table = np.zeros((rows, n + colors))
    tally = np.zeros((colors, 3), np.int64)
    # For each color, the multiplicities of one neuron's removable inputs, rising.
    prices = np.zeros(n + colors, np.int64)
    for target in range(n):
        if labels[target] >= rows:
            continue
        row = table[labels[target]]
        for source in range(n):
            color = labels[source]
            if present[source, target] and changeable[source, target]:
                slot = offsets[color] + tally[color, 1]
                while slot > offsets[color] and prices[slot - 1] > multiplicity[source, target]:
                    prices[slot] = prices[slot - 1]
                    slot -= 1
                prices[slot] = multiplicity[source, target]
            tally[color, 0] += present[source, target]
            tally[color, 1 if present[source, target] else 2] += changeable[source, target]
        for color in range(colors):
            have = tally[color, 0]
            removable = tally[color, 1]
            addable = tally[color, 2]
            tally[color, 0] = tally[color, 1] = tally[color, 2] = 0
            first = offsets[color]
            removals = 0
            for gone in range(1, have + 1):
                removals += prices[first + gone - 1]
                row[first + have - gone] += remove * removals if gone <= removable else np.inf
            for new in range(1, offsets[color + 1] - first - have):
                row[first + have + new] += add * new if new <= addable else np.inf
    return table, offsets


@compiled
def _cheapest_vectors(
    row: Array, offsets: Array, require_input: bool, vectors: Array, costs: Array, work: Array
) -> None:
    """Fill `vectors` and `costs` with a row's cheapest count vectors, adding a color at a time."""
    colors = len(offsets) - 1
    keep = len(costs) + require_input
    parents = work[0]
    counts = work[1]
    heads = work[2].ravel()
    old = np.zeros(keep)
    new = np.empty(keep)
    length = 1
    for color in range(colors):
        options = offsets[color + 1] - offsets[color]
        for k in range(options):
            heads[k] = 0
        made = 0
        while made < keep:
            best = np.inf
            pick = -1
            for k in range(options):
                if heads[k] < length and old[heads[k]] + row[offsets[color] + k] < best:
                    best = old[heads[k]] + row[offsets[color] + k]
                    pick = k
            if pick < 0:
                break
            new[made] = best
            parents[color, made] = heads[pick]
            counts[color, made] = pick
            heads[pick] += 1
            made += 1
        old, new, length = new, old, made
    option_count = 0
    for rank in range(length):
        step = rank
        inputs = 0
        for color in range(colors - 1, -1, -1):
            vectors[option_count, color] = counts[color, step]
            inputs += counts[color, step]
            step = parents[color, step]
        if inputs or not require_input:
            costs[option_count] = old[rank]
            option_count += 1
            if option_count == len(costs):
                break


@compiled
def candidates(
    table: Array, offsets: Array, require_input: bool, count: int
) -> tuple[Array, Array, Array]:
    """Return each row's cheapest vectors, their costs, and one number for each distinct vector."""
    rows = len(table)
    colors = len(offsets) - 1
    vectors = np.zeros((rows, count, colors), np.int16)
    costs = np.full((rows, count), np.inf)
    work = np.empty((3, colors, max(count + 1, table.shape[1] // colors + 1)), np.int64)
    flat = vectors.reshape(rows * count, colors)
    ids = np.empty((rows, count), np.int64)
    slots = np.full(2 * rows * count + 1, -1)
    for color in range(rows):
        _cheapest_vectors(table[color], offsets, require_input, vectors[color], costs[color], work)
        for rank in range(count):
            option_slot = color * count + rank
            key = 0
            for k in range(colors):
                key = (key * 1_000_003 + int(flat[option_slot, k])) & 0xFFFFFFFFFF
            slot = key % len(slots)
            k = 0
            while slots[slot] >= 0 and k < colors:
                if flat[slots[slot], k] == flat[option_slot, k]:
                    k += 1
                else:
                    slot = (slot + 1) % len(slots)
                    k = 0
            if slots[slot] < 0:
                slots[slot] = option_slot
            ids[color, rank] = slots[slot]
    return vectors, costs, ids


@compiled
def assignment_matrix(costs: Array, ids: Array, last_is_private: bool) -> tuple[Array, Array]:
    """Return the cost of giving each row each vector, and that vector's rank in the row."""
    colors, count = costs.shape
    column = np.full(colors * count, -1)
    width = colors * last_is_private
    for color in range(colors):
        for rank in range(count - last_is_private):
            if column[ids[color, rank]] < 0:
                column[ids[color, rank]] = width
                width += 1
    matrix = np.full((colors, max(width, colors)), np.inf)
    ranks = np.zeros(matrix.shape, np.int64)
    for color in range(colors):
        for rank in range(count):
            k = color if last_is_private and rank == count - 1 else column[ids[color, rank]]
            # Costs are whole numbers, so this surcharge only steers ties away from the stand-in.
            cost = costs[color, rank] + (last_is_private and rank == count - 1) / (4 * colors)
            if cost < matrix[color, k]:
                matrix[color, k] = cost
                ranks[color, k] = rank
    return matrix, ranks


@compiled
def assign(matrix: Array) -> Array:
    """Return each row's column in a cheapest assignment, or nothing if every one is infinite.

    Compiled code cannot call SciPy's solver, so this adds rows by shortest augmenting paths. It
    breaks ties as SciPy does, and `./run benchmark repair` times both.
    """
    height, width = matrix.shape
    row_price = np.zeros(height)
    price = np.zeros(width)
    distance = np.empty(width)
    columns = np.full(height, -1)
    owner = np.full(width, -1)
    before = np.empty(width, np.int64)
    settled = np.empty(width, np.bool_)
    waiting = np.empty(width, np.int64)
    for new in range(height):
        for k in range(width):
            distance[k] = np.inf
            settled[k] = False
            waiting[k] = width - 1 - k
        row = new
        reached = 0.0
        end = -1
        left = width
        while row >= 0:
            nearest = np.inf
            place = 0
            for slot in range(left):
                k = waiting[slot]
                through = reached + matrix[row, k] - row_price[row] - price[k]
                if through < distance[k]:
                    distance[k] = through
                    before[k] = row
                if distance[k] < nearest or (distance[k] == nearest and owner[k] < 0):
                    nearest = distance[k]
                    place = slot
            if nearest == np.inf:
                return columns[:0]
            end = waiting[place]
            left -= 1
            waiting[place] = waiting[left]
            row = owner[end]
            reached = nearest
            settled[end] = True
        row_price[new] += reached
        for k in range(width):
            if settled[k] and k != end:
                row_price[owner[k]] += reached - distance[k]
                price[k] -= reached - distance[k]
        while end >= 0:
            row = owner[end] = before[end]
            columns[row], end = end, columns[row]
    return columns


@compiled
def _cheapest_counts(
    table: Array, offsets: Array, require_input: bool, distinct: bool
) -> tuple[float, Array]:
    """Return the least cost and its counts [T, R].

    Most rows need few candidates. Letting a row's last candidate stand for all dearer ones, free
    of conflicts, is a relaxation; if its answer has no conflict, that answer is optimal.
    """
    colors = len(table)
    count = min(FIRST_CANDIDATES, colors) if distinct else 1
    counts = np.zeros((colors, len(offsets) - 1), np.int16)
    chosen = np.zeros(colors, np.int64)
    while True:
        vectors, prices, ids = candidates(table, offsets, require_input, count)
        if distinct:
            matrix, ranks = assignment_matrix(prices, ids, count < colors)
            columns = assign(matrix)
            if not len(columns):
                return np.inf, counts
            for color in range(colors):
                chosen[color] = ranks[color, columns[color]]
        total = 0.0
        clash = False
        taken = np.zeros(ids.size, np.bool_)
        for color in range(colors):
            rank = chosen[color]
            total = total + prices[color, rank]
            clash = clash or taken[ids[color, rank]]
            taken[ids[color, rank]] = True
            for source in range(counts.shape[1]):
                counts[color, source] = vectors[color, rank, source]
        if not (distinct and clash):
            return total, counts
        count = min(3 * count, colors)


@compiled
def _lowest_of_each(
    present: Array,
    changeable: Array,
    multiplicity: Array,
    colorings: Array,
    rows: int,
    remove: float,
    add: float,
    require_input: bool,
    distinct: bool,
) -> Array:
    totals = np.empty(len(colorings))
    for k in range(len(colorings)):
        table, offsets = _tabulate(
            present, changeable, multiplicity, colorings[k], rows, remove, add
        )
        totals[k] = _cheapest_counts(table, offsets, require_input, distinct)[0]
    return totals


@compiled
def _lowest_balanced(
    pointers: Array, sources: Array, colorings: Array, rows: int, remove: float, add: float
) -> Array:
    """Return each coloring's cost at level `balanced` in O(edges), without loops or further rules.

    `sources[pointers[t] : pointers[t + 1]]` are the inputs of neuron t. If c of a color's neurons
    have an h-th input from some color, either those c lose it or the others gain one.
    """
    n = colorings.shape[1]
    colors = colorings.max() + 1
    totals = np.zeros(len(colorings))
    having = np.zeros((rows, n), np.int32)
    sizes, next_slot, start = np.empty((3, colors), np.int64)
    slots = np.empty(len(sources), np.int64)
    for k, labels in enumerate(colorings):
        sizes[:] = 0
        for label in labels:
            sizes[label] += 1
        start[0] = 0
        for color in range(1, colors):
            start[color] = start[color - 1] + sizes[color - 1]
        next_slot[:] = start
        for target in range(n):
            for edge in range(pointers[target], pointers[target + 1]):
                slots[edge] = next_slot[labels[sources[edge]]]
                next_slot[labels[sources[edge]]] += 1
                having[labels[target], slots[edge]] += 1
            for edge in range(pointers[target], pointers[target + 1]):
                next_slot[labels[sources[edge]]] -= 1
        for target in range(n):
            target_color = labels[target]
            for slot in slots[pointers[target] : pointers[target + 1]]:
                count = having[target_color, slot]
                having[target_color, slot] = 0
                totals[k] += min(remove * count, add * (sizes[target_color] - count))
    return totals


def lowest_costs(problem: Problem, colorings: Array, distinct: bool) -> Array:
    """Return the optimal cost, in the problem's units, for each row of labels."""
    rules = problem.rules
    loops = problem.present.diagonal().any()
    if (
        not (distinct or loops or rules.require_input or rules.prohibited or rules.protected)
        and not rules.merged
        and rules.mode == "both"
    ):
        targets, sources = np.nonzero((problem.present & ~problem.is_source).T)
        pointers = np.searchsorted(targets, np.arange(len(problem.names) + 1))
        kernel = partial(_lowest_balanced, pointers, np.ascontiguousarray(sources))
        extra = []
    else:
        kernel = partial(_lowest_of_each, problem.present, problem.changeable, problem.multiplicity)
        extra = [rules.require_input, distinct]
    arguments = (
        problem.targets(colorings),
        float(problem.remove_units),
        float(problem.add_units),
        *extra,
    )
    parts = (
        np.ascontiguousarray(colorings[piece]) for piece in pieces(len(colorings), PIECE_COLORINGS)
    )
    return np.concatenate(spread(lambda part: kernel(part, *arguments), parts))


def count_costs(problem: Problem, labels: Array, fewest_edits: bool = False) -> CountCosts:
    """Tabulate the costs; `fewest_edits` scales them so that ties go to the shorter repair."""
    remove = float(problem.remove_units)
    add = float(problem.add_units)
    unequal = remove != add and not problem.rules.merged
    if fewest_edits and unequal and max(remove, add) * len(labels) ** 4 < 2**52:
        remove = remove * len(labels) ** 2 + 1
        add = add * len(labels) ** 2 + 1
    rows = problem.targets(labels)
    edges = problem.present, problem.changeable, problem.multiplicity
    return CountCosts(*_tabulate(*edges, labels, rows, remove, add))


def assign_counts(costs: CountCosts, require_input: bool, distinct: bool) -> Solution:
    """Return the exact optimum at level `balanced`, or at level `distinct`."""
    total, counts = _cheapest_counts(costs.table, costs.offsets, require_input, distinct)
    return Solution("infeasible", np.inf) if total == np.inf else Solution("optimal", total, counts)


def realise(problem: Problem, labels: Array, counts: Array) -> Array:
    """Return a network with these counts: the weakest edges go, and the first names are added."""
    adjacency = problem.present.copy()
    members = labels[:, None] == np.arange(counts.shape[1])
    deficit = -problem.present.T.astype(np.float32) @ members.astype(np.float32)
    deficit[~problem.is_source] += counts[labels[~problem.is_source]]
    deficit[problem.is_source] = 0
    for target, color in np.argwhere(deficit):
        adding = deficit[target, color] > 0
        options = members[:, color] & problem.changeable[:, target]
        sources = np.flatnonzero(options & (problem.present[:, target] != adding))
        keys = problem.weights[sources, target], problem.multiplicity[sources, target]
        weakest = sources[np.lexsort(keys)]
        adjacency[weakest[: int(abs(deficit[target, color]))], target] = adding
    return adjacency
