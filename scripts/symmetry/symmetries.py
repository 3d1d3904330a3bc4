from wormsym import store
from wormsym.locomotion import Locomotion, edit_counts
from wormsym.network import Connectome
from wormsym.symmetry.analysis import analyse_all
from wormsym.workflow.job import current_job

with current_job() as job:
    locomotion = [store.load(path, Locomotion) for path in job.input.locomotion]
    symmetries = analyse_all(
        store.load(job.input.connectome, Connectome), locomotion, **job.params.symmetry
    )
    job.save(job.output.symmetries, symmetries)
    for name, table in symmetries.tables().items():
        job.write_table(job.output[name], table)
    job.write_table(job.output.edits, edit_counts(locomotion))
