from wormsym import store
from wormsym.circuit import Circuit
from wormsym.network import Connectome
from wormsym.readers.neurons import read_neuron_table
from wormsym.readers.rules import read_setup
from wormsym.workflow.job import current_job

with current_job() as job:
    circuit = store.load(job.input.circuit, Circuit)
    wiring = store.load(job.input.connectome, Connectome).chemical
    if job.params.get("sources"):
        circuit = circuit.supplied_by(wiring, read_neuron_table(job.input.neurons))
    edges = job.input.prohibited, job.input.protected
    job.save(job.output.setup, read_setup(circuit, wiring, *edges, **job.params.rules))
