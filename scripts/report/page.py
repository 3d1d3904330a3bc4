import json
from pathlib import Path

import pandas as pd

from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.files import write_text
from wormsym.io.networks.reading import read_connectome
from wormsym.report.answers import answers, stage_findings
from wormsym.report.explorers import flow_data, repair_data
from wormsym.report.methods import methods
from wormsym.report.neurons import explored_neurons
from wormsym.report.page import Extras, render
from wormsym.report.results import Results
from wormsym.workflow.job import current_job, logger

with current_job() as job:
    results = Results(
        Path(job.output.page).parent, [*job.input.files, *job.input.explored, job.input.settings]
    )
    claims = pd.read_csv(job.input.claims, sep="\t", dtype=str, keep_default_na=False)
    names = [cohort_entry["name"] for cohort_entry in job.params.cohorts]
    repairs = [
        repair_data(
            results,
            cohort_entry["name"],
            cohort_entry["metric"],
            Path(cohort_entry["second"]).stem,
            read_connectome(path).chemical,
        )
        for cohort_entry, path in zip(job.params.cohorts, job.input.second, strict=True)
        if f"repair/{cohort_entry['name']}/best.h5" in results.files
    ]
    record = json.loads(Path(job.input.provenance).read_bytes())
    cards = answers(results, names)
    table = read_neuron_table(job.input.neurons)
    extras = Extras(
        names,
        cards,
        stage_findings(results, names, job.params.max_p),
        methods(record, results),
        {
            "repairs": repairs,
            "flow": flow_data(results),
            "neurons": explored_neurons(results, cards, job.params.own_cohorts, table),
        },
        job.params.own_cohorts,
    )
    write_text(
        job.output.page, render(results, [], job.params.skipped, claims, job.input.captions, extras)
    )
    write_text(job.output.methods, extras.methods + "\n")
    logger.info("the report is %s", job.output.page)
