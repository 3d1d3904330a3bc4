"""Simulate the neuron model, with fixed RK4 steps or with an adaptive stiff method."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import laplacian, minimum_spanning_tree
from scipy.sparse.linalg import splu

from wormsym._numerics.vectors import WIDTH
from wormsym._support import limits
from wormsym._support.arrays import Array, positions
from wormsym._support.errors import DivergenceError, InputError, listing
from wormsym.core.parameters import ProtocolSettings
from wormsym.dynamics.neuron import kernels
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import WALK_STEP_S, Drive, constant_current

# No voltage of the model can exceed its inputs' pull by this factor.
DIVERGED = 1e3
# The products that a factorisation may take, for each term of the equations.
_MOST_FACTOR_WORK = 30


@dataclass(frozen=True, eq=False)
class Trajectory:
    """`voltage_mv[sample, neuron]`, and the state at the last sample."""

    names: tuple[str, ...]
    time_s: Array
    voltage_mv: Array
    final: Array = field(metadata={"units": "mV, then 1 for the synaptic variables"})


@dataclass(frozen=True)
class Sampling:
    """Samples `skip` to `last` are kept, counted from the one at time zero."""

    sample_s: float
    skip: int
    last: int

    @classmethod
    def of(cls, duration_s: float, sample_s: float, keep_from_s: float) -> "Sampling":
        last = round(duration_s / sample_s)
        return cls(sample_s, min(max(round(keep_from_s / sample_s), 0), last), last)

    @property
    def time_s(self) -> Array:
        return self.sample_s * np.arange(self.skip, self.last + 1)

    def _check_size(self, neurons: int) -> None:
        values = (self.last - self.skip + 1) * neurons
        limits.check(values, limits.RECORDING_VALUES, "samples times neurons in a run of the model")

    def stride(self, step_s: float) -> int:
        """Return the fewest steps from sample to sample that are no longer than `step_s`."""
        return int(np.ceil(self.sample_s / step_s - 1e-9))


def checked_state(model: Model, initial: Array) -> Array:
    state = np.array(initial, dtype=np.float64)
    if state.shape != model.state(0.0).shape or not np.isfinite(state).all():
        raise InputError(f"the initial state must be {len(model.state(0.0))} finite numbers")
    return state


def voltage_limit(model: Model, system: kernels.System, state: Array) -> float:
    """Return the size beyond which a voltage has diverged."""
    pull = (
        np.abs(system.supply).max()
        + np.abs(system.waves[:, 0]).sum()
        + np.abs(system.walks).max(axis=1).sum()
    )
    reach = np.abs(state).max() + np.abs(system.reversal).max() + pull / model.parameters.leak_per_s
    return float(DIVERGED * (reach + 1))


def flatten(model: Model, drives: Sequence[Drive]) -> kernels.System:
    p = model.parameters
    gain = model.parameters.mv_per_s_per_pa
    constant = constant_current(model.names, drives)
    edges = []
    for network in (model.connectome.chemical, model.connectome.gap):
        inputs = network.adjacency.T.tocsr()
        edges += [
            inputs.indptr.astype(np.uint64),
            inputs.indices.astype(np.uint32),
            p.coupling_per_s * inputs.data,
        ]
    varying = [drive for drive in drives if drive.amplitude_pa or drive.walk_pa is not None]
    walks = [np.zeros(2) if drive.walk_pa is None else drive.walk_pa for drive in varying]
    length = max([2, *map(len, walks)])
    return kernels.System(
        chemical_start=edges[0],
        chemical_source=edges[1],
        chemical_rate=edges[2],
        gap_start=edges[3],
        gap_source=edges[4],
        gap_rate=edges[5],
        reversal=model.reversal_mv(),
        threshold=model.threshold_mv(constant),
        loss=p.leak_per_s + p.coupling_per_s * model.connectome.gap.adjacency.sum(axis=0),
        supply=p.leak_per_s * p.rest_mv + gain * constant,
        waves=np.array(
            [(gain * d.amplitude_pa, 2 * np.pi * d.frequency_hz, d.phase) for d in varying], float
        ).reshape(-1, 3),
        walks=gain
        * np.array([np.pad(walk, (0, length - len(walk)), "edge") for walk in walks]).reshape(
            -1, length
        ),
        driven_start=np.cumsum([0, *(len(drive.neurons) for drive in varying)]),
        driven=positions(
            model.names, [name for drive in varying for name in drive.neurons], "the network"
        ),
        walk_step=WALK_STEP_S,
        gamma=float(p.gamma_per_mv),
        rise=float(p.rise_per_s),
        decay=float(p.decay_per_s),
    )


def _pattern(model: Model) -> kernels.Pattern:
    """Return the factor of the gap junctions, or, if that fills in too far, of their strongest forest.

    The method keeps its order with any Jacobian. Junctions that are left out only shorten its steps.
    """
    gap = model.parameters.coupling_per_s * model.connectome.gap.adjacency
    whole = _factor_pattern(gap)
    work = (np.diff(whole.start).astype(float) ** 2).sum()
    terms = len(model.names) + gap.nnz + model.connectome.chemical.edge_count
    if work <= _MOST_FACTOR_WORK * terms:
        return whole
    forest = -minimum_spanning_tree(-gap)
    return _factor_pattern(sparse.csr_array(forest + forest.T))


def _factor_pattern(gap: sparse.csr_array) -> kernels.Pattern:
    """Order a gap network by minimum degree, and list the entries of its factor."""
    size = gap.shape[0]
    if not gap.nnz:
        order = np.arange(size, dtype=np.uint32)
        return kernels.Pattern(order, np.zeros(size + 1, np.uint64), order[:0], np.zeros(0))
    # So near to singular, no entry of the factor is small enough to be rounded to zero and lost.
    links = laplacian((gap > 0).astype(float)) + 1e-9 * sparse.eye_array(size)
    factors = splu(links.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    order = np.argsort(factors.perm_c)
    lower = sparse.tril(factors.L, -1, "csc")
    lower.eliminate_zeros()
    lower.sort_indices()
    rows = order[lower.indices]
    columns = np.repeat(order, np.diff(lower.indptr))
    values = -gap[columns, rows] if len(rows) else np.zeros(0)
    return kernels.Pattern(
        order.astype(np.uint32), lower.indptr.astype(np.uint64), rows.astype(np.uint32), values
    )


def _in_rows(values: Array) -> Array:
    """Pad each row to `WIDTH` and join them, from the start of a line of the processor's cache."""
    size = len(values) * WIDTH
    room = np.zeros(size + 8)
    flat = room[-room.ctypes.data % 64 // 8 :][:size]
    flat.reshape(-1, WIDTH)[:, : values.shape[1]] = values
    return flat


def _rk4_small(
    model: Model, system: kernels.System, state: Array, steps: tuple[float, ...], voltage: Array
) -> int:
    """Lay a small circuit out for `kernels.rk4_small`, and advance `state` with it."""
    n = len(model.names)
    start = state.reshape(-1, len(model.names))
    gap = model.connectome.gap.dense()
    chemical = model.connectome.chemical.dense()
    weights = np.vstack([gap, system.reversal[:, None] * chemical, chemical])
    sending = np.flatnonzero(weights.any(axis=1))
    kind, neuron = np.divmod(sending, n)
    senders = kernels.Senders(
        _in_rows(model.parameters.coupling_per_s * weights[sending]),
        ((kind > 0) * len(start) * WIDTH + neuron).astype(np.uint64),
        int((kind < 2).sum()),
    )
    padded = system._replace(
        loss=_in_rows(system.loss[None]), threshold=_in_rows(system.threshold[None])
    )
    if not model.has_synaptic_state:
        padded = padded._replace(rise=0.0, decay=0.0)
    rows = _in_rows(np.pad(start, ((0, 2 - len(start)), (0, 0))))
    failed = kernels.rk4_small(padded, senders, rows, *steps, _in_rows(np.zeros((4, n))), voltage)
    start[:] = rows.reshape(2, WIDTH)[: len(start), :n]
    return int(failed)


def simulate(
    model: Model,
    initial: Array,
    duration_s: float,
    drives: Sequence[Drive] = (),
    *,
    sample_s: float = 1e-3,
    keep_from_s: float = 0.0,
    step_s: float = ProtocolSettings.step_s,
    tolerance_mv: float | None = None,
) -> Trajectory:
    """Integrate from time zero, keeping only the samples from `keep_from_s` on.

    The method is RK4 with steps of at most `step_s`, or, if a tolerance is given, an adaptive
    Rosenbrock-W method for stiff networks. The threshold voltages follow the constant part of the drive.
    """
    system = flatten(model, drives)
    state = checked_state(model, initial)
    sampling = Sampling.of(duration_s, sample_s, keep_from_s)
    sampling._check_size(len(model.names))
    limit = voltage_limit(model, system, state)
    voltage = np.empty((len(sampling.time_s), len(model.names)))
    if tolerance_mv:
        method = f"a tolerance of {tolerance_mv:zg} mV"
        failed = kernels.rosenbrock(
            system,
            _pattern(model),
            state,
            float(sample_s),
            float(tolerance_mv),
            sampling.skip,
            limit,
            voltage,
        )
    else:
        stride = sampling.stride(step_s)
        method = f"RK4 steps of {sample_s / stride:zg} s; a smaller step may help"
        steps = sample_s / stride, stride, sampling.skip, limit
        if len(model.names) <= WIDTH:
            failed = _rk4_small(model, system, state, steps, voltage)
        else:
            failed = kernels.rk4(system, state, *steps, np.empty((5, len(state))), voltage)
    if failed >= 0:
        raise DivergenceError(
            f"the simulation diverged by t = {failed * sample_s:zg} s: {len(model.names)} neurons, "
            f"{model.synapse}, drive {listing(map(str, drives), 3) or 'none'}, {model.parameters}, with {method}"
        )
    return Trajectory(model.names, sampling.time_s, voltage, state)
