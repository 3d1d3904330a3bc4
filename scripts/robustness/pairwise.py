from wormsym.core.circuit import Circuit
from wormsym.core.network import Connectome
from wormsym.core.recording import Cohort
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.networks.reading import read_connectome
from wormsym.steps.inference import pairwise
from wormsym.steps.synchrony import synchrony_by_behaviour
from wormsym.workflow._second import second_file
from wormsym.workflow.job import current_job

with current_job() as job:
    circuit = job.load("circuit", Circuit)
    connectome = job.load("connectome", Connectome)
    file = second_file(job, connectome.names)
    result = pairwise(
        synchrony_by_behaviour(job.load("cohort", Cohort), circuit.free, job.settings),
        connectome,
        read_connectome(file) if file else None,
        read_neuron_table(job.input.neurons),
        job.settings,
    )
    job.save(job.output.result, result)
    job.write_table(job.output.tests, result.tests)
    job.write_table(job.output.animals, result.animals)
