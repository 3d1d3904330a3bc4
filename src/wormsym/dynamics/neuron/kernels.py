"""The compiled inner loops: the model's right-hand side, RK4, and a stiff solver."""

from typing import NamedTuple

import numpy as np

from wormsym._numerics.compiled import allocation_free, inlined, vectorised
from wormsym._numerics.vectors import WIDTH, load, store
from wormsym._support.arrays import Array


class System(NamedTuple):
    """A model and its stimulus as flat arrays, in mV and s. Edges are sorted by their target."""

    chemical_start: Array
    chemical_source: Array
    chemical_rate: Array
    gap_start: Array
    gap_source: Array
    gap_rate: Array
    reversal: Array
    threshold: Array
    loss: Array  # the leak plus all gap conductance
    supply: Array  # the leak's pull plus the constant current
    waves: Array  # a row a drive: amplitude, angular frequency, phase
    walks: Array
    driven_start: Array
    driven: Array
    walk_step: float
    gamma: float
    rise: float
    decay: float


# ROS34PW2 (Rang and Angermann 2005): order 3 with any approximation of the Jacobian, L-stable.
GAMMA = 0.435866521508459
ALPHA = np.array(
    [
        [0.0, 0.0, 0.0],
        [0.87173304301691801, 0.0, 0.0],
        [0.84457060015369423, -0.11299064236484185, 0.0],
        [0.0, 0.0, 1.0],
    ]
)
COUPLING = np.array(
    [
        [0.0, 0.0, 0.0],
        [-0.87173304301691801, 0.0, 0.0],
        [-0.90338057013044082, 0.054180672388095326, 0.0],
        [0.24212380706095346, -1.2232505839045147, 0.54526025533510214],
    ]
)
WEIGHTS = np.array([0.24212380706095346, -1.2232505839045147, 1.545260255335102, GAMMA])
EMBEDDED = np.array([0.37810903145369372, -0.096042292212423178, 0.5, 0.2179332607542295])
# The same method in the variables that need no product with the Jacobian (Hairer and Wanner, IV.7).
_INVERSE = np.linalg.inv(np.column_stack([COUPLING, np.zeros(4)]) + GAMMA * np.eye(4))
STAGE_A = np.column_stack([ALPHA, np.zeros(4)]) @ _INVERSE
STAGE_C = -np.tril(_INVERSE, -1)
STAGE_TIME = ALPHA.sum(axis=1)
STAGE_M = WEIGHTS @ _INVERSE
STAGE_E = (WEIGHTS - EMBEDDED) @ _INVERSE
# An error in s, which is about 0.1, counts as much as this many times that in mV.
SYNAPTIC_WEIGHT = 100.0
_FIRST_STEP_S = 1e-6
SMALLEST_STEP_S = 1e-13
MOST_STEPS_A_SAMPLE = 100_000


@inlined
def _sigmoid(x: float) -> float:
    """Return 1/(1 + exp(-x)) to 1e-13, as a series and squarings so that loops over it vectorise."""
    z = min(max(-1.0 * x, -40.0), 40.0) / 256
    e = 1 / 720 + z * (1 / 5040 + z * (1 / 40320 + z / 362880))
    e = 1 + z * (1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120 + z * e)))))
    for _ in range(8):
        e *= e
    return 1 / (1 + e)


@inlined
def _release(system: System, voltage: float, threshold: float) -> float:
    """Φ = 1 / (1 + exp(-γ (V - V_threshold)))."""
    return _sigmoid(system.gamma * (voltage - threshold))


@inlined
def _activation_slope(system: System, release: float, activation: float) -> float:
    """ds/dt = rise Φ (1 - s) - decay s."""
    return system.rise * release * (1 - activation) - system.decay * activation


@inlined
def _synaptic_pull(rate: float, release: float, reversal: float, voltage: float) -> float:
    """One synapse's term of dV/dt."""
    return rate * release * (reversal - voltage)


@inlined
def _wave(system: System, drive: int, time: float) -> float:
    amplitude = system.waves[drive, 0]
    frequency = system.waves[drive, 1]
    phase = system.waves[drive, 2]
    return amplitude * np.sin(frequency * time + phase)


