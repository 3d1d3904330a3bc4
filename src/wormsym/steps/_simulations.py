"""A user's own simulation or sweep of any network."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wormsym._experiments import sweep_wording as wording
from wormsym._experiments.results import FiberSweep
from wormsym._experiments.simulation import Simulator, beyond_nature, chosen_model
from wormsym._experiments.subject import Subject
from wormsym._experiments.sweep import SEARCHED_PA, Point, Sweeper
from wormsym._experiments.wording import UNFITTED, WARNING
from wormsym._numerics.compiled import announced
from wormsym._support import limits
from wormsym._support.arrays import Array, positions
from wormsym._support.errors import InputError
from wormsym.core.parameters import _SimulatedRun, _SweepSettings
from wormsym.core.partition import Partition
from wormsym.core.recording import Recording
from wormsym.dynamics.neuron._fibers import driven_fibers, split_by_drive_and_sign
from wormsym.dynamics.neuron.model import Model
from wormsym.settings import Settings
from wormsym.steps._experiments import record_line

logger = logging.getLogger("wormsym")
COMPILED = "the integrator"


def _warned(doubts: Sequence[str]) -> list[str]:
    """Log each doubt as a warning, and return it as a finding."""
    warnings = [f"{WARNING}{doubt}." for doubt in doubts if doubt]
    for warning in warnings:
        logger.warning("%s", warning)
    return warnings


def without_warnings(findings: Sequence[str]) -> list[str]:
    """Return the findings that have not been logged."""
    return [finding for finding in findings if not finding.startswith(WARNING)]


def _trust(model: Model) -> list[str]:
    return [UNFITTED, record_line("dynamics", model.names)]


def simulate(
    subject: Subject, plan: _SimulatedRun, settings: Settings
) -> tuple[Recording, list[str]]:
    """Return the recording, and what there is to say of it. The warnings among that are logged."""
    simulator = Simulator(subject, plan, settings.seed)
    tolerance_mv = settings.dynamics.tolerance_mv
    with announced(COMPILED):
        recording, extremes_mv = simulator.run(tolerance_mv)
    summary = (
        f"Simulated {simulator.time_s[-1]:zg} s of {wording.described(simulator.model)}, by an adaptive "
        f"stiff method (Rosenbrock-W) with a local error of {tolerance_mv:zg} mV."
    )
    warnings = _warned([*simulator.doubts(), beyond_nature(recording.names, extremes_mv)])
    return recording, [summary, *warnings, *_trust(simulator.model)]


def _check(plan: _SweepSettings, has_coloring: bool) -> None:
    if has_coloring and plan.near:
        raise InputError("give a coloring or a number of near fibers, not both")
    if plan.over == "drive" and plan.drive_pa is not None:
        raise InputError("a fixed drive (drive_pa, or --at) is for a sweep over something else")
    if plan.over == "drive" and plan.up_to is None and plan.start is not None:
        raise InputError("a sweep with a start also needs an end (up_to, or --up-to)")
    if plan.over != "drive" and plan.up_to is None:
        raise InputError(f"a sweep over {plan.over} needs an end (up_to, or --up-to)")
    if plan.over != "drive" and plan.drive and plan.drive_pa is None:
        raise InputError(f"a sweep over {plan.over} needs the drive's size (drive_pa, or --at)")


def _given_values(plan: _SweepSettings, model: Model, up_to: float) -> Array:
    start = getattr(model.parameters, plan.over, 0) if plan.start is None else plan.start
    if start == up_to:
        raise InputError(f"the sweep over {plan.over} starts and ends at {start:zg}")
    lowest = min(start, up_to)
    if plan.over == "weight_noise" and lowest < 0:
        raise InputError(f"weight_noise is a deviation, and cannot be {lowest:zg}")
    is_signed = plan.over in ("drive", "weight_noise", "rest_mv", "excitatory_mv", "inhibitory_mv")
    if lowest <= 0 and not is_signed:
        raise InputError(f"{plan.over} must stay above 0, but the sweep reaches {lowest:zg}")
    return np.linspace(start, up_to, plan.steps)


def _groups(
    model: Model, driven: Array, coloring: Partition | None, near: int | None, seed: int
) -> Partition:
    """A neuron that the coloring leaves out is a group of its own."""
    if near:
        from wormsym.symmetry.near.fibers import near_fibers

        alike = near_fibers(model.connectome.combined(), near, "inputs", True, seed)
        return split_by_drive_and_sign(model, driven, alike)
    if coloring is None:
        return driven_fibers(model, driven)
    colors = dict(zip(coloring.names, coloring.labels.tolist(), strict=True))
    labels = [colors.get(name, -1 - k) for k, name in enumerate(model.names)]
    return Partition(model.names, np.array(labels))


def sweeper(
    subject: Subject, plan: _SweepSettings, settings: Settings, coloring: Partition | None = None
) -> Sweeper:
    """Check a plan, and find the fibers."""
    _check(plan, coloring is not None)
    if coloring:
        positions(subject.names, coloring.names, "the network, but in the coloring")
    named = subject.choose(plan.drive, "driven")
    model = chosen_model(subject, plan, named)
    if not model.connectome.chemical.edge_count:
        # The variables of type II would add the decay of synapses that do not exist.
        model = replace(model, synapse="type-I")
    limits.check(len(model.names), limits._SWEPT_NEURONS, "neurons in a sweep")
    driven = np.isin(model.names, subject.named(named)) | (not plan.drive)
    if plan.drive_pa == 0:
        driven[:] = False
    groups = _groups(model, driven, coloring, plan.near, settings.seed)
    are_found = coloring is None and not plan.near
    return Sweeper(
        model,
        driven,
        replace(groups, wiring=model.connectome.combined()),
        are_found or driven_fibers(model, driven, groups).count == groups.count,
        plan,
        settings.simulation.protocol,
        settings.dynamics.tolerance_mv,
        settings.seed,
    )


def _round_end(drive_pa: float) -> float:
    """Round up to two digits."""
    unit = 10 ** (np.floor(np.log10(drive_pa)) - 1)
    return float(np.ceil(drive_pa / unit) * unit)


def _table(column: str, values: Array, points: Sequence[Point], is_balanced: bool) -> pd.DataFrame:
    along, across, overall = np.array([point.growth for point in points]).T
    columns = {
        column: values,
        "growth_along_per_s": along,
        "growth_across_per_s": across,
        "synchrony": np.fmin.reduce([point.synchrony for point in points], axis=1),
    }
    if not is_balanced:
        columns |= {"growth_per_s": overall, "imbalance": [point.imbalance for point in points]}
    return pd.DataFrame(columns)


def _by_fiber(
    column: str, values: Array, points: Sequence[Point], groups: Partition, breaks: Sequence[str]
) -> pd.DataFrame:
    shared = np.flatnonzero(groups.sizes() > 1)
    members = np.array([" ".join(group) for group in groups.groups()], object)
    rows = np.tile(shared, len(values))
    columns = {
        column: np.repeat(values, len(shared)),
        "fiber": rows + 1,
        "neurons": members[rows],
        "breaks": np.isin(rows, groups.labels_of(breaks)),
        "synchrony": np.array([point.synchrony[shared] for point in points]).ravel(),
    }
    return pd.DataFrame(columns)


def sweep(
    subject: Subject, plan: _SweepSettings, settings: Settings, coloring: Partition | None = None
) -> FiberSweep:
    """Without an end, the drive goes to about twice the threshold, or else to `simulation.max_drive_pa`."""
    swept = sweeper(subject, plan, settings, coloring)
    if plan.up_to is None:
        searched = np.append(0, SEARCHED_PA)
        threshold = swept.threshold(searched)
        end_pa = _round_end(2.1 * threshold) if threshold > 0 else settings.simulation.max_drive_pa
        values = np.linspace(0, end_pa, plan.steps)
    else:
        searched = values = _given_values(plan, swept.model, plan.up_to)
    with announced(COMPILED):
        points = swept.points(values)
    if plan.up_to is not None:
        threshold = swept.threshold(values, points)
    instability = swept.instability(threshold)
    findings = [
        wording.set_up(swept),
        *wording.grouping(swept, points),
        *wording.stability(swept, (searched[0], searched[-1]), threshold, instability),
        *wording.beyond_threshold(swept, values, points, instability),
        *wording.simulated(swept, values, points),
        *_warned([wording.range_warning(swept, values, points)]),
        *_trust(swept.model),
    ]
    column = "drive_pa" if plan.over == "drive" else plan.over
    return FiberSweep(
        table=_table(column, values, points, swept.is_balanced and plan.over != "weight_noise"),
        findings=tuple(findings),
        by_fiber=_by_fiber(column, values, points, swept.groups, instability.breaks),
        fibers=swept.groups,
        driven=tuple(np.array(swept.model.names, object)[swept.driven]),
        inhibitory=tuple(swept.model.inhibitory),
        synapse=plan.synapse,
        threshold=np.nan if threshold == searched[0] else threshold,
        direction=instability.direction,
        onset=instability.onset,
        frequency_hz=instability.frequency_hz,
        breaks=instability.breaks,
    )


def threshold_row(plan: _SweepSettings, result: FiberSweep) -> dict[str, object]:
    """Return a sweep of the drive as a row of the circuits' table, where a stable case has an infinite threshold."""
    return {
        "source": "connectome",
        "model": plan.synapse,
        "network": plan.name,
        "driven": "+".join(plan.drive) or "all",
        "weights": "as given",
        "threshold_pa": np.inf if result.direction == "none" else result.threshold,
        "direction": result.direction,
        "onset": result.onset,
        "breaks": " ".join(result.breaks),
    }
