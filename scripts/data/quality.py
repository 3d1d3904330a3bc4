from wormsym import store
from wormsym.network import Connectome
from wormsym.notes import Notes
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import read_cohort
from wormsym.readers.records import SIMULATED_COHORT
from wormsym.recording import Cohort
from wormsym.synchrony.quality import admit_cohort
from wormsym.tables import edge_table
from wormsym.workflow.job import current_job

with current_job() as job:
    notes, params = Notes(), job.params
    wiring = store.load(job.input.connectome, Connectome).chemical
    if job.wildcards.cohort == SIMULATED_COHORT:
        cohort = store.load(job.input.files[0], Cohort)
    else:
        labels = iter(job.input.labels)
        files = [
            (
                path,
                ReadOptions(
                    **entry["options"] | ({"names": next(labels)} if entry["labels"] else {})
                ),
                entry["animal"],
            )
            for path, entry in zip(job.input.files, params.entries, strict=True)
        ]
        cohort = read_cohort(
            job.wildcards.cohort, files, notes, job.origin == "simulated", wiring.names
        )
    cohort, circuit = admit_cohort(
        cohort, wiring, params.circuit, params.min_overlap, params.widths, notes
    )
    job.save(job.output.cohort, cohort)
    job.save(job.output.circuit, circuit)
    job.write_table(job.output.edges, edge_table(circuit.uncollapsed))
    job.write_table(job.output.quality, notes.table())