@inlined
def _walk_place(system: System, time: float) -> tuple[int, float]:
    """Return the random walks' last point before this time, and the share of the way to the next."""
    last = system.walks.shape[1] - 1
    place = min(time / system.walk_step, last)
    k = min(int(place), last - 1)
    return k, place - k


@inlined
def _rk4_weights(step: float, stage: int) -> tuple[float, float]:
    """Return a slope's weight in the step, and how far along it the next trial lies."""
    return step / (3 if 0 < stage < 3 else 6), step / (2 if stage < 2 else 1)


@inlined
def _supply(system: System, time: float, out: Array) -> None:
    """Write the terms of dV/dt that do not depend on the state."""
    for i in range(len(out)):
        out[i] = system.supply[i]
    k, share = _walk_place(system, time)
    for drive in range(len(system.waves)):
        value = system.walks[drive, k] + share * (
            system.walks[drive, k + 1] - system.walks[drive, k]
        )
        value += _wave(system, drive, time)
        for entry in range(system.driven_start[drive], system.driven_start[drive + 1]):
            out[system.driven[entry]] += value


@inlined
def _derivative(system: System, state: Array, supply: Array, release: Array, out: Array) -> None:
    """Write the slope of `state`: the n voltages and then, for type II, the n activations."""
    n = np.uint64(len(supply))
    one = np.uint64(1)
    if len(system.chemical_source) or len(state) > n:
        for i in range(n):
            release[i] = _release(system, state[i], system.threshold[i])
    if len(state) > n:
        for i in range(n):
            out[n + i] = _activation_slope(system, release[i], state[n + i])
            release[i] = state[n + i]
    for i in range(n):
        voltage = state[i]
        total = supply[i] - system.loss[i] * voltage
        edge = system.chemical_start[i]
        end = system.chemical_start[i + one]
        while edge < end:
            j = system.chemical_source[edge]
            total += _synaptic_pull(
                system.chemical_rate[edge], release[j], system.reversal[j], voltage
            )
            edge += one
        edge = system.gap_start[i]
        end = system.gap_start[i + one]
        while edge < end:
            total += system.gap_rate[edge] * state[system.gap_source[edge]]
            edge += one
        out[i] = total


@inlined
def _keep(state: Array, out: Array, sample: int, limit: float) -> bool:
    """Store the voltages, unless the sample is negative. Return false on divergence."""
    bounded = True
    for i in range(len(state)):
        bounded &= abs(state[i]) < limit
    for i in range(out.shape[1] if sample >= 0 else 0):
        out[sample, i] = state[i]
    return bounded


@allocation_free
def rk4(
    system: System,
    state: Array,
    step: float,
    stride: int,
    skip: int,
    limit: float,
    work: Array,
    out: Array,
) -> int:
    """Advance `state`, sampling every `stride` steps and keeping all but the first `skip` samples.

    `work` is five rows of scratch. Return the sample at which a voltage passed the limit, or -1.
    """
    size = len(state)
    n = out.shape[1]
    slope = work[0]
    total = work[1]
    trial = work[2]
    supply = work[3, :n]
    release = work[4]
    _supply(system, 0.0, supply)
    for sample in range(skip + len(out)):
        for count in range(max(sample - 1, 0) * stride, sample * stride):
            for i in range(size):
                total[i] = trial[i] = state[i]
            for stage in range(4):
                if stage % 2 and len(system.waves):
                    _supply(system, (count + (stage + 1) / 4) * step, supply)
                _derivative(system, trial, supply, release, slope)
                weight, reach = _rk4_weights(step, stage)
                for i in range(size):
                    total[i] += weight * slope[i]
                    trial[i] = state[i] + reach * slope[i]
            for i in range(size):
                state[i] = total[i]
        if not _keep(state, out, sample - skip, limit):
            return sample
    return -1


class Senders(NamedTuple):
    """A small circuit's edges, as a dense row of `rates` for each neuron and kind of edge that it sends.

    The first `pulls` rows add rates · signal to dV/dt, and the others -rates · signal · V. The signal is
    the entry `place` of the voltages, the releases and the activations, which follow each other as rows.
    """

    rates: Array
    place: Array
    pulls: int


