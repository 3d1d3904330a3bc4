import json

from wormsym.io.files import write_text
from wormsym.workflow.job import current_job
from wormsym.workflow.provenance import provenance

with current_job() as job:
    record = provenance(job.params.config, job.input.files, job.params.skipped)
    record["cohorts"] = job.params.cohorts
    write_text(
        job.output.record, json.dumps(record, indent=2, ensure_ascii=False, default=str) + "\n"
    )
    job.write_table(job.output.settings, job.params.table)
