from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.tables import edge_table
from wormsym.steps.data import listed_circuit
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = read_neuron_table(job.input.neurons)
    circuit = listed_circuit(job.load("connectome", Connectome), job.settings, neurons)
    job.save(job.output.circuit, circuit)
    job.write_table(job.output.uncollapsed, edge_table(circuit.uncollapsed))
    job.write_table(job.output.collapsed, edge_table(circuit.collapsed))
