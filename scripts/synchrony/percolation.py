from wormsym import store
from wormsym.circuit import Circuit
from wormsym.notes import Notes
from wormsym.synchrony.matrices import MeanSynchrony
from wormsym.synchrony.percolation import percolate
from wormsym.workflow.job import current_job

with current_job() as job:
    free = store.load(job.input.circuit, Circuit).free
    mean = store.load(job.input.mean, MeanSynchrony)
    networks = percolate(mean.paired(free))
    for name in sorted(set(free) & set(mean.names) - set(networks.names)):
        Notes().add(
            job.wildcards.cohort, name, "own color", "never recorded with another free neuron"
        )
    table = {
        "metric": networks.metrics,
        "threshold": networks.thresholds,
        "edges": networks.edge_counts(),
    }
    job.save(job.output.networks, networks)
    job.write_table(job.output.table, table)
