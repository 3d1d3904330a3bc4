"""A sweep of the drive, of the noise on the weights or of a constant of the model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from wormsym._experiments.simulation import perturbed_state
from wormsym._numerics import threads
from wormsym._support.arrays import Array, stream
from wormsym._support.errors import DivergenceError
from wormsym._support.progress import progress
from wormsym.core.parameters import ProtocolSettings, _SweepSettings
from wormsym.core.partition import Partition
from wormsym.dynamics.locomotion.sweeps import perturb_weights
from wormsym.dynamics.neuron._modes import Growth, Instability, Linearisation
from wormsym.dynamics.neuron._solver import Integration, Solver
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stability import _first_crossing
from wormsym.symmetry.near.profiles import Ties, imbalance
from wormsym.synchrony.measures import _pair_synchronicity

WINDOW_SAMPLES = 50
# A pair that is far apart then has an LoS of 0, and not of 1e-300.
LOS_DECIMALS = 9
# Where no end is given, the threshold is looked for among these drives.
SEARCHED_PA = 10_000 / 2.0 ** np.arange(15, -1, -1)
# The first step of a sweep is halved this often, in case it passes over an instability.
HALVINGS = 6
# A thread takes the more values at a time, the smaller the network is.
NEURONS_A_PIECE = 750
MOST_VALUES_A_PIECE = 25
PIECES_A_ROUND = 8


@dataclass(frozen=True, eq=False)
class Point:
    """What one value gives. `synchrony` has the LoS within each group, NaN for a group of one.

    `extremes_mv` has each neuron's lowest and highest voltage, at the equilibrium and in the runs.
    """

    growth: Growth
    synchrony: Array
    imbalance: float
    extremes_mv: Array
    has_failed: bool


class Setting:
    """One weighting of the network with one set of constants, under any drive."""

    def __init__(self, model: Model, driven: Array, fibers: Partition | None) -> None:
        self.model = model
        self.is_balanced = fibers is not None
        self.linear = Linearisation(model, driven, fibers)
        self._driven = driven
        self._solver: Solver | None = None

    def solver(self, drive_pa: float, tolerance_mv: float) -> Solver:
        self._solver = self._solver or Solver.of(self.model, [], tolerance_mv)
        threshold_mv = self.linear.equilibrium_mv(drive_pa)
        return self._solver.with_current(drive_pa * self._driven, threshold_mv)


@dataclass(frozen=True, eq=False)
class Sweeper:
    """`groups` are the fibers, or the coloring that stands for them; `is_balanced` tells which."""

    model: Model
    driven: Array
    groups: Partition
    is_balanced: bool
    plan: _SweepSettings
    protocol: ProtocolSettings
    tolerance_mv: float
    seed: int

    @property
    def _fibers(self) -> Partition | None:
        return self.groups if self.is_balanced else None

    @cached_property
    def _as_given(self) -> Setting:
        return Setting(self.model, self.driven, self._fibers)

    def _settings(self, value: float) -> list[Setting]:
        """Each repeat keeps its pattern of noise at every deviation, so that the growth is continuous."""
        over = self.plan.over
        if over == "drive" or (over == "weight_noise" and value == 0):
            return [self._as_given]
        if over != "weight_noise":
            model = replace(self.model, parameters=replace(self.model.parameters, **{over: value}))
            return [Setting(model, self.driven, self._fibers)]
        wirings = (
            perturb_weights(self.model.connectome, value, stream(self.seed, "weight noise", repeat))
            for repeat in range(self.plan.repeats)
        )
        return [
            Setting(replace(self.model, connectome=noisy), self.driven, None) for noisy in wirings
        ]

    def _drive_pa(self, value: float) -> float:
        return value if self.plan.over == "drive" else self.plan.drive_pa or 0.0

    def _least_stable(self, settings: Sequence[Setting], value: float) -> tuple[Setting, Growth]:
        drive_pa = np.array([self._drive_pa(value)])
        rates = [(setting, setting.linear.growths(drive_pa)[0]) for setting in settings]
        return max(rates, key=lambda rate: rate[1].overall)

    @cached_property
    def _pairs(self) -> tuple[Array, Array]:
        first, second = np.nonzero(np.triu(self.groups.together(), 1))
        return first, second

    @cached_property
    def stops_s(self) -> Array:
        """Each second until the window, and then its samples."""
        duration_s = self.plan.duration_s
        opening_s = max(duration_s - self.protocol.window_s, 0)
        window = np.linspace(opening_s, duration_s, WINDOW_SAMPLES + 1)[1:]
        return np.concatenate([np.arange(0, opening_s), window])

    @cached_property
    def shift_mv(self) -> Array:
        """Every run is perturbed alike."""
        rng = stream(self.seed, "start")
        return self.plan.perturb_mv * rng.standard_normal(len(self.model.names))

    def _run(self, setting: Setting, drive_pa: float) -> Array:
        """Simulate from the perturbed equilibrium, and return the voltages at the stops."""
        solver = setting.solver(drive_pa, self.tolerance_mv)
        start = perturbed_state(setting.model, solver.system.threshold, self.shift_mv)
        return Integration(solver, start).voltages_at(self.stops_s)

    def _synchrony(self, voltage_mv: Array) -> Array:
        """Return each group's mean LoS in the window."""
        first, second = self._pairs
        window = voltage_mv[-WINDOW_SAMPLES:]
        levels = _pair_synchronicity(window, first, second, self.protocol.sigma_mv)
        levels = levels.round(LOS_DECIMALS)
        labels = self.groups.labels[first]
        counts = np.bincount(labels, minlength=self.groups.count)
        return np.bincount(labels, levels, self.groups.count) / np.where(counts, counts, np.nan)

    def _imbalance(self, setting: Setting) -> float:
        if setting.is_balanced:
            return 0.0
        ties = Ties.of(setting.model.connectome.combined(), "inputs", gap_junctions=True)
        return imbalance(ties.profiles(self.groups.labels), self.groups.labels)

    def _point(
        self, value: float, settings: Sequence[Setting], least_stable: Setting, growth: Growth
    ) -> Point:
        """Of several repeats, the growth is the largest, and the rest are means."""
        drive_pa = self._drive_pa(value)
        has_pairs = len(self._pairs[0]) > 0
        has_failed = False
        try:
            runs = [self._run(setting, drive_pa) for setting in settings] if has_pairs else []
        except DivergenceError:
            has_failed = True
            runs = []
        if runs:
            synchrony = np.mean([self._synchrony(run) for run in runs], axis=0)
        else:
            synchrony = np.full(self.groups.count, np.nan)
        voltage_mv = np.vstack([least_stable.linear.equilibrium_mv(drive_pa), *runs])
        return Point(
            growth,
            synchrony,
            sum(map(self._imbalance, settings)) / len(settings),
            np.array([voltage_mv.min(axis=0), voltage_mv.max(axis=0)]),
            has_failed,
        )

    def _piece(self, values: Array) -> list[Point]:
        if self.plan.over == "drive":
            setting = self._as_given
            pairs = zip(values.tolist(), setting.linear.growths(values), strict=True)
            return [self._point(value, [setting], setting, growth) for value, growth in pairs]
        points = []
        for value in values.tolist():
            settings = self._settings(value)
            points.append(self._point(value, settings, *self._least_stable(settings, value)))
        return points

    def points(self, values: Array) -> list[Point]:
        size = int(np.clip(NEURONS_A_PIECE // len(self.model.names), 1, MOST_VALUES_A_PIECE))
        pieces = [values[piece] for piece in threads.pieces(len(values), size)]
        points = []
        for batch in progress(threads.pieces(len(pieces), PIECES_A_ROUND), "rounds of the sweep"):
            for piece in threads.spread(self._piece, pieces[batch]):
                points += piece
        return points

    def threshold(self, values: Array, points: Sequence[Point] = (), way: str = "overall") -> float:
        """Return the first value at which this field of `Growth` is above 0, or NaN. Known points save work."""
        known = {
            value: getattr(point.growth, way)
            for value, point in zip(values.tolist(), points, strict=False)
        }

        @cache
        def growth(value: float) -> float:
            if value in known:
                return known[value]
            return getattr(self._least_stable(self._settings(value), value)[1], way)

        early = values[0] + (values[1] - values[0]) / 2.0 ** np.arange(HALVINGS, 0, -1)
        probes = np.concatenate([values[:1], early, values[1:]]) if points else values
        crossing = _first_crossing(growth, probes)
        return crossing if np.isfinite(crossing) else np.nan

    def instability(self, threshold: float) -> Instability:
        if np.isnan(threshold):
            return Instability()
        setting, _ = self._least_stable(self._settings(threshold), threshold)
        return setting.linear.instability(self._drive_pa(threshold))
