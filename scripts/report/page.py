import json
from pathlib import Path

import pandas as pd

from wormsym.files import write_text
from wormsym.readers.networks import read_connectome
from wormsym.report.answers import answers, stage_findings
from wormsym.report.explorers import flow_data, repair_data
from wormsym.report.methods import methods
from wormsym.report.page import Extras, render
from wormsym.report.results import Results
from wormsym.workflow.job import current_job, logger

with current_job() as job:
    results = Results(Path(job.output.page).parent, [*job.input.files, *job.input.explored])
    claims = pd.read_csv(job.input.claims, sep="\t", dtype=str, keep_default_na=False)
    names = [own["name"] for own in job.params.cohorts]
    repairs = [
        repair_data(
            results,
            own["name"],
            own["metric"],
            Path(own["second"]).stem,
            read_connectome(path).chemical,
        )
        for own, path in zip(job.params.cohorts, job.input.second, strict=True)
        if f"repair/{own['name']}/best.h5" in results.files
    ]
    record = json.loads(Path(job.input.provenance).read_bytes())
    extras = Extras(
        names,
        answers(results, names),
        stage_findings(results, names, job.params.max_p),
        methods(record, results),
        {"repairs": repairs, "flow": flow_data(results)},
    )
    write_text(
        job.output.page, render(results, [], job.params.skipped, claims, job.input.captions, extras)
    )
    logger.info("the report is %s", job.output.page)
