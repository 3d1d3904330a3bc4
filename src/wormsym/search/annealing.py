"""Simulated annealing over colorings, in which a move costs O(degree + colors).

The repair's cost is a sum over blocks (T, R): the inputs of color T from color R. A block's cost
follows from how many of T's neurons have at least h inputs from R, and these tallies are updated
edge by edge. That sum is exact for a directed repair at level `balanced`, and otherwise a lower
bound; a surcharge steers toward the stricter levels. Whatever is found is solved exactly afterwards.
"""

from math import gcd
from typing import NamedTuple

import numpy as np

from wormsym._numerics.compiled import allocation_free, inlined
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.repair.problem import Problem

PRESENT, PROTECTED, BARRED = range(3)
# A block that breaks the rules costs this many of the dearer edits for each input too many.
BREACH = 8.0
SECOND_MOVE_SHARE = 0.25
MOST_TALLIES = 200_000_000


class Task(NamedTuple):
    """Neuron t's inputs are `inputs[in_start[t] : in_start[t + 1]]`, as rows (kind, source).

    `outputs` holds (kind, target) likewise. Unit u, the neurons that move together, is
    `members[unit_start[u] : unit_start[u + 1]]`; units take the first `free` colors. `similarity`
    and `known` are [neuron, neuron] or empty, and `reward` is the worth in edits of a unit of mean
    similarity within colors. `keys` are random, one a neuron.
    """

    in_start: Array
    inputs: Array
    out_start: Array
    outputs: Array
    unit_start: Array
    members: Array
    free: int
    remove: float
    add: float
    may_remove: bool
    may_add: bool
    undirected: bool
    require_input: bool
    distinct: bool
    minimal: bool
    keys: Array
    similarity: Array
    known: Array
    reward: float

    @classmethod
    def of(cls, problem: Problem, units: list[Array], free: int) -> "Task":
        rules = problem.rules
        present = problem.present
        n = len(problem.names)
        may_remove = rules.mode != "add-only"
        may_add = rules.mode != "remove-only"
        frozen = ~problem.changeable
        edges = np.argwhere([present, present & frozen & may_remove, ~present & frozen & may_add])
        lists = []
        for end, other in ((2, 1), (1, 2)):
            ordered = edges[np.argsort(edges[:, end], kind="stable")]
            lists += [
                np.searchsorted(ordered[:, end], np.arange(n + 1)),
                ordered[:, [0, other]].copy(),
            ]
        return cls(
            in_start=lists[0],
            inputs=lists[1],
            out_start=lists[2],
            outputs=lists[3],
            unit_start=np.cumsum([0, *map(len, units)]),
            members=np.concatenate(units),
            free=free,
            remove=float(problem.remove_units),
            add=float(problem.add_units),
            may_remove=may_remove,
            may_add=may_add,
            undirected=rules.undirected,
            require_input=rules.require_input,
            distinct=rules.constraint != "balanced",
            minimal=rules.constraint == "minimal",
            keys=np.random.default_rng(0).integers(1, 2**62, n),
            similarity=np.zeros((0, 0)),
            known=np.zeros((0, 0)),
            reward=0.0,
        )


class State(NamedTuple):
    """A coloring with its tallies.

    have[kind, neuron, R]: the neuron's inputs from color R.
    at_least[T, R, kind, h]: the neurons of T that have h or more.
    counts, cost, up, down [T, R]: the best number of inputs, its cost, and what one more or one
        fewer would add. `row_key[T]` is a hash of T's counts.
    sums: the cost, the similarity within colors, and the pairs behind it.
    journal: the first `noted[0]` rows are T, R and the four values that the last move replaced.
    """

    labels: Array
    sizes: Array
    have: Array
    at_least: Array
    counts: Array
    cost: Array
    up: Array
    down: Array
    row_key: Array
    sums: Array
    scratch: Array
    journal: Array
    noted: Array

    @classmethod
    def empty(cls, task: Task, colors: int) -> "State":
        n = len(task.keys)
        depth = int(np.diff(task.in_start).max()) + 3
        limits.check(3 * depth * colors**2, MOST_TALLIES, "tallies in a search (use fewer colors)")
        return cls(
            np.zeros(n, np.int64),
            np.zeros(colors, np.int64),
            np.zeros((3, n, colors), np.int32),
            np.zeros((colors, colors, 3, depth), np.int32),
            np.zeros((colors, colors), np.int64),
            np.zeros((colors, colors)),
            np.zeros((colors, colors)),
            np.zeros((colors, colors)),
            np.zeros(colors, np.int64),
            np.zeros(3),
            np.zeros((2, colors), np.int64),
            np.zeros((6 * colors, 6)),
            np.zeros(1, np.int64),
        )


