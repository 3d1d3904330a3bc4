"""A travelling wave into the motor neurons (Eq. 21), on the whole and on ablated networks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array
from wormsym._support.errors import DivergenceError, InputError, listing
from wormsym._support.progress import progress
from wormsym.core.circuit import NeuronTable
from wormsym.core.parameters import WaveSettings
from wormsym.dynamics.connectome.cycles import POINTS, Cycle, find_cycle, procrustes_distance
from wormsym.dynamics.connectome.touch import Modes
from wormsym.dynamics.neuron.integrate import simulate
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import Drive

SAMPLES_PER_PERIOD = 64
SETTLE_S = 2.0
LONGEST_S = 30.0


class Wave(WaveSettings):
    """±amplitude sin(2π(ft - kx)), plus for the dorsal neurons and minus for the ventral ones."""

    def drives(self, neurons: NeuronTable) -> list[Drive]:
        drives = []
        for sign, labels in ((1, self.dorsal), (-1, self.ventral)):
            driven = neurons.of(neurons.members(labels))
            if np.isnan(driven.position).any():
                raise InputError(f"the wave needs the soma positions of {listing(driven.names)}")
            drives += [
                Drive(
                    (name,),
                    0,
                    sign * self.amplitude_pa,
                    self.frequency_hz,
                    -2 * np.pi * self.wavenumber * x,
                )
                for name, x in zip(driven.names, driven.position, strict=True)
            ]
        return drives


@dataclass(frozen=True, eq=False)
class DrivenCycles:
    """Row k of `table` describes `plane_mv[k]`, which is NaN where there is no cycle to show."""

    table: pd.DataFrame
    plane_mv: Array
    reference_mv: Array


def driven_cycle(model: Model, drives: Sequence[Drive], tolerance_mv: float) -> Cycle:
    """Drive from rest, a whole number of periods at a time, until two periods agree."""
    drives = [drive for drive in drives if set(drive.neurons) <= set(model.names)]
    if not drives:
        return Cycle("fixed point", model.names)
    period = 1 / drives[0].frequency_hz
    state = model.equilibrium()
    duration = (np.ceil(SETTLE_S / period) + 2) * period
    for _ in range(int(np.ceil(LONGEST_S / duration))):
        try:
            run = simulate(
                model,
                state,
                duration,
                drives,
                sample_s=period / SAMPLES_PER_PERIOD,
                keep_from_s=duration - 2 * period,
                tolerance_mv=tolerance_mv,
            )
        except DivergenceError:
            return Cycle("diverged", model.names)
        cycle = find_cycle(run, period)
        state = run.final
        if cycle.status != "unsettled":
            break
    return cycle


def _in_plane(modes: Modes | None, cycle: Cycle) -> Array:
    return (
        modes.project(cycle) if modes and cycle.status == "cycle" else np.full((POINTS, 2), np.nan)
    )


def _distance(first: Array, second: Array, reflect: bool = True) -> float:
    return (
        np.nan if np.isnan([first, second]).any() else procrustes_distance(first, second, reflect)
    )


def wave_sweep(
    model: Model,
    neurons: NeuronTable,
    wave: Wave,
    touch: Cycle,
    planes: Mapping[str, Modes | None],
    wavenumbers: Sequence[float],
    frequencies_hz: Sequence[float],
    tolerance_mv: float,
) -> DrivenCycles:
    """Measure each wave's distance to the touch cycle in every plane; the first is the main one."""
    waves = [
        ("wavenumber", replace(wave, wavenumber=k)) for k in sorted({*wavenumbers, wave.wavenumber})
    ]
    waves += [("frequency", replace(wave, frequency_hz=hz)) for hz in frequencies_hz]
    main = next(iter(planes.values()))
    rows = []
    shapes = []
    usual = _in_plane(main, driven_cycle(model, wave.drives(neurons), tolerance_mv))
    for sweep, wave_settings in progress(waves, "waves"):
        cycle = driven_cycle(model, wave_settings.drives(neurons), tolerance_mv)
        shapes.append(_in_plane(main, cycle))
        for name, modes in planes.items():
            pair = _in_plane(modes, touch), _in_plane(modes, cycle)
            rows.append(
                {
                    "sweep": sweep,
                    "wavenumber": wave_settings.wavenumber,
                    "frequency_hz": wave_settings.frequency_hz,
                    "neurons": name,
                    "main": name == next(iter(planes)),
                    "status": cycle.status,
                    "procrustes": _distance(*pair),
                    "procrustes_rotation_only": _distance(*pair, reflect=False),
                    "procrustes_to_configured_wave": _distance(usual, shapes[-1])
                    if modes is main
                    else np.nan,
                }
            )
    return DrivenCycles(
        pd.DataFrame(rows), np.repeat(shapes, len(planes), axis=0), _in_plane(main, touch)
    )


def ablation_sets(
    neurons: NeuronTable, circuit: Mapping[str, Sequence[str]], wave: Wave, every_class: bool
) -> list[tuple[str, str, list[str]]]:
    """Return (kind, name, neurons to remove) for the three subcircuits and for each class."""
    sets = []
    for name, parts in (
        ("motor circuit", ("sensory", "inter", "motor")),
        ("inter- and motor neurons", ("inter", "motor")),
        ("motor neurons", ("motor",)),
    ):
        kept = neurons.members(label for part in parts for label in circuit[part])
        sets.append(
            ("subcircuit", name, [neuron for neuron in neurons.names if neuron not in kept])
        )
    classes = (
        sorted(set(neurons.classes))
        if every_class
        else [label for part in circuit.values() for label in part]
    )
    driven = {*wave.dorsal, *wave.ventral}
    return sets + [
        ("class", name, list(neurons.members([name]))) for name in classes if name not in driven
    ]


def ablation_scan(
    model: Model,
    drives: Sequence[Drive],
    modes: Modes | None,
    sets: Sequence[tuple[str, str, Sequence[str]]],
    tolerance_mv: float,
) -> DrivenCycles:
    """Rank ablations by the distance of their driven cycle from the whole network's."""
    whole = _in_plane(modes, driven_cycle(model, drives, tolerance_mv))
    rows = []
    shapes = []
    for kind, name, removed in progress(sets, "ablations"):
        cycle = driven_cycle(model.ablate(removed), drives, tolerance_mv)
        shapes.append(_in_plane(modes, cycle))
        rows.append(
            (
                kind,
                name,
                len(removed),
                cycle.status,
                _distance(whole, shapes[-1]),
                _distance(whole, shapes[-1], reflect=False),
            )
        )
    table = pd.DataFrame(
        rows,
        columns=[
            "kind",
            "ablation",
            "neurons_removed",
            "status",
            "procrustes",
            "procrustes_rotation_only",
        ],
    )
    table = table.sort_values(["kind", "procrustes"], ascending=False, kind="stable")
    table["rank"] = table.groupby("kind").procrustes.rank(ascending=False, method="min")
    return DrivenCycles(table.reset_index(drop=True), np.array(shapes)[table.index], whole)