@allocation_free
def rk4_small(
    system: System,
    senders: Senders,
    state: Array,
    step: float,
    stride: int,
    skip: int,
    limit: float,
    work: Array,
    out: Array,
) -> int:
    """Like `rk4`, for neurons that fit one row. `state` is two rows, and `work` four of scratch."""
    supply = work[: len(system.supply)]
    signals = work[WIDTH:]
    loss = load(system.loss, 0)
    threshold = load(system.threshold, 0)
    voltage = load(state, 0)
    activation = load(state, WIDTH)
    _supply(system, 0.0, supply)
    for sample in range(skip + len(out)):
        for count in range(max(sample - 1, 0) * stride, sample * stride):
            v = voltage
            s = activation
            v_total = voltage
            s_total = activation
            for stage in range(4):
                if stage % 2 and len(system.waves):
                    _supply(system, (count + (stage + 1) / 4) * step, supply)
                release = _release(system, v, threshold)
                store(signals, 0, v)
                store(signals, WIDTH, release)
                store(signals, 2 * WIDTH, s)
                pull = load(work, 0)
                shunt = loss
                for k in range(senders.pulls):
                    pull += load(senders.rates, k * WIDTH) * signals[senders.place[np.uint64(k)]]
                for k in range(senders.pulls, len(senders.place)):
                    shunt += load(senders.rates, k * WIDTH) * signals[senders.place[np.uint64(k)]]
                dv = pull - shunt * v
                ds = _activation_slope(system, release, s)
                weight, reach = _rk4_weights(step, stage)
                v_total = v_total + weight * dv
                s_total = s_total + weight * ds
                v = voltage + reach * dv
                s = activation + reach * ds
            voltage = v_total
            activation = s_total
        store(state, 0, voltage)
        store(state, WIDTH, activation)
        if not _keep(state, out, sample - skip, limit):
            return sample
    return -1


@inlined
def _supply_lanes(system: System, time: float, out: Array) -> None:
    n, lanes = system.supply.shape
    for i in range(n):
        for lane in range(lanes):
            out[i, lane] = system.supply[i, lane]
    walks = system.walks
    k, share = _walk_place(system, time)
    for drive in range(len(system.waves)):
        wave = _wave(system, drive, time)
        for entry in range(system.driven_start[drive], system.driven_start[drive + 1]):
            i = system.driven[entry]
            for lane in range(lanes):
                before = walks[drive, k, lane]
                after = walks[drive, k + 1, lane]
                out[i, lane] += wave + before + share * (after - before)


@inlined
def _derivative_lanes(
    system: System, state: Array, supply: Array, release: Array, out: Array
) -> None:
    n, lanes = system.supply.shape
    for i in range(n if len(system.chemical_source) or len(state) > n else 0):
        for lane in range(lanes):
            release[i, lane] = _release(system, state[i, lane], system.threshold[i, lane])
    for i in range(len(state) - n):
        for lane in range(lanes):
            s = state[n + i, lane]
            out[n + i, lane] = _activation_slope(system, release[i, lane], s)
            release[i, lane] = s
    for i in range(n):
        for lane in range(lanes):
            out[i, lane] = supply[i, lane] - system.loss[i, lane] * state[i, lane]
        for edge in range(system.chemical_start[i], system.chemical_start[i + 1]):
            j = system.chemical_source[edge]
            reversal = system.reversal[j]
            for lane in range(lanes):
                out[i, lane] += _synaptic_pull(
                    system.chemical_rate[edge, lane], release[j, lane], reversal, state[i, lane]
                )
        for edge in range(system.gap_start[i], system.gap_start[i + 1]):
            j = system.gap_source[edge]
            for lane in range(lanes):
                out[i, lane] += system.gap_rate[edge, lane] * state[j, lane]


