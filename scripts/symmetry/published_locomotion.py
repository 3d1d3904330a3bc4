from wormsym.core.network import Connectome
from wormsym.io.networks.reading import read_network
from wormsym.steps.symmetry import published_locomotion
from wormsym.workflow.job import current_job

with current_job() as job:
    published = list(zip(job.params.networks, map(read_network, job.input.files), strict=True))
    locomotion = published_locomotion(job.load("connectome", Connectome), published)
    job.save(job.output.networks, locomotion)
