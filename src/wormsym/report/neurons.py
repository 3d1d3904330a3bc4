"""The data behind the report's neuron explorer."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wormsym.core.circuit import NeuronTable
from wormsym.inference.prediction.result import Prediction
from wormsym.report._look_up import aliases
from wormsym.report.explorers import rounded
from wormsym.report.results import Results

# More neurons would make the page too large.
MOST_EXPLORED = 400


def _map_places(neurons: NeuronTable) -> np.ndarray[Any, Any]:
    """Return each soma as seen from the side: along the body, and from belly to back."""
    if neurons.soma_um is None:
        return np.column_stack([neurons.position, np.zeros(len(neurons.names))])
    return neurons.soma_um[:, 1:]


def neuron_data(
    results: Results, cohort: str, origin: str, neurons: NeuronTable
) -> dict[str, Any] | None:
    if f"prediction/{cohort}/quick.h5" not in results.files:
        return None
    prediction = results.load(f"prediction/{cohort}/quick.h5", Prediction)
    if prediction.neurons.r_wiring.isna().all() or len(prediction.names) > MOST_EXPLORED:
        return None
    table = prediction.neurons
    index = {name: k for k, name in enumerate(prediction.names)}
    return {
        "name": cohort,
        "origin": origin,
        "names": prediction.names,
        "aliases": aliases(prediction.names, neurons.of(prediction.names).classes),
        "places": rounded(_map_places(neurons.of(prediction.names)), 3),
        "observed": rounded(prediction.observed, 2),
        "anatomy": rounded(prediction.by_anatomy, 2),
        "wiring": rounded(prediction.by_wiring, 2),
        "partners": [
            [index[name] for name in names.split() if name in index] for names in table.partners
        ],
        "kinds": [kinds.split() for kinds in table.partner_kinds],
        "defies": table.defies_wiring.tolist(),
        **{column: rounded(table[column], 2) for column in ("r_anatomy", "r_wiring", "agreement")},
    }


def explored_neurons(
    results: Results,
    cards: Sequence[Mapping[str, Any]],
    own_cohorts: Sequence[str],
    neurons: NeuronTable,
) -> list[dict[str, Any]]:
    """Return the data of each cohort that was scored: the user's first, and then the largest."""
    cohorts = filter(
        None, (neuron_data(results, card["name"], card["origin"], neurons) for card in cards)
    )
    return sorted(cohorts, key=lambda data: (data["name"] not in own_cohorts, -len(data["names"])))
