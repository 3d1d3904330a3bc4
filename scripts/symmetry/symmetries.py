from wormsym import store
from wormsym.locomotion import Locomotion, edit_counts
from wormsym.network import Connectome
from wormsym.readers.networks import read_network
from wormsym.repair.locomotion import described_network
from wormsym.symmetry.analysis import analyse_all
from wormsym.workflow.job import current_job

with current_job() as job:
    locomotion = [store.load(path, Locomotion) for path in job.input.locomotion]
    connectome = store.load(job.input.connectome, Connectome)
    described = tuple(
        described_network(connectome, item["name"], read_network(path), item.get("add", []))
        for item, path in zip(job.params.described, job.input.described, strict=False)
    )
    symmetries = analyse_all(
        connectome, [*locomotion, Locomotion(described)], **job.params.symmetry
    )
    job.save(job.output.symmetries, symmetries)
    for name, table in symmetries.tables().items():
        job.write_table(job.output[name], table)
    job.write_table(job.output.edits, edit_counts(locomotion))
