"""The four papers' ideas as models of the prediction."""

import numpy as np

from wormsym._support import limits
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.dynamics.neuron.model import Model
from wormsym.inference.prediction import paper_models
from wormsym.inference.prediction.kernels import WiringKernels
from wormsym.settings import Settings


def wiring_kernels(wiring: Connectome, neurons: NeuronTable, settings: Settings) -> WiringKernels:
    """Return the weights of the papers' models, which are the same for every cohort."""
    further = settings.prediction.further
    if len(wiring.names) > limits.PREDICTED_WIRING:
        return WiringKernels((), wiring.names, np.zeros((0, 0, 0)))
    makers = {
        "fibers": lambda: paper_models.same_fiber(wiring),
        "flow-communities": lambda: paper_models.same_community(
            wiring, further.markov_time, settings.flow, settings.seed
        ),
        "flow-roles": lambda: paper_models.same_role(wiring, settings.flow, settings.seed),
        "kunert": lambda: paper_models.resting_correlation(
            Model.of(wiring, neurons, "type-II", settings.model)
        ),
    }
    models = tuple(model for model in further.models if model in makers)
    return WiringKernels(
        models, wiring.names, np.array([makers[model]() for model in models], float)
    )
