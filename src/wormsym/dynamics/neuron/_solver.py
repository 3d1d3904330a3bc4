"""The adaptive stiff method, for runs that stop at any times and whose currents jump there."""

from dataclasses import dataclass, replace

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.errors import DivergenceError
from wormsym.dynamics.neuron import kernels
from wormsym.dynamics.neuron.integrate import _pattern, flatten
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import Drive

# The model is bounded, so only a failure of the method gets a voltage this far.
DIVERGED_MV = 1e15


@dataclass(frozen=True, eq=False)
class Solver:
    """A model under its constant and sinusoidal currents, laid out for the compiled method."""

    model: Model
    system: kernels.System
    pattern: kernels.Pattern
    tolerance_mv: float

    @classmethod
    def of(cls, model: Model, drives: list[Drive], tolerance_mv: float) -> "Solver":
        return cls(model, flatten(model, drives), _pattern(model), float(tolerance_mv))

    def with_current(self, constant_pa: Array, threshold_mv: Array) -> "Solver":
        """Add a constant current whose equilibrium is known, without laying the model out again."""
        supply = self.system.supply + self.model.parameters.mv_per_s_per_pa * constant_pa
        return replace(self, system=self.system._replace(supply=supply, threshold=threshold_mv))


class Integration:
    """One run, which goes on from where it last stopped."""

    def __init__(self, solver: Solver, initial: Array) -> None:
        self._solver = solver
        self._state = np.array(initial, dtype=np.float64)
        self._clock = np.array([0, kernels._FIRST_STEP_S])

    def voltages_at(self, stops_s: Array, currents_pa: Array | None = None) -> Array:
        """Return [stop, neuron]. Row k of the currents flows on the way to stop k."""
        solver = self._solver
        model = solver.model
        voltage = np.empty((len(stops_s), len(model.names)))
        extra = (
            voltage[:0] if currents_pa is None else model.parameters.mv_per_s_per_pa * currents_pa
        )
        failed = kernels._adapt(
            solver.system,
            solver.pattern,
            self._state,
            self._clock,
            stops_s,
            np.ascontiguousarray(extra),
            solver.tolerance_mv,
            DIVERGED_MV,
            voltage,
        )
        if failed >= 0:
            raise DivergenceError(
                f"the integrator (adaptive Rosenbrock-W) failed before t = {stops_s[failed]:zg} s: even its "
                f"shortest steps could not keep the error within {solver.tolerance_mv:zg} mV. "
                "The currents or the weights are probably far too large; "
                "lower them, or raise dynamics.tolerance_mv"
            )
        return voltage
