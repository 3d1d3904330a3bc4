"""The response to a constant input into the touch neurons: bifurcation, cycle and modes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, positions
from wormsym._support.errors import DivergenceError
from wormsym.dynamics.connectome.cycles import Cycle, find_cycle
from wormsym.dynamics.neuron.integrate import simulate
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stability import eigenvalues, instability_threshold
from wormsym.dynamics.neuron.stimulus import Drive

SAMPLE_S = 0.01


@dataclass(frozen=True, eq=False)
class Modes:
    """Unit vectors over `names`: the cycle's plane, and the way from rest to its centre."""

    names: tuple[str, ...]
    plane: Array
    displacement: Array
    variance_share: Array

    def project(self, cycle: Cycle) -> Array:
        """Return a cycle in this plane. An ablated neuron is constant, so it adds nothing."""
        assert cycle.voltage_mv is not None
        shared = [name for name in self.names if name in cycle.names]
        voltage = cycle.voltage_mv[:, positions(cycle.names, shared, "the cycle")]
        return (voltage - voltage.mean(axis=0)) @ self.plane[
            :, positions(self.names, shared, "the modes")
        ].T

    def overlaps(self, vectors: Array, names: Sequence[str]) -> tuple[Array, Array]:
        """Return each row's projection, once normalised, on the displacement and on the plane."""
        part = vectors[:, positions(names, self.names, "the modes")]
        part = part / np.linalg.norm(part, axis=1, keepdims=True).clip(min=1e-300)
        return np.abs(part @ self.displacement), np.linalg.norm(part @ self.plane.T, axis=1)


@dataclass(frozen=True, eq=False)
class TouchResponse:
    """`summary` has one row; `growth` has the leading eigenvalue against the drive."""

    summary: pd.DataFrame
    growth: pd.DataFrame
    rest_mv: Array
    time_s: Array
    voltage_mv: Array
    cycle: Cycle

    def modes(self, among: Sequence[str] | None = None) -> Modes | None:
        """Return the modes of all or of some neurons, or None if there is no cycle."""
        return cycle_modes(self.cycle, self.rest_mv, among)

    def readings(self, motor: Sequence[str]) -> dict[str, Modes | None]:
        """The main reading comes first: the paper's Fig. 3 shows a cycle of the motor neurons."""
        return {"motor": self.modes(motor), "all": self.modes()}


def cycle_modes(cycle: Cycle, rest_mv: Array, among: Sequence[str] | None = None) -> Modes | None:
    if cycle.voltage_mv is None:
        return None
    names = tuple(among or cycle.names)
    keep = positions(cycle.names, names, "the cycle")
    voltage = cycle.voltage_mv[:, keep]
    _, values, vectors = np.linalg.svd(voltage - voltage.mean(axis=0), full_matrices=False)
    plane = vectors[:2] * np.sign(
        np.take_along_axis(vectors[:2], np.abs(vectors[:2]).argmax(axis=1)[:, None], 1)
    )
    shift = voltage.mean(axis=0) - rest_mv[keep]
    return Modes(names, plane, shift / np.linalg.norm(shift), values**2 / (values**2).sum())


def touch_response(
    model: Model, neurons: Sequence[str], drive_pa: float, duration_s: float, tolerance_mv: float
) -> TouchResponse:
    """Switch the input on at rest. A run that diverges or finds no cycle says so in its status."""
    rest = model.threshold_mv()
    drives = np.linspace(0, 1.25 * drive_pa, 6)
    spectra = np.array([eigenvalues(model, neurons, drive) for drive in drives])
    unstable = np.flatnonzero(spectra[:, 0].real > 0)
    onset = (
        instability_threshold(model, neurons, drives[max(unstable[0] - 1, 0) :])
        if len(unstable)
        else np.inf
    )
    try:
        run = simulate(
            model,
            model.state(rest),
            duration_s,
            [Drive(tuple(neurons), drive_pa)],
            sample_s=SAMPLE_S,
            tolerance_mv=tolerance_mv,
        )
        time = run.time_s
        voltage = run.voltage_mv
        cycle = find_cycle(run)
    except DivergenceError:
        time = np.zeros(0)
        voltage = np.zeros((0, len(rest)))
        cycle = Cycle("diverged", model.names)
    modes = cycle_modes(cycle, rest)
    summary = {
        "drive_pa": drive_pa,
        "status": cycle.status,
        "period_s": cycle.period_s,
        "two_mode_variance_percent": 100 * modes.variance_share[:2].sum() if modes else np.nan,
        "bifurcation_pa": onset,
        "bifurcation_hz": abs(eigenvalues(model, neurons, onset)[0].imag) / (2 * np.pi)
        if len(unstable)
        else np.nan,
        "slowest_at_rest_per_s": spectra[0, 0].real,
        "fastest_at_rest_per_s": spectra[0, -1].real,
    }
    growth = pd.DataFrame({"drive_pa": drives, "real_per_s": spectra[:, 0].real})
    return TouchResponse(pd.DataFrame([summary]), growth, rest, time, voltage, cycle)
