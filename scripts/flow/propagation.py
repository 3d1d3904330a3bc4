from wormsym._support.notes import Notes
from wormsym.core.network import Network
from wormsym.steps import flow
from wormsym.workflow.job import current_job

with current_job() as job:
    propagation = flow.propagation(job.load("network", Network), job.settings, Notes())
    job.save(job.output.propagation, propagation)
    job.write_table(job.output.responses, propagation.responses)
