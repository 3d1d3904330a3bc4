"""The study's wiring with its neurons, for a job that experiments on it."""

from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps._experiments import note_coverage
from wormsym.workflow.job import Job


def wiring_and_neurons(job: Job) -> tuple[Connectome, NeuronTable]:
    wiring = job.load("connectome", Connectome)
    neurons = read_neuron_table(job.input.neurons)
    if job.params.has_own_neurons:
        note_coverage(neurons, wiring, job.input.neurons, Notes())
    return wiring, neurons
