import json
from pathlib import Path

import pandas as pd

from wormsym.core._same_map import is_same_map
from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.files import write_text
from wormsym.io.networks.reading import _read_further
from wormsym.report._caveats import caveats
from wormsym.report.answers import answers, stage_findings
from wormsym.report.explorers import flow_data, repair_data
from wormsym.report.methods import methods
from wormsym.report.neurons import explored_neurons
from wormsym.report.page import Extras, render
from wormsym.report.results import Results
from wormsym.steps._worm import is_worm_wiring
from wormsym.workflow.job import current_job, logger

with current_job() as job:
    results = Results(
        Path(job.output.page).parent, [*job.input.files, *job.input.explored, job.input.settings]
    )
    claims = pd.DataFrame()
    if job.input.claims:
        claims = pd.read_csv(job.input.claims[0], sep="\t", dtype=str, keep_default_na=False)
    wiring = job.load("connectome", Connectome)
    is_worm = is_worm_wiring(wiring.names)
    names = [cohort_entry["name"] for cohort_entry in job.params.cohorts]
    with_second = [cohort for cohort in job.params.cohorts if cohort["second"]]
    second_names = {}
    second_synapses = {}
    for cohort, path in zip(with_second, job.input.second, strict=True):
        if is_worm or not cohort["second_needs_worm"]:
            other = _read_further(path, undirected=job.params.undirected)
            if not is_same_map(wiring.combined(), other.combined()):
                second_names[cohort["name"]] = cohort["second"]
                second_synapses[cohort["name"]] = other.chemical
    table = read_neuron_table(job.input.neurons)
    repairs = []
    for cohort in job.params.cohorts:
        name = cohort["name"]
        if f"repair/{name}/best.h5" in results.files:
            second = second_synapses.get(name)
            label = Path(cohort["second"]).stem
            repairs.append(repair_data(results, name, cohort["metric"], label, second, table))
    record = json.loads(Path(job.input.provenance).read_bytes())
    cards = answers(results, names)
    extras = Extras(
        names,
        cards,
        stage_findings(results, names, job.params.max_p),
        methods(record, results, is_worm),
        {
            "repairs": repairs,
            "flow": flow_data(results),
            "neurons": explored_neurons(results, cards, job.params.own_cohorts, table),
        },
        job.params.own_cohorts,
        caveats(record["config"]["connectome"], second_names),
        is_worm,
    )
    write_text(
        job.output.page, render(results, [], job.params.skipped, claims, job.input.captions, extras)
    )
    write_text(job.output.methods, extras.methods + "\n")
    logger.info("the report is %s", job.output.page)
