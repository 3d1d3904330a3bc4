from wormsym import store
from wormsym.circuit import Circuit
from wormsym.network import Connectome
from wormsym.notes import Notes
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import read_cohort
from wormsym.readers.records import SIMULATED_COHORT
from wormsym.recording import Cohort
from wormsym.synchrony.quality import screen_cohort
from wormsym.workflow.job import current_job

with current_job() as job:
    notes = Notes()
    if job.wildcards.cohort == SIMULATED_COHORT:
        cohort = store.load(job.input.files[0], Cohort)
    else:
        files = [
            (path, ReadOptions(**entry["options"]), entry["animal"])
            for path, entry in zip(job.input.files, job.params.entries, strict=True)
        ]
        cohort = read_cohort(job.wildcards.cohort, files, notes, job.origin == "simulated")
    circuit = store.load(job.input.circuit, Circuit)
    wired = store.load(job.input.connectome, Connectome).names
    cohort = screen_cohort(cohort, circuit, wired, job.params.min_overlap, job.params.widths, notes)
    job.save(job.output.cohort, cohort)
    job.write_table(job.output.quality, notes.table())
