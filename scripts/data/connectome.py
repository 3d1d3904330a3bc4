from wormsym.io.networks.reading import read_connectome
from wormsym.io.options import ReadOptions
from wormsym.steps.data import wiring_summary
from wormsym.workflow.job import current_job

with current_job() as job:
    connectome = read_connectome(job.input.wiring, ReadOptions(**job.params.reading))
    job.save(job.output.connectome, connectome)
    job.write_table(job.output.summary, wiring_summary(connectome))