@allocation_free
def rk4_lanes(
    system: System, state: Array, step: float, stride: int, skip: int, work: Array, out: Array
) -> None:
    """Like `rk4`, for runs that advance side by side in the processor's vector lanes.

    The rates, `threshold`, `loss`, `supply`, `walks`, `state`, `work` and `out` have a last axis
    over the runs. A run that diverges does not stop the others.
    """
    size = len(state)
    n = out.shape[1]
    lanes = out.shape[2]
    slope = work[0]
    total = work[1]
    trial = work[2]
    supply = work[3]
    release = work[4]
    _supply_lanes(system, 0.0, supply)
    for sample in range(skip + len(out)):
        for count in range(max(sample - 1, 0) * stride, sample * stride):
            for stage in range(4):
                if stage % 2 and len(system.waves):
                    _supply_lanes(system, (count + (stage + 1) / 4) * step, supply)
                _derivative_lanes(system, trial if stage else state, supply, release, slope)
                weight, reach = _rk4_weights(step, stage)
                for i in range(size):
                    if stage == 0:
                        for lane in range(lanes):
                            total[i, lane] = state[i, lane] + weight * slope[i, lane]
                            trial[i, lane] = state[i, lane] + reach * slope[i, lane]
                    elif stage < 3:
                        for lane in range(lanes):
                            total[i, lane] += weight * slope[i, lane]
                            trial[i, lane] = state[i, lane] + reach * slope[i, lane]
                    else:
                        for lane in range(lanes):
                            state[i, lane] = total[i, lane] + weight * slope[i, lane]
        for i in range(n if sample >= skip else 0):
            for lane in range(lanes):
                out[sample - skip, i, lane] = state[i, lane]


class Pattern(NamedTuple):
    """The sparse LDLᵀ factor of the voltage block, by columns in the order of elimination."""

    order: Array
    start: Array
    rows: Array
    values: Array  # minus the gap conductance, and zero where the factor fills in


@vectorised
def _factor(pattern: Pattern, diagonal: Array, lower: Array, slot: Array) -> None:
    """Factor in place; `diagonal` ends as the inverse pivots."""
    for entry in range(len(lower)):
        lower[entry] = pattern.values[entry]
    for column in range(len(diagonal)):
        node = pattern.order[column]
        first = pattern.start[column]
        end = pattern.start[column + 1]
        diagonal[node] = 1 / diagonal[node]
        for a in range(first, end):
            row = pattern.rows[a]
            ratio = lower[a] * diagonal[node]
            diagonal[row] -= ratio * lower[a]
            # Rows are in the order of elimination, so the two columns are merged in one pass.
            target = slot[row]
            for b in range(a + np.uint64(1), end):
                while pattern.rows[target] != pattern.rows[b]:
                    target += np.uint64(1)
                lower[target] -= ratio * lower[b]
            lower[a] = ratio


@vectorised
def _solve(pattern: Pattern, diagonal: Array, lower: Array, x: Array) -> None:
    for column in range(len(diagonal)):
        value = x[pattern.order[column]]
        for a in range(pattern.start[column], pattern.start[column + 1]):
            x[pattern.rows[a]] -= lower[a] * value
    for column in range(len(diagonal) - 1, -1, -1):
        node = pattern.order[column]
        value = x[node] * diagonal[node]
        for a in range(pattern.start[column], pattern.start[column + 1]):
            value -= lower[a] * x[pattern.rows[a]]
        x[node] = value


@inlined
def _conductances(system: System, state: Array, shift: float, release: Array, out: Array) -> None:
    """Write the diagonal of the voltage block: the shift, the leak, the junctions and the open synapses."""
    n = len(out)
    for i in range(n):
        release[i] = (
            state[n + i] if len(state) > n else _release(system, state[i], system.threshold[i])
        )
    for i in range(n):
        total = shift + system.loss[i]
        for edge in range(system.chemical_start[i], system.chemical_start[i + 1]):
            total += system.chemical_rate[edge] * release[system.chemical_source[edge]]
        out[i] = total


@inlined
def _solve_synapses(system: System, state: Array, shift: float, change: Array) -> None:
    """Solve a stage's equations for the activations, and pass their change on to the voltages'."""
    n = np.uint64(len(system.loss))
    for i in range(n):
        change[n + i] /= shift + system.decay + system.rise / 2
    for i in range(n):
        total = change[i]
        for edge in range(system.chemical_start[i], system.chemical_start[i + np.uint64(1)]):
            j = system.chemical_source[edge]
            total += _synaptic_pull(
                system.chemical_rate[edge], change[n + j], system.reversal[j], state[i]
            )
        change[i] = total


