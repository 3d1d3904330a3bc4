"""From what was read to the wiring, the circuit and the screened cohort."""

from collections.abc import Sequence
from typing import Any

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.circuit import Circuit, NeuronTable, _roster, is_recorded
from wormsym.core.network import Connectome
from wormsym.core.parameters import Grid
from wormsym.core.recording import Cohort
from wormsym.settings import Settings
from wormsym.synchrony.quality import admit_cohort, recorded_neurons, usable_cohort


def los_widths(settings: Settings) -> list[float] | str:
    """Return the widths of the level of synchronicity, or `auto`."""
    widths = settings.synchrony.los_widths
    return widths.values() if isinstance(widths, Grid) else widths or []


def wiring_summary(connectome: Connectome) -> dict[str, list[Any]]:
    combined = connectome.combined()
    chemical_edges = connectome.chemical.edge_count
    gap_edges = connectome.gap.edge_count
    return {
        "neurons": [len(combined)],
        "chemical_synapses": [connectome.chemical.adjacency.sum()],
        "gap_junctions": [connectome.gap.adjacency.sum() / 2],
        "edges": [combined.edge_count],
        "largest_out_strength": [combined.adjacency.sum(axis=1).max()],
        "edges_gap_only": [combined.edge_count - chemical_edges],
        "edges_chemical_only": [combined.edge_count - gap_edges],
        "edges_both": [chemical_edges + gap_edges - combined.edge_count],
    }


def _circuit_by_neuron(
    names: Sequence[str], neurons: NeuronTable | None, settings: Settings
) -> dict[str, Any]:
    """Return the setting `circuit`, with each class's neurons in its place."""
    roster = _roster(names, neurons)
    circuit = dict(settings.circuit)
    circuit["fixed"] = [
        {**group, "neurons": roster.spelled_out(group["neurons"])}
        for group in circuit.get("fixed", [])
    ]
    if isinstance(circuit["neurons"], list | tuple):
        listed = roster.spelled_out(circuit["neurons"])
        if len(listed) < 3:
            raise InputError(f"circuit.neurons needs at least 3 neurons, but has {listing(listed)}")
        circuit["neurons"] = listed
    return circuit


def listed_circuit(
    connectome: Connectome, settings: Settings, neurons: NeuronTable | None = None
) -> Circuit:
    """Cut the circuit that the settings list from the chemical wiring."""
    circuit = _circuit_by_neuron(connectome.names, neurons, settings)
    return Circuit.described(connectome.chemical, circuit)


def admit(
    cohort: Cohort,
    connectome: Connectome,
    settings: Settings,
    notes: Notes,
    needs_synapse: bool = True,
    neurons: NeuronTable | None = None,
) -> tuple[Cohort, Circuit]:
    """Cut the cohort's circuit from the wiring, and keep the usable traces of its neurons.

    A repair needs a synapse within the circuit, and the prediction does not.
    """
    min_overlap = settings.synchrony.min_overlap
    widths = los_widths(settings)
    circuit = _circuit_by_neuron(connectome.names, neurons, settings)
    with notes._summed():
        return admit_cohort(
            cohort, connectome.chemical, circuit, min_overlap, widths, notes, needs_synapse
        )


def admit_unwired(
    cohort: Cohort, settings: Settings, notes: Notes, table: NeuronTable | None = None
) -> Cohort:
    """Keep the usable traces of the neurons that `circuit.neurons` picks, where there is no wiring."""
    min_overlap = settings.synchrony.min_overlap
    cohort = usable_cohort(cohort, min_overlap, [], notes)
    rule = settings.circuit["neurons"]
    if rule == "recorded":
        neurons = recorded_neurons(cohort, None, min_overlap)
    elif isinstance(rule, dict):
        neurons = recorded_neurons(cohort, rule["recorded_in"], min_overlap)
    else:
        roster = _roster(cohort.names, table)
        listed = cohort.names if rule == "all" else roster.spelled_out(rule)
        neurons = [name for name in cohort.names if name in listed]
        if lacking := [name for name in listed if name not in neurons]:
            reason = f"no usable trace has this name{roster.hint(lacking[0])}"
            notes.add("circuit.neurons", listing(lacking), "left out", reason)
    if len(neurons) < 3:
        raise InputError("clusters need at least three neurons that most animals have")
    if is_recorded(rule) and (rare := [name for name in cohort.names if name not in neurons]):
        reason = "too few of the animals have a usable trace; circuit.neurons chooses them"
        notes.add(cohort.name, rare, "dropped", reason)
    return cohort.keeping(neurons).sorted()
