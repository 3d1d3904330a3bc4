from dataclasses import replace

from wormsym.workflow.downloads import RemoteFile, fetch
from wormsym.workflow.job import current_job
from wormsym.workflow.receipts import study_folder

with current_job() as job:
    file = RemoteFile(**job.params.file)
    fetch(replace(file, cache=str(study_folder() / file.cache)), job.output[0])