@vectorised
def _adapt(
    system: System,
    pattern: Pattern,
    state: Array,
    clock: Array,
    stops: Array,
    extra: Array,
    tolerance: float,
    limit: float,
    out: Array,
) -> int:
    """Advance `state` from stop to stop, with steps that keep the local error near `tolerance` mV.

    `clock` holds the time and the next step's length. If `extra` has rows, row k is added to dV/dt on
    the way to stop k, where `out[k]` gets the voltages. Return the stop that was not reached, or -1.

    The Jacobian leaves out how the release follows the voltage, which is seldom stiff. What remains
    is block triangular, with a symmetric voltage block that has the sparsity of the gap junctions.
    """
    size = len(state)
    n = out.shape[1]
    stages = np.zeros((4, size))
    trial = np.empty(size)
    change = np.empty(size)
    supply = np.empty(n)
    release = np.empty(n)
    diagonal = np.empty(n)
    lower = np.empty(len(pattern.rows))
    slot = np.empty(n, np.uint64)
    for column in range(n):
        slot[pattern.order[column]] = pattern.start[column]
    time = clock[0]
    wanted = clock[1]
    for stop in range(len(stops)):
        attempts = 0
        while stops[stop] - time > SMALLEST_STEP_S * (1 + time):
            left = stops[stop] - time
            step = left / max(np.ceil(left / wanted - 1e-9), 1.0)
            shift = 1 / (GAMMA * step)
            _conductances(system, state, shift, release, diagonal)
            _factor(pattern, diagonal, lower, slot)
            for stage in range(4):
                for i in range(size):
                    trial[i] = state[i]
                for earlier in range(stage):
                    for i in range(size):
                        trial[i] += STAGE_A[stage, earlier] * stages[earlier, i]
                _supply(system, time + STAGE_TIME[stage] * step, supply)
                for i in range(n if len(extra) else 0):
                    supply[i] += extra[stop, i]
                _derivative(system, trial, supply, release, change)
                for earlier in range(stage):
                    for i in range(size):
                        change[i] += STAGE_C[stage, earlier] / step * stages[earlier, i]
                if size > n:
                    _solve_synapses(system, state, shift, change)
                _solve(pattern, diagonal, lower, change)
                for i in range(size):
                    stages[stage, i] = change[i]
            error = 0.0
            for i in range(size):
                trial[i] = state[i]
                estimate = 0.0
                for stage in range(4):
                    trial[i] += STAGE_M[stage] * stages[stage, i]
                    estimate += STAGE_E[stage] * stages[stage, i]
                error += (estimate * (1.0 if i < n else SYNAPTIC_WEIGHT)) ** 2
            error = np.sqrt(error / size) / tolerance
            if error <= 1:
                time += step
                for i in range(size):
                    state[i] = trial[i]
            wanted = step * (
                min(4.0, max(0.2, 0.9 * (error + 1e-12) ** (-1 / 3))) if error < np.inf else 0.2
            )
            attempts += 1
            if wanted < SMALLEST_STEP_S or attempts > MOST_STEPS_A_SAMPLE:
                return stop
        if not _keep(state, out, stop, limit):
            return stop
    clock[0] = time
    clock[1] = wanted
    return -1


def rosenbrock(
    system: System,
    pattern: Pattern,
    state: Array,
    interval: float,
    tolerance: float,
    skip: int,
    limit: float,
    out: Array,
) -> int:
    """Like `rk4`, with steps adapted to keep the local error near `tolerance` mV."""
    stops = interval * np.arange(skip + len(out))
    voltage = np.empty((len(stops), out.shape[1]))
    clock = np.array([0, _FIRST_STEP_S])
    failed = _adapt(system, pattern, state, clock, stops, voltage[:0], tolerance, limit, voltage)
    out[:] = voltage[skip:]
    return int(failed)
