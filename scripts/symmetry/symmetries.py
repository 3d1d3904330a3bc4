from wormsym.core.locomotion import Locomotion, edit_counts
from wormsym.core.network import Connectome
from wormsym.io import store
from wormsym.io.networks.reading import read_network
from wormsym.steps import symmetry
from wormsym.workflow.job import current_job

with current_job() as job:
    connectome = job.load("connectome", Connectome)
    sources = [store.load(path, Locomotion) for path in job.input.locomotion]
    networks = map(read_network, job.input.described)
    described = list(zip(job.params.described, networks, strict=False))
    symmetries = symmetry.symmetries(connectome, sources, described, job.settings)
    job.save(job.output.symmetries, symmetries)
    for name, table in symmetries.tables().items():
        job.write_table(job.output[name], table)
    job.write_table(job.output.edits, edit_counts(sources))
