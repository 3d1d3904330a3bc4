"""The model `dynamics`: the steady answer of Kunert's model to a small current, near its rest.

With the synapses at their own steady state, the Jacobian leaves (A - C) v = I / capacitance. A has the
leak, the gap junctions and the synapses' open channels, and C their release. A lesion changes the
resting voltages, and with them all of C, so no inverse can serve two lesions.

The rest is stable if some x > 0 has (A - |C|) x > 0, since that system grows at least as fast as this
one. The eigenvalues are needed only where this quick test fails.
"""

import numpy as np
from scipy import linalg, sparse

from wormsym._experiments.subject import Groups, NoAnswerError, Probe, Subject, lesioned
from wormsym._numerics.krylov import solve_columns, solve_in_batches
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.core.network import Connectome
from wormsym.dynamics.neuron.model import Model

DECIMALS = 9
REST_TOLERANCE = 1e-11


class Dynamics:
    """`transfers[i, j]` is the size of j's change for 1 mV at i, while all others are held."""

    def __init__(self, subject: Subject, damaged: Connectome | None = None) -> None:
        size = len(subject.names)
        limits.check(size, limits.DENSE_NEURONS, "neurons in the model dynamics")
        wiring = damaged or subject.wiring
        self.model = Model.of(wiring, subject.neurons, "type-II", subject.parameters)
        rest_mv = self.model.threshold_mv()
        jacobian = self.model.jacobian(self.model.state(rest_mv), rest_mv)
        passive = -jacobian[:size, :size]
        self.release_per_mv = -jacobian[size, 0] / jacobian[size, size]
        release = jacobian[:size, size:] * self.release_per_mv
        if not _is_dominant(passive - np.abs(release)) and _growth_per_s(jacobian) >= 0:
            raise NoAnswerError(
                "under the model dynamics this network does not stay at rest, so it has no steady response"
            )
        self._system = passive - release

    @property
    def transfers(self) -> sparse.csr_array:
        gains = np.abs(self._system.T / self._system.diagonal())
        np.fill_diagonal(gains, 0)
        return sparse.csr_array(gains)

    def responses(self, stimulated: Array) -> Array:
        """Return the change in mV for 1 pA into each chosen neuron; there may be a column for each choice."""
        return np.linalg.solve(self._system, self.model.parameters.mv_per_s_per_pa * stimulated)


def _is_dominant(matrix: Array) -> bool:
    try:
        return bool((np.linalg.solve(matrix, np.ones(len(matrix))) > 0).all())
    except np.linalg.LinAlgError:
        return False


def _growth_per_s(jacobian: Array) -> float:
    return float(linalg.eigvals(jacobian, check_finite=False).real.max())


class DynamicsScan:
    """The losses of the mean response of the neurons that are read.

    Each lesion is a column of sparse systems: the rest, its stability and the response. One that these
    do not settle is solved anew, and has the loss NaN if its rest is unstable.
    """

    bounds = None

    def __init__(self, subject: Subject, probe: Probe, groups: Groups) -> None:
        self.subject = subject
        self.probe = probe
        self.groups = groups
        intact = Dynamics(subject)
        responses = intact.responses(probe.stimulated)
        self.intact = float(responses[probe.read].mean())
        if abs(self.intact) <= 10**-DECIMALS * np.abs(responses[probe.read]).max():
            raise NoAnswerError("the responses of the neurons that are read add up to nothing")
        # A faint response needs more digits of the whole solution.
        self._faintness = abs(self.intact) / np.abs(responses).max()
        constants = subject.parameters
        self._reversal_mv = intact.model.reversal_mv()[:, None]
        self._is_inhibitory = subject.neurons.inhibitory.astype(bool)[:, None]
        wiring = intact.model.connectome
        inputs = constants.coupling_per_s * sparse.csr_array(wiring.chemical.adjacency.T)
        self._gap = constants.coupling_per_s * wiring.gap.adjacency
        self._open = intact.model.release_at_threshold * inputs
        self._release = intact.release_per_mv * inputs
        self._pulled = sparse.csr_array(self._gap + self._release * self._reversal_mv.T)

    def losses(self, sets: Array) -> Array:
        responses = solve_in_batches(self._responses, sets, len(self.subject.names))
        # Adding zero turns a rounded -0.0 into 0.0.
        return (1 - responses / self.intact).round(DECIMALS) + 0.0

    def _responses(self, sets: Array) -> Array:
        constants = self.subject.parameters
        removed = self.groups.members(sets)
        kept = 1.0 - removed
        conductance = constants.leak_per_s + self._gap @ kept + self._open @ kept
        # Each equation is divided by its own conductance, and a removed neuron's says x = 0.
        scale = kept / conductance
        pull = constants.leak_per_s * constants.rest_mv + self._open @ (kept * self._reversal_mv)
        rest_mv, has_rest = solve_columns(
            lambda voltage: voltage - scale * (self._gap @ voltage), scale * pull, REST_TOLERANCE
        )

        def near_rest(change: Array) -> Array:
            return change - scale * (self._pulled @ change - rest_mv * (self._release @ change))

        current = constants.mv_per_s_per_pa * self.probe.stimulated[:, None]
        tolerance = 10**-DECIMALS * self._faintness
        changes, has_change = solve_columns(near_rest, scale * current, tolerance)
        responses = changes[self.probe.read].mean(axis=0)
        for k in np.flatnonzero(~(has_rest & has_change & self._is_stable(scale, rest_mv))):
            responses[k] = self._solved_anew(removed[:, k])
        return responses

    def _is_stable(self, scale: Array, rest_mv: Array) -> Array:
        constants = self.subject.parameters
        excitation_mv = np.abs(rest_mv - constants.excitatory_mv)
        inhibition_mv = np.abs(rest_mv - constants.inhibitory_mv)

        def at_worst(change: Array) -> Array:
            excited = excitation_mv * (self._release @ (change * ~self._is_inhibitory))
            inhibited = inhibition_mv * (self._release @ (change * self._is_inhibitory))
            return change - scale * (self._gap @ change + excited + inhibited)

        witness, _ = solve_columns(at_worst, np.ones_like(scale), len(scale) ** -0.5)
        return np.minimum(witness, at_worst(witness)).min(axis=0) > 0

    def _solved_anew(self, removed: Array) -> float:
        try:
            model = Dynamics(self.subject, lesioned(self.subject, removed))
        except NoAnswerError:
            return np.nan
        return float(model.responses(self.probe.stimulated)[self.probe.read].mean())
