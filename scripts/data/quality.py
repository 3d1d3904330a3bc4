from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.core.network import Connectome
from wormsym.core.recording import Cohort
from wormsym.io import store
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.annotations.records import SIMULATED_COHORT
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_cohort
from wormsym.io.tables import edge_table
from wormsym.steps.data import admit
from wormsym.workflow.job import current_job

with current_job() as job:
    notes = Notes()
    connectome = job.load("connectome", Connectome)
    if job.wildcards.cohort == SIMULATED_COHORT:
        cohort = store.load(job.input.files[0], Cohort)
    else:
        label_files = iter(job.input.labels)
        files = []
        for path, entry in zip(job.input.files, job.params.entries, strict=True):
            labels = {"names": next(label_files)} if entry["labels"] else {}
            files.append((path, ReadOptions(**entry["options"] | labels), entry["animal"]))
        simulated = job.origin == "simulated"
        cohort = read_cohort(job.wildcards.cohort, files, notes, simulated, connectome.names)
        if cohort.simulated and not simulated:
            raise InputError(
                f"the recordings of cohort {cohort.name} are simulated runs. "
                "Give them `yes` in the column `simulated` of the table of recordings."
            )
    neurons = read_neuron_table(job.input.neurons)
    cohort, circuit = admit(
        cohort, connectome, job.settings, notes, job.params.needs_synapse, neurons
    )
    job.save(job.output.cohort, cohort)
    job.save(job.output.circuit, circuit)
    job.write_table(job.output.edges, edge_table(circuit.uncollapsed))
    job.write_table(job.output.quality, notes.table())
