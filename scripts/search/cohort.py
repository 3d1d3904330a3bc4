from wormsym.io import store
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.steps.robustness import coloring_search
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.workflow.job import current_job

with current_job() as job:
    search = coloring_search(
        job.load("setup", RepairSetup),
        job.load("best", BestRepair),
        store.load(job.input.animals, AnimalSynchrony, stacks=True),
        read_neuron_table(job.input.neurons),
        job.settings,
    )
    job.save(job.output.search, search)
    for name in ("curve", "frontier", "held_out", "pairs"):
        job.write_table(job.output[name], getattr(search, name))