@inlined
def _mixed(key: int) -> int:
    key = (key ^ (key >> 31)) * 0x2545F4914F6CDD1D + 1
    return key ^ (key >> 29)


@inlined
def _most(state: State, target: int, source: int, kind: int) -> int:
    h = 0
    while state.at_least[target, source, kind, h + 1]:
        h += 1
    return h


@inlined
def _allowed(task: Task, state: State, target: int, source: int) -> tuple[int, int]:
    """Return the fewest and the most inputs that every neuron of the block can be given."""
    low = _most(state, target, source, PROTECTED if task.may_remove else PRESENT)
    if task.may_add:
        return low, state.sizes[source] - _most(state, target, source, BARRED)
    high = 0
    while state.at_least[target, source, PRESENT, high + 1] == state.sizes[target]:
        high += 1
    return low, high


@inlined
def _surplus(state: State, target: int, source: int, count: int) -> int:
    """Return the inputs of the block's neurons beyond `count` each."""
    total = 0
    h = count + 1
    while h < state.at_least.shape[3] and state.at_least[target, source, PRESENT, h]:
        total += state.at_least[target, source, PRESENT, h]
        h += 1
    return total


@inlined
def _set(task: Task, state: State, target: int, source: int, count: int, cost: float) -> None:
    state.sums[0] += cost - state.cost[target, source]
    state.row_key[target] += (count - state.counts[target, source]) * task.keys[source]
    state.cost[target, source] = cost
    state.counts[target, source] = count


@inlined
def _note(state: State, target: int, source: int) -> None:
    k = state.noted[0]
    journal = state.journal
    journal[k, 0] = target
    journal[k, 1] = source
    journal[k, 2] = state.counts[target, source]
    journal[k, 3] = state.cost[target, source]
    journal[k, 4] = state.up[target, source]
    journal[k, 5] = state.down[target, source]
    state.noted[0] = k + 1


@allocation_free
def _restore(task: Task, state: State) -> None:
    """Take back the last move's prices, which is far cheaper than working them out again."""
    journal = state.journal
    for k in range(state.noted[0] - 1, -1, -1):
        target = int(journal[k, 0])
        source = int(journal[k, 1])
        _set(task, state, target, source, int(journal[k, 2]), journal[k, 3])
        state.up[target, source] = journal[k, 4]
        state.down[target, source] = journal[k, 5]


@inlined
def _price_directed(task: Task, state: State, target: int, source: int) -> None:
    """An h-th input is either taken from the neurons that have one, or given to the others."""
    low, high = _allowed(task, state, target, source)
    size = state.sizes[target]
    count = 0
    cost = 0.0
    up = np.inf
    down = np.inf
    for h in range(1, state.at_least.shape[3]):
        having = state.at_least[target, source, PRESENT, h]
        give = task.add * (size - having)
        take = task.remove * having
        if h <= low or (h <= high and give < take):
            count = h
            cost = cost + give
            down = take - give if h > low else np.inf
        else:
            cost += take
            up = give - take if h == count + 1 and h <= high else up
        if not having:
            break
    state.up[target, source] = up
    state.down[target, source] = down
    breach = BREACH * max(task.add, task.remove) * max(low - high, 0)
    _set(task, state, target, source, count, cost + breach)


