from wormsym.core.partition import Partition
from wormsym.inference.prediction.kernels import WiringKernels
from wormsym.inference.prediction.result import Prediction
from wormsym.io.networks.reading import _read_further
from wormsym.settings import relation_label
from wormsym.steps.further_prediction import predict_further
from wormsym.workflow.job import current_job
from wormsym.workflow.structure import job_structure

with current_job() as job:
    result = predict_further(
        job.load("quick", Prediction),
        None,
        job_structure(job),
        {relation_label(path): _read_further(path) for path in job.input.wirings},
        job.load("kernels", WiringKernels),
        job.load("near", Partition),
        job.settings,
    )
    job.save(job.output.result, result)
    job.write_table(job.output.models, result.models)
    job.write_table(job.output.near, result.near_fibers)
