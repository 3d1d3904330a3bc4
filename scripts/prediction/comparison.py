from wormsym.inference.prediction.result import Prediction
from wormsym.io import store
from wormsym.steps.prediction import compare_cohorts
from wormsym.workflow.job import current_job
from wormsym.workflow.structure import job_structure

with current_job() as job:
    files = zip(job.params.cohorts, job.input.predictions, strict=True)
    predictions = {cohort: store.load(path, Prediction) for cohort, path in files}
    tables = compare_cohorts(predictions, job.params.simulated, job_structure(job), job.settings)
    for name, table in tables.items():
        job.write_table(job.output[name], table)
