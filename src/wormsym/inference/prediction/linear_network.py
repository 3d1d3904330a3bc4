"""A linear network over all neurons, x = W x + noise, with weights only where the wiring has an edge.

An edge's weight is a gain that all share, times its part of the neuron's input, plus a signed
amount for its pair of classes. These are fitted to the synchrony under a ridge penalty.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.optimize import minimize

from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.inference.prediction.task import Task, held_out_units

FOLDS = 5
# Synchrony scatters by about 0.2 around any model, and a class's weight is taken to by about 0.1.
RIDGE = 5.0
FIRST_GAIN = 0.5
# Below 1, the network without the classes' own weights is stable.
LARGEST_GAIN = 0.95
TOLERANCE = 1e-3
MOST_STEPS = 200


@dataclass(frozen=True, eq=False)
class LinearNetwork:
    """For each edge: its ends, its `share` of the receiver's input, and its `class_pair`.

    The parameters are an amount for each pair of classes, and last the shared gain.
    """

    size: int
    receivers: Array
    senders: Array
    share: Array
    class_pair: Array

    @classmethod
    def of(cls, wiring: Connectome, neurons: NeuronTable) -> "LinearNetwork":
        edges = wiring.combined().adjacency.tocoo()
        is_between_two = edges.row != edges.col
        senders = edges.row[is_between_two]
        receivers = edges.col[is_between_two]
        strength = np.log1p(edges.data[is_between_two])
        size = len(wiring.names)
        share = strength / (1 + np.bincount(receivers, strength, size))[receivers]
        units = held_out_units(neurons.of(wiring.names))
        class_pair = np.unique(units[senders] * size + units[receivers], return_inverse=True)[1]
        return cls(size, receivers, senders, share, class_pair)

    def start(self) -> Array:
        return np.append(np.zeros(self.class_pair.max(initial=-1) + 1), FIRST_GAIN)

    def edge_weights(self, parameters: Array) -> Array:
        return parameters[-1] * self.share + parameters[self.class_pair]

    def _responses(self, parameters: Array, places: Array) -> tuple[tuple[Array, Array], Array]:
        """Return the factors of I - W, and `responses[source, neuron]` of these neurons to each one's noise.

        Only the recorded neurons' rows of the inverse are needed, and single precision does.
        """
        system = np.eye(self.size, dtype=np.float32, order="F")
        system[self.receivers, self.senders] = -self.edge_weights(parameters)
        factors = lu_factor(system, overwrite_a=True, check_finite=False)
        chosen = np.zeros((self.size, len(places)), np.float32, order="F")
        chosen[places, np.arange(len(places))] = 1
        return factors, lu_solve(factors, chosen, trans=1, overwrite_b=True, check_finite=False)

    def correlations(self, parameters: Array, places: Array) -> Array:
        responses = self._responses(parameters, places)[1].astype(float)
        responses /= np.linalg.norm(responses, axis=0)
        return responses.T @ responses

    def loss(
        self, parameters: Array, places: Array, synchrony: Array, known: Array
    ) -> tuple[float, Array]:
        """Return half the squared error over the known pairs with the penalty, and its gradient."""
        factors, responses = self._responses(parameters, places)
        lengths = np.sqrt(np.einsum("sn,sn->n", responses, responses))
        directions = responses / lengths
        correlations = directions.T @ directions
        errors = (correlations - synchrony) * known
        own_part = (errors * correlations).sum(axis=0)
        by_response = (directions @ errors - directions * own_part) * (2 / lengths)
        passed_back = lu_solve(factors, by_response, check_finite=False)
        by_weight = (responses @ passed_back.T)[self.receivers, self.senders]
        amounts = parameters[:-1]
        by_amount = np.bincount(self.class_pair, by_weight, len(amounts)) + RIDGE * amounts
        loss = (float(np.vdot(errors, errors)) + RIDGE * amounts @ amounts) / 2
        return float(loss), np.append(by_amount, by_weight @ self.share)

    def fit(self, task: Task, places: Array) -> Array:
        """Return the parameters that fit the task's known pairs, whose neurons are at `places`."""
        has_data = task.known.any(axis=1)
        block = np.ix_(has_data, has_data)
        synchrony = task.filled[block].astype(np.float32)
        known = task.known[block].astype(np.float32)

        def loss(parameters: Array) -> tuple[float, Array]:
            value, gradient = self.loss(_bounded(parameters), places[has_data], synchrony, known)
            gradient[-1] *= LARGEST_GAIN * (1 - np.tanh(parameters[-1]) ** 2)
            return value, gradient

        options = {"ftol": TOLERANCE, "maxiter": MOST_STEPS}
        result = minimize(loss, self.start(), jac=True, method="L-BFGS-B", options=options)
        return _bounded(result.x)

    def feature(self, task: Task, places: Array) -> Array:
        """Return each neuron's row of correlations, from a fit that never saw its fold."""
        folds = task.folds(FOLDS)
        feature = np.zeros(task.synchrony.shape)
        for fold in range(folds.max() + 1):
            rows = folds == fold
            correlations = self.correlations(self.fit(task.without(rows), places), places)
            feature[rows] = (correlations - task.others_mean(correlations))[rows]
        return feature


def _bounded(parameters: Array) -> Array:
    """Map the optimiser's last parameter, which is free, to a gain that keeps the network stable."""
    return np.append(parameters[:-1], LARGEST_GAIN * np.tanh(parameters[-1]))
