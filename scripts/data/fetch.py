from wormsym.workflow.downloads import RemoteFile
from wormsym.workflow.job import current_job
from wormsym.workflow.downloads import fetch

with current_job() as job:
    fetch(RemoteFile(**job.params.file), job.output[0])
