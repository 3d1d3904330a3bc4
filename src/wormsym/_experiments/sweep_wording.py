"""What a simulation or a sweep found, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from wormsym._experiments.simulation import beyond_nature
from wormsym._experiments.sweep import Point, Sweeper
from wormsym._support.arrays import Array
from wormsym._support.errors import listing
from wormsym.core.partition import Partition
from wormsym.dynamics.neuron._fibers import split_by_drive_and_sign
from wormsym.dynamics.neuron._modes import Instability
from wormsym.dynamics.neuron.model import Model

MOST_FIBERS = 12
MOST_MEMBERS = 12
DIRECTIONS = {
    "along": "along the fibers",
    "across": "across the fibers",
    "both": "along the fibers and across them",
}


def described(model: Model) -> str:
    wiring = model.connectome
    parts = [f"{len(model.names):,} neurons, {len(model.inhibitory):,} of them inhibitory"]
    if wiring.chemical.edge_count:
        parts.append(f"{wiring.chemical.edge_count:,} synaptic connections of {model.synapse}")
    if wiring.gap.edge_count:
        parts.append(f"{wiring.gap.edge_count // 2:,} gap junctions")
    return ", ".join(parts)


def amount(over: str, value: float) -> str:
    return f"{value:z.5g} pA" if over == "drive" else f"{over} = {value:z.5g}"


def fiber_list(groups: Partition, is_listed: Array) -> str:
    members = [group for group, listed in zip(groups.groups(), is_listed, strict=True) if listed]
    shown = [f"[{listing(group, MOST_MEMBERS)}]" for group in members]
    return listing(shown, MOST_FIBERS)


def set_up(sweeper: Sweeper) -> str:
    plan = sweeper.plan
    driven = listing(plan.drive) if plan.drive else "every neuron"
    if plan.over == "drive":
        drive = f"a constant drive into {driven}"
    else:
        drive = f"{plan.drive_pa:zg} pA into {driven}" if plan.drive_pa else "no drive"
    return f"Simulated: {described(sweeper.model)}, with {drive}."


def grouping(sweeper: Sweeper, points: Sequence[Point]) -> Iterator[str]:
    groups = sweeper.groups
    shared = int((groups.sizes() > 1).sum())
    counts = f"Their number is {groups.count:,}, {shared:,} of them with more than one neuron"
    if sweeper.is_balanced:
        yield f"The fibers respect the weights, the drive and the signs. {counts}."
    else:
        yield (
            f"The groups are not fibers of this experiment. {counts}. The imbalance of their "
            f"inputs is {points[0].imbalance:z.3g}, on a scale from 0 for fibers to 1."
        )
        if split_by_drive_and_sign(sweeper.model, sweeper.driven, groups).count > groups.count:
            yield "Some of them mix driven neurons with others, or excitatory with inhibitory ones."
    if sweeper.plan.near and groups.count > sweeper.plan.near:
        yield f"The {sweeper.plan.near} near fibers were split where their neurons differ in drive or sign."
    if not shared:
        yield "There is no synchrony to measure, and no growth across the fibers."
    elif not sweeper.is_balanced:
        yield "Growth along and across them has no meaning, so growth_per_s gives that of all modes."
    elif sweeper.plan.over == "weight_noise":
        yield (
            "Noise on the weights unbalances the fibers, so growth_per_s gives the growth of all modes: "
            f"the largest in {sweeper.plan.repeats} draws of the noise. Synchrony and imbalance are their means."
        )


def stability(
    sweeper: Sweeper, ends: tuple[float, float], threshold: float, instability: Instability
) -> Iterator[str]:
    first, last = (amount(sweeper.plan.over, end) for end in ends)
    if np.isnan(threshold):
        yield f"There is no threshold: the equilibrium was stable wherever it was tried from {first} to {last}."
        return
    if threshold == ends[0]:
        opening = f"The threshold is unknown, since the equilibrium is unstable from the start, at {first}"
    else:
        opening = f"The threshold is {amount(sweeper.plan.over, threshold)}. There the equilibrium turns unstable"
    way = f", {DIRECTIONS[instability.direction]}" if instability.direction in DIRECTIONS else ""
    onset = instability.onset
    if instability.frequency_hz:
        onset += f", at {instability.frequency_hz:z.3g} Hz"
    yield f"{opening}{way}. The instability is {onset}."
    if instability.breaks:
        yield f"These fibers break: {_broken(sweeper.groups, instability)}."
    elif instability.direction == "along" and (sweeper.groups.sizes() > 1).any():
        yield "At first, the neurons of each fiber leave the equilibrium together."


def _broken(groups: Partition, instability: Instability) -> str:
    return fiber_list(
        groups, np.isin(np.arange(groups.count), groups.labels_of(instability.breaks))
    )


def beyond_threshold(
    sweeper: Sweeper, values: Array, points: Sequence[Point], instability: Instability
) -> Iterator[str]:
    """Say where growth across the fibers follows that along them, and where stability returns."""
    over = sweeper.plan.over
    if instability.direction == "along" and any(point.growth.across > 0 for point in points):
        second = sweeper.threshold(values, points, "across")
        yield (
            f"Across the fibers, the equilibrium turns unstable at {amount(over, second)}, "
            f"in {_broken(sweeper.groups, sweeper.instability(second))}."
        )
    is_unstable = np.array([point.growth.overall > 0 for point in points])
    if (is_restored := is_unstable[:-1] & ~is_unstable[1:]).any():
        yield f"At {amount(over, values[1:][is_restored][0])} the equilibrium is stable again."


def simulated(sweeper: Sweeper, values: Array, points: Sequence[Point]) -> Iterator[str]:
    over = sweeper.plan.over
    if failed := [amount(over, values[k]) for k, point in enumerate(points) if point.has_failed]:
        yield f"The integrator failed at {listing(failed, 3)}, where the synchrony is unknown."
    synchrony = np.array([point.synchrony for point in points])
    if np.isnan(synchrony).all():
        return
    least = sweeper.protocol.synchronous_los
    is_apart = synchrony < least
    runs = f"In runs of {sweeper.plan.duration_s:zg} s"
    if not is_apart.any():
        yield f"{runs}, every group ends in synchrony (LoS of {least:zg} or more)."
        return
    first = int(is_apart.any(axis=1).argmax())
    yield (
        f"{runs}, the first value at which a group ends apart (LoS below {least:zg}) is "
        f"{amount(over, values[first])}: {fiber_list(sweeper.groups, is_apart[first])}."
    )


def range_warning(sweeper: Sweeper, values: Array, points: Sequence[Point]) -> str:
    for value, point in zip(values, points, strict=True):
        if remark := beyond_nature(sweeper.model.names, point.extremes_mv):
            return f"first at {amount(sweeper.plan.over, value)}, {remark}"
    return ""
