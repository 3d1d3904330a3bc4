from wormsym.workflow.downloads import RemoteFile, fetch
from wormsym.workflow.job import current_job

with current_job() as job:
    fetch(RemoteFile(**job.params.file), job.output[0])
