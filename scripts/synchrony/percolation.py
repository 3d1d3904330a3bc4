from wormsym._support.notes import Notes
from wormsym.core.circuit import Circuit
from wormsym.steps.synchrony import functional_networks
from wormsym.synchrony.matrices import MeanSynchrony
from wormsym.workflow.job import current_job

with current_job() as job:
    circuit = job.load("circuit", Circuit)
    networks = functional_networks(job.load("mean", MeanSynchrony), circuit.free, Notes())
    table = {
        "metric": networks.metrics,
        "threshold": networks.thresholds,
        "edges": networks.edge_counts(),
    }
    job.save(job.output.networks, networks)
    job.write_table(job.output.table, table)
