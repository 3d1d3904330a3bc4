from wormsym.core.network import Connectome
from wormsym.core.partition import Partition
from wormsym.io.networks.reading import read_network
from wormsym.steps.near_fibers import checked
from wormsym.workflow.job import current_job

with current_job() as job:
    network = job.load("connectome", Connectome).combined()
    settings = job.settings
    checks = checked(network, read_network(job.input.second), settings.symmetry.near, settings.seed)
    job.save(job.output.checks, checks)
    job.save(job.output.partition, Partition(checks.fibers.names, checks.fibers.labels))
    for path, table in zip(job.output.tables, checks.tables().values(), strict=True):
        job.write_table(path, table)
