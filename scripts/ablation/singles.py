from wormsym.flow.ablation import Ablations
from wormsym.flow.outliers import analyse_singles
from wormsym.flow.stability import Communities
from wormsym.io import store
from wormsym.workflow.job import current_job

with current_job() as job:
    ablations = Ablations.join([store.load(path, Ablations) for path in job.input.chunks])
    singles = analyse_singles(ablations, job.load("communities", Communities))
    job.save(job.output.singles, singles)
    job.write_table(job.output.table, singles.table)
