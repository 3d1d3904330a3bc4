from wormsym import store
from wormsym.locomotion import Locomotion
from wormsym.network import Connectome
from wormsym.readers.networks import read_network
from wormsym.repair.locomotion import published_network
from wormsym.workflow.job import current_job

with current_job() as job:
    connectome = store.load(job.input.connectome, Connectome)
    networks = (
        published_network(connectome, item["name"], item["kind"], read_network(path))
        for item, path in zip(job.params.networks, job.input.files, strict=True)
    )
    job.save(job.output.networks, Locomotion(tuple(networks)))
