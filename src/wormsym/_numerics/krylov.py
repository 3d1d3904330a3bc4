"""Many sparse linear systems at once. SciPy's iterations take one at a time, at several times the cost."""

from collections.abc import Callable

import numpy as np

from wormsym._numerics import threads
from wormsym._support.arrays import Array
from wormsym._support.progress import progress

Operator = Callable[[Array], Array]
MOST_STEPS = 100
BATCH_VALUES = 2**15


def _dots(first: Array, second: Array) -> Array:
    return np.einsum("ij,ij->j", first, second)


def _ratios(above: Array, below: Array) -> Array:
    """A column that is solved exactly has 0 / 0, and must stay as it is."""
    return np.divide(above, below, out=np.zeros_like(above), where=below != 0)


def solve_columns(
    multiply: Operator, wanted: Array, tolerance: float, precondition: Operator = np.asarray
) -> tuple[Array, Array]:
    """Solve `multiply(x) = wanted` by BiCGSTAB (van der Vorst 1992), each column for itself.

    Return x, and for each column whether its residual is within `tolerance` of its `wanted`, in norm.
    The caller needs another way for the columns that are not.
    """
    allowed = tolerance**2 * _dots(wanted, wanted)
    # The usual choice, the first residual, breaks down when that is sparse.
    shadow = np.sqrt(np.arange(1.0, len(wanted) + 1))
    solution = np.zeros_like(wanted)
    residual = wanted.copy()
    direction = wanted.copy()
    overlap = shadow @ residual
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(MOST_STEPS):
            is_open = _dots(residual, residual) > allowed / 4
            if not is_open.any():
                break
            step = precondition(direction)
            change = multiply(step)
            length = _ratios(overlap, shadow @ change) * is_open
            solution += length * step
            residual -= length * change
            correction = precondition(residual)
            effect = multiply(correction)
            weight = _ratios(_dots(effect, residual), _dots(effect, effect)) * is_open
            solution += weight * correction
            residual -= weight * effect
            earlier_overlap = overlap
            overlap = shadow @ residual
            direction -= weight * change
            direction *= _ratios(overlap * length, earlier_overlap * weight)
            direction += residual
        residual = wanted - multiply(solution)
        return solution, _dots(residual, residual) <= allowed


def solve_in_batches(solve: Operator, problems: Array, unknowns: int) -> Array:
    """Return `solve(problems)`, a number for each, from batches that fit the cache and share the threads."""
    width = max(BATCH_VALUES // unknowns, 1)
    batches = [problems[piece] for piece in threads.pieces(len(problems), width)]
    answers = [np.empty(0)]
    for piece in progress(threads.pieces(len(batches), 16), "rounds of the scan"):
        answers += threads.spread(solve, batches[piece])
    return np.concatenate(answers)
