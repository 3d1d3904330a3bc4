from wormsym.core.network import Connectome
from wormsym.core.partition import Partition
from wormsym.steps.near_fibers import checked
from wormsym.workflow._columns import without_unknown
from wormsym.workflow._second import second_wiring
from wormsym.workflow.job import current_job

with current_job() as job:
    network = job.load("connectome", Connectome).combined()
    settings = job.settings
    other = second_wiring(job, network.names)
    second = other.combined() if other else None
    checks = checked(network, second, settings.symmetry.near, settings.seed)
    job.save(job.output.checks, checks)
    job.save(job.output.partition, Partition(checks.fibers.names, checks.fibers.labels))
    for path, table in zip(job.output.tables, checks.tables().values(), strict=True):
        job.write_table(path, table if second else without_unknown(table, "agreement"))
