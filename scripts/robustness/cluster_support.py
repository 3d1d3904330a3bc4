from wormsym.core.recording import Cohort
from wormsym.io import store
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.steps.robustness import support_of_clusters
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.workflow.job import current_job

with current_job() as job:
    support = support_of_clusters(
        job.load("cohort", Cohort),
        store.load(job.input.animals, AnimalSynchrony, stacks=True),
        job.load("setup", RepairSetup),
        job.load("best", BestRepair),
        job.settings,
    )
    job.save(job.output.support, support)
    job.write_table(job.output.pairs, support.pairs)
    job.write_table(job.output.wins, support.wins)
    job.write_table(job.output.runs, support.runs)
    job.write_table(job.output.qualifying, support.qualifying())
