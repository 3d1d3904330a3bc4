"""The inputs that the prediction's rules have in common."""

from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.prediction import Structure
from wormsym.steps.relations import read_relations
from wormsym.workflow.job import Job


def job_structure(job: Job) -> Structure:
    neurons = read_neuron_table(job.input.neurons)
    files = dict(zip(job.params.relations, job.input.relations, strict=True))
    return Structure(
        job.load("connectome", Connectome), neurons, read_relations(files, neurons, job.settings)
    )
