"""The one neuron model: leak, gap junctions and chemical synapses of type I or II.

    dV_i/dt = -leak (V_i - rest) - g Σ_j gap_ij (V_i - V_j) - g Σ_j chem_ji a_j (V_i - E_j) + I_i / C

The release a_j is Φ(V_j) for type I. For type II it is s_j, with ds/dt = rise Φ (1 - s) - decay s.
These are Eqs. 11 to 16 of Avila et al. 2024; Kunert's model is the gap and type II terms together.
A state is the voltages in mV, followed for type II by the synaptic variables.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.special import expit

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import Parameters

SYNAPSES = ("type-I", "type-II")
# Beyond this, a sparse solver finds the equilibrium sooner.
_MOST_DENSE_NEURONS = 300


@dataclass(frozen=True, eq=False)
class Model:
    connectome: Connectome
    synapse: str = "type-II"
    inhibitory: tuple[str, ...] = ()
    parameters: Parameters = field(default_factory=Parameters)

    def __post_init__(self) -> None:
        if self.synapse not in SYNAPSES:
            raise InputError(f"the synapse must be type-I or type-II, not {self.synapse}")
        # The coupling is that of one synapse.
        object.__setattr__(self, "connectome", self.connectome._in_synapses())

    @classmethod
    def of(
        cls, connectome: Connectome, neurons: NeuronTable, synapse: str, parameters: Parameters
    ) -> "Model":
        """Return the model with the signs that the neuron table gives."""
        signs = zip(neurons.names, neurons.inhibitory, strict=True)
        return cls(connectome, synapse, tuple(name for name, sign in signs if sign), parameters)

    @property
    def names(self) -> tuple[str, ...]:
        return self.connectome.names

    @property
    def has_synaptic_state(self) -> bool:
        return self.synapse == "type-II"

    @property
    def release_at_threshold(self) -> float:
        """The c of Eq. 19: 1/2 for type I, and s_eq for type II."""
        p = self.parameters
        return p.rise_per_s / (p.rise_per_s + 2 * p.decay_per_s) if self.has_synaptic_state else 0.5

    def reversal_mv(self) -> Array:
        p = self.parameters
        inhibitory = set(self.inhibitory)
        is_inhibitory = [name in inhibitory for name in self.names]
        return np.where(is_inhibitory, p.inhibitory_mv, p.excitatory_mv).astype(float)

    def ablate(self, names: Iterable[str]) -> "Model":
        return replace(self, connectome=self.connectome.ablate(names))

    def _totals(self, release: Array) -> tuple[Array, Array]:
        """Return each neuron's whole conductance and its pull at a fixed release."""
        p = self.parameters
        inputs = self.connectome.chemical.adjacency.T
        opened = self.connectome.gap.adjacency.sum(axis=0) + inputs @ release
        pull = p.leak_per_s * p.rest_mv + p.coupling_per_s * (
            inputs @ (release * self.reversal_mv())
        )
        return p.leak_per_s + p.coupling_per_s * opened, pull

    def _linear(self, release: Array) -> tuple[Array, Array]:
        """Return A and b with dV/dt = b - A V at a fixed release and no input, and so Eqs. 19, 20."""
        conductance, pull = self._totals(release)
        gap = self.parameters.coupling_per_s * self.connectome.gap.dense()
        return np.diag(conductance) - gap, pull

    def threshold_mv(self, constant_pa: Array | float = 0.0) -> Array:
        """Return the threshold voltages: the equilibrium at which every Φ is 1/2 (Eq. 18)."""
        release = np.full(len(self.names), self.release_at_threshold)
        current = self.parameters.mv_per_s_per_pa * constant_pa
        if len(self.names) <= _MOST_DENSE_NEURONS:
            matrix, pull = self._linear(release)
            return np.linalg.solve(matrix, pull + current)
        conductance, pull = self._totals(release)
        gap = self.parameters.coupling_per_s * self.connectome.gap.adjacency
        matrix = (sparse.diags_array(conductance) - gap).tocsc()
        factors = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        return factors.solve(pull + current)

    def state(self, voltage_mv: Array | float) -> Array:
        """Return the state with these voltages, and synaptic variables at s_eq."""
        n = len(self.names)
        return np.concatenate(
            [
                np.broadcast_to(voltage_mv, n),
                np.full(n * self.has_synaptic_state, self.release_at_threshold),
            ]
        )

    def equilibrium(self, constant_pa: Array | float = 0.0) -> Array:
        return self.state(self.threshold_mv(constant_pa))

    def _terms(self, state: Array, threshold_mv: Array) -> tuple[Array, Array, Array]:
        voltage = state[: len(self.names)]
        s = state[len(self.names) :]
        phi = expit(self.parameters.gamma_per_mv * (voltage - threshold_mv))
        return voltage, phi, s if self.has_synaptic_state else phi

    def derivative(
        self, state: Array, threshold_mv: Array, current_pa: Array | float = 0.0
    ) -> Array:
        """The equations in plain NumPy. The integrators compile their own, and tests compare."""
        p = self.parameters
        voltage, phi, release = self._terms(state, threshold_mv)
        matrix, pull = self._linear(release)
        change = pull - matrix @ voltage + p.mv_per_s_per_pa * current_pa
        if not self.has_synaptic_state:
            return change
        return np.concatenate(
            [change, p.rise_per_s * phi * (1 - release) - p.decay_per_s * release]
        )

    def jacobian(self, state: Array, threshold_mv: Array) -> Array:
        """Return Eqs. 23 to 26, with the minus sign that Eq. 24's off-diagonal term lacks."""
        p = self.parameters
        voltage, phi, release = self._terms(state, threshold_mv)
        slope = p.gamma_per_mv * phi * (1 - phi)
        by_voltage = -self._linear(release)[0]
        by_release = (
            -p.coupling_per_s
            * self.connectome.chemical.dense().T
            * (voltage[:, None] - self.reversal_mv())
        )
        if not self.has_synaptic_state:
            return by_voltage + by_release * slope
        opening = p.rise_per_s * slope * (1 - release)
        closing = -p.rise_per_s * phi - p.decay_per_s
        return np.block([[by_voltage, by_release], [np.diag(opening), np.diag(closing)]])
