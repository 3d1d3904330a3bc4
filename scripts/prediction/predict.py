from wormsym.core.circuit import Circuit
from wormsym.core.recording import Cohort
from wormsym.steps.prediction import predict
from wormsym.workflow.job import current_job
from wormsym.workflow.structure import job_structure

with current_job() as job:
    neurons = job.load("circuit", Circuit)._predicted
    result = predict(job.load("cohort", Cohort), neurons, job_structure(job), job.settings)
    job.save(job.output.result, result)
    job.write_table(job.output.neurons, result.neurons)
    job.write_table(job.output.defiant, result.defiant)
    job.write_table(job.output.unrecorded, result.unrecorded)
    job.write_table(job.output.checks, result.checks)
