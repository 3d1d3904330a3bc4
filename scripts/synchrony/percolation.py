from wormsym import store
from wormsym.circuit import Circuit
from wormsym.synchrony.matrices import MeanSynchrony
from wormsym.synchrony.percolation import percolate
from wormsym.workflow.job import current_job

with current_job() as job:
    free = store.load(job.input.circuit, Circuit).free
    networks = percolate(store.load(job.input.mean, MeanSynchrony).paired(free))
    table = {
        "metric": networks.metrics,
        "threshold": networks.thresholds,
        "edges": networks.edge_counts(),
    }
    job.save(job.output.networks, networks)
    job.write_table(job.output.table, table)
