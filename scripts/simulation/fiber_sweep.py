from wormsym.core.parameters import _SweepSettings
from wormsym.io.annotations.colorings import read_coloring
from wormsym.io.tables import partition_table
from wormsym.steps._experiments import subject
from wormsym.steps._simulations import sweep
from wormsym.workflow._subject import wiring_and_neurons
from wormsym.workflow.job import current_job

with current_job() as job:
    swept = subject(*wiring_and_neurons(job), job.settings)
    coloring = None
    if job.input.coloring:
        coloring = read_coloring(job.input.coloring[0], swept.names, partial=True)
    result = sweep(swept, _SweepSettings(**job.params.sweep), job.settings, coloring)
    job.save(job.output.sweep, result)
    job.write_table(job.output.table, result.table)
    job.write_table(job.output.fibers, partition_table({"fiber": result.fibers}))
    job.write_table(job.output.synchrony, result.by_fiber)
    job.write_table(job.output.findings, {"statement": result.findings})
