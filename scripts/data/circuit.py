from wormsym import store
from wormsym.circuit import Circuit
from wormsym.network import Connectome
from wormsym.tables import edge_table
from wormsym.workflow.job import current_job

with current_job() as job:
    wiring = store.load(job.input.connectome, Connectome).chemical
    circuit = Circuit.described(wiring, job.params.circuit)
    job.save(job.output.circuit, circuit)
    job.write_table(job.output.uncollapsed, edge_table(circuit.uncollapsed))
    job.write_table(job.output.collapsed, edge_table(circuit.collapsed))
