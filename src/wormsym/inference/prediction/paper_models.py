"""The four papers' own ideas of which neurons act alike, as weights between all neurons of a wiring."""

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

from wormsym._support.arrays import Array
from wormsym.core.network import Connectome
from wormsym.core.parameters import FlowSettings
from wormsym.dynamics.neuron.model import Model
from wormsym.flow.diffusion import Diffusion
from wormsym.flow.roles import find_roles
from wormsym.flow.stability import scan_stability
from wormsym.symmetry.coloring import fibers


def same_fiber(wiring: Connectome) -> Array:
    return fibers([wiring.chemical.binary()]).restrict(wiring.names).together()


def same_community(wiring: Connectome, markov_time: float, flow: FlowSettings, seed: int) -> Array:
    diffusion = Diffusion.on(wiring.combined(), flow.tau)
    communities = scan_stability(diffusion, [markov_time], flow.runs, seed).partition(0)
    return communities.restrict(wiring.names).together()


def same_role(wiring: Connectome, flow: FlowSettings, seed: int) -> Array:
    rule = flow.roles
    roles = find_roles(wiring.combined(), rule.alpha, rule.gamma, rule.markov_time, flow.runs, seed)
    return roles.partition.restrict(wiring.names).together()


def resting_correlation(model: Model) -> Array:
    """Return the positive correlations of the voltages near rest, under equal noise in every neuron.

    The covariance S solves J S + S Jᵀ + D = 0. Where rest is unstable there is none, and no weight.
    """
    size = len(model.names)
    jacobian = model.jacobian(model.equilibrium(), model.threshold_mv())
    if np.linalg.eigvals(jacobian).real.max() >= 0:
        return np.zeros((size, size))
    noise = np.diag((np.arange(len(jacobian)) < size).astype(float))
    covariance = solve_continuous_lyapunov(jacobian, -noise)[:size, :size]
    deviations = np.sqrt(covariance.diagonal())
    return (covariance / deviations / deviations[:, None]).clip(min=0)
