from wormsym import store
from wormsym.circuit import Circuit
from wormsym.network import Connectome
from wormsym.readers.colorings import read_edges
from wormsym.readers.neurons import read_neuron_table
from wormsym.repair.setup import RepairSetup
from wormsym.workflow.job import current_job

with current_job() as job:
    circuit = store.load(job.input.circuit, Circuit)
    wiring = store.load(job.input.connectome, Connectome).chemical
    if job.params.get("sources"):
        circuit = circuit.supplied_by(wiring, read_neuron_table(job.input.neurons))
    known = {*wiring.names, *circuit.collapsed.names}
    prohibited, protected = (
        tuple(sorted(edge for path in paths for edge in read_edges(path, known)))
        for paths in (job.input.prohibited, job.input.protected)
    )
    job.save(job.output.setup, RepairSetup(circuit, prohibited, protected, **job.params.rules))
