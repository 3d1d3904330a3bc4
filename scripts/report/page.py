from pathlib import Path

import pandas as pd

from wormsym.files import write_text
from wormsym.report.findings import findings
from wormsym.report.page import render
from wormsym.report.results import Results
from wormsym.workflow.job import current_job, logger

with current_job() as job:
    results = Results(Path(job.output.page).parent, job.input.files)
    claims = pd.read_csv(job.input.claims, sep="\t", dtype=str, keep_default_na=False)
    summary = findings(results, claims, job.params.max_p)
    write_text(
        job.output.page, render(results, summary, job.params.skipped, claims, job.input.captions)
    )
    logger.info("the report is %s", job.output.page)
