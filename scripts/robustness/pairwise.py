from wormsym.core.circuit import Circuit
from wormsym.core.network import Connectome
from wormsym.core.recording import Cohort
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.inference import pairwise
from wormsym.steps.synchrony import synchrony_by_behaviour
from wormsym.workflow._second import second_wiring
from wormsym.workflow.job import current_job

with current_job() as job:
    circuit = job.load("circuit", Circuit)
    connectome = job.load("connectome", Connectome)
    result = pairwise(
        synchrony_by_behaviour(job.load("cohort", Cohort), circuit.free, job.settings),
        connectome,
        second_wiring(job, connectome.names),
        read_neuron_table(job.input.neurons),
        job.settings,
    )
    job.save(job.output.result, result)
    job.write_table(job.output.tests, result.tests)
    job.write_table(job.output.animals, result.animals)
