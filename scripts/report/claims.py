from pathlib import Path

import pandas as pd

from wormsym.report.claims import ledger
from wormsym.report.results import Results
from wormsym.workflow.job import current_job

with current_job() as job:
    claims = pd.read_csv(job.input.claims, sep="\t", dtype=str, keep_default_na=False)
    results = Results(Path(job.output.ledger).parent, [*job.input.tables, job.input.connectome])
    job.write_table(
        job.output.ledger,
        ledger(claims, results.table, **job.params.wiring, stages=job.params.stages),
    )
