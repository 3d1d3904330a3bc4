from wormsym._support import limits
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.workflow.job import current_job

with current_job() as job:
    network = read_network(job.input.wiring, ReadOptions(**job.params.reading))
    limits.check(
        len(network), limits.DENSE_NEURONS, f"{job.input.wiring}: neurons in a flow analysis"
    )
    job.save(job.output.network, network)