@allocation_free
def _price_undirected(task: Task, state: State, first: int, second: int) -> None:
    """Both colors must count the same edges, and the side with more to lose sets the removals."""
    size = state.sizes[first]
    other = state.sizes[second]
    low, high = _allowed(task, state, first, second)
    other_low, other_high = _allowed(task, state, second, first)
    ends = _surplus(state, first, second, 0)
    most = _most(state, first, second, PRESENT)
    step = other // gcd(size, other) if first != second else 1 + size % 2
    best = np.inf
    choice = 0
    for count in range(0, other + 1, step):
        back = count * size // other
        removals = max(_surplus(state, first, second, count), _surplus(state, second, first, back))
        gain = size * count - ends
        if first == second:
            removals = max((removals + 1) // 2, most - count)
            gain = gain // 2
        excess = max(low - count, count - high, other_low - back, back - other_high, 0)
        cost = task.remove * removals + task.add * (removals + gain)
        cost += BREACH * max(task.add, task.remove) * excess
        if cost < best:
            best = cost
            choice = count
        if not removals:
            break
    share = best if first == second else best / 2
    _set(task, state, first, second, choice, share)
    _set(task, state, second, first, choice * size // other, share)


@allocation_free
def _reprice(task: Task, state: State, color: int) -> None:
    for other in range(len(state.sizes)):
        _note(state, color, other)
        _note(state, other, color)
        if task.undirected:
            _price_undirected(task, state, min(color, other), max(color, other))
        else:
            _price_directed(task, state, color, other)
            _price_directed(task, state, other, color)


@inlined
def _tally(state: State, kind: int, neuron: int, source: int, change: int) -> None:
    h = state.have[kind, neuron, source] + max(change, 0)
    state.at_least[state.labels[neuron], source, kind, h] += change
    state.have[kind, neuron, source] += change


@allocation_free
def _join(task: Task, state: State, neuron: int, change: int, outputs: bool) -> None:
    """Count a neuron into its color (+1) or out of it (-1)."""
    color = state.labels[neuron]
    state.sizes[color] += change
    for edge in range(task.in_start[neuron], task.in_start[neuron + 1]):
        _tally(state, task.inputs[edge, 0], neuron, state.labels[task.inputs[edge, 1]], change)
    for edge in range(task.out_start[neuron], task.out_start[neuron + 1] if outputs else 0):
        if task.outputs[edge, 1] != neuron:
            _tally(state, task.outputs[edge, 0], task.outputs[edge, 1], color, change)
    for other in range(len(task.known) if outputs else min(neuron, len(task.known))):
        same = change * (state.labels[other] == color)
        state.sums[1] += same * task.similarity[neuron, other]
        state.sums[2] += same * task.known[neuron, other]


@allocation_free
def _move(task: Task, state: State, unit: int, color: int) -> None:
    for k in range(task.unit_start[unit], task.unit_start[unit + 1]):
        _join(task, state, task.members[k], -1, True)
        state.labels[task.members[k]] = color
        _join(task, state, task.members[k], 1, True)


@allocation_free
def load(task: Task, state: State, labels: Array) -> float:
    """Take a coloring, and return the sum of its blocks' costs."""
    state.sizes[:] = 0
    state.have[:] = 0
    state.at_least[:] = 0
    state.sums[1] = state.sums[2] = 0.0
    for neuron in range(len(labels)):
        state.labels[neuron] = labels[neuron]
    for neuron in range(len(labels)):
        _join(task, state, neuron, 1, False)
    for color in range(len(state.sizes)):
        state.noted[0] = 0
        _reprice(task, state, color)
    return state.sums[0]


@inlined
def _is_taken(task: Task, state: State, key: int, rows: int) -> bool:
    taken = task.require_input and key == 0
    for row in range(rows if task.distinct else 0):
        taken |= state.scratch[0, row] == key
    return taken


@allocation_free
def _directed_surcharge(task: Task, state: State) -> float:
    """Give each row that is empty, or equal to an earlier one, the cheapest step that sets it apart."""
    total = 0.0
    for row in range(len(state.sizes)):
        key = state.scratch[0, row] = state.row_key[row]
        if not _is_taken(task, state, key, row):
            continue
        least = BREACH * max(task.add, task.remove) * state.sizes[row]
        for source in range(len(state.sizes)):
            for way in (1, -1):
                extra = state.up[row, source] if way > 0 else state.down[row, source]
                if extra < least and not _is_taken(task, state, key + way * task.keys[source], row):
                    least = extra
                    state.scratch[0, row] = key + way * task.keys[source]
        total += least
    return total


@allocation_free
def _undirected_surcharge(task: Task, state: State) -> float:
    """Charge two edits for each color that has no input, or that refinement cannot set apart."""
    colors = len(state.sizes)
    keys = state.scratch[0]
    following = state.scratch[1]
    for row in range(colors):
        keys[row] = 0 if task.minimal else row
    before = -1
    apart = 0 if task.distinct else colors
    while before < apart < colors and (task.minimal or before < 0):
        before = apart
        apart = 0
        for row in range(colors):
            following[row] = 0
            for source in range(colors):
                following[row] += state.counts[row, source] * _mixed(keys[source])
            new = True
            for earlier in range(row):
                new &= following[earlier] != following[row]
            apart += new
        for row in range(colors):
            keys[row] = following[row]
    faults = colors - apart
    for row in range(colors):
        faults += task.require_input and state.row_key[row] == 0
    return 2 * min(task.add, task.remove) * faults


@allocation_free
def _energy(task: Task, state: State, limit: float) -> float:
    """Return what is minimised; above `limit`, any value above it will do."""
    energy = state.sums[0] - task.reward * state.sums[1] / max(state.sums[2], 1.0)
    if energy > limit:
        return energy
    if task.undirected:
        return energy + _undirected_surcharge(task, state)
    return energy + _directed_surcharge(task, state)


@allocation_free
def _remember(
    task: Task, state: State, energy: float, pool: Array, energies: Array, names: Array
) -> float:
    """Put a new coloring in the place of the pool's worst, and return the worst energy then."""
    keys = state.scratch[1]
    name = 0
    worst = 0
    keys[:] = 0
    for neuron in range(len(state.labels)):
        keys[state.labels[neuron]] += task.keys[neuron]
    for key in keys:
        name += _mixed(key)
    for k in range(len(pool)):
        worst = k if energies[k] > energies[worst] else worst
    for k in range(len(pool)):
        if names[k] == name:
            return energies[worst]
    energies[worst] = energy
    names[worst] = name
    for neuron in range(len(state.labels)):
        pool[worst, neuron] = state.labels[neuron]
    for k in range(len(pool)):
        energy = max(energy, energies[k])
    return energy


@allocation_free
def _shift(task: Task, state: State, unit: int, color: int, second: int, other: int) -> None:
    """Give one unit a color and, unless `second` is negative, a second unit another."""
    old = state.labels[task.members[task.unit_start[unit]]]
    left = color
    _move(task, state, unit, color)
    if second >= 0:
        left = state.labels[task.members[task.unit_start[second]]]
        _move(task, state, second, other)
    state.noted[0] = 0
    _reprice(task, state, old)
    _reprice(task, state, color)
    third = other if left == color else left
    if second >= 0 and third != old and third != color:
        _reprice(task, state, third)


@inlined
def _uniform(stream: Array) -> float:
    """Step a linear congruential stream, which is the same on every platform."""
    stream[0] = stream[0] * 6364136223846793005 + 1442695040888963407
    return (((stream[0] >> 24) & 0xFFFFFFFFFF) + 0.5) / 2**40


@allocation_free
def anneal(
    task: Task,
    state: State,
    moves: int,
    hot: float,
    cold: float,
    stream: Array,
    pool: Array,
    energies: Array,
    names: Array,
) -> None:
    """Cool the loaded state, keeping its best colorings in `pool[k, neuron]`.

    A move gives one unit another color. A second unit may take its place, and must if it was alone.
    """
    units = len(task.unit_start) - 1
    temperature = hot
    cooling = (cold / hot) ** (1 / max(moves, 1))
    energy = _energy(task, state, np.inf)
    worst = _remember(task, state, energy, pool, energies, names)
    for _ in range(moves if task.free > 1 else 0):
        temperature *= cooling
        unit = int(_uniform(stream) * units)
        second = int(_uniform(stream) * units)
        old = state.labels[task.members[task.unit_start[unit]]]
        new = (old + 1 + int(_uniform(stream) * (task.free - 1))) % task.free
        left = state.labels[task.members[task.unit_start[second]]]
        alone = state.sizes[old] == task.unit_start[unit + 1] - task.unit_start[unit]
        last = state.sizes[left] == task.unit_start[second + 1] - task.unit_start[second]
        if _uniform(stream) > SECOND_MOVE_SHARE and not alone:
            second = -1
        elif left == old or (last and left != new):
            continue
        limit = energy - temperature * np.log(_uniform(stream))
        _shift(task, state, unit, new, second, old)
        proposed = _energy(task, state, limit)
        if proposed > limit:
            _move(task, state, unit, old)
            if second >= 0:
                _move(task, state, second, left)
            _restore(task, state)
            continue
        energy = proposed
        if energy < worst:
            worst = _remember(task, state, energy, pool, energies, names)
