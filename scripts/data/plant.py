from wormsym import store
from wormsym.arrays import stream
from wormsym.circuit import Circuit
from wormsym.network import Connectome
from wormsym.repair.planting import plant_fibers
from wormsym.synchrony.simulate import Imaging, simulate_cohort
from wormsym.tables import partition_table
from wormsym.workflow.job import current_job

with current_job() as job:
    wiring = store.load(job.input.connectome, Connectome).chemical
    truth = plant_fibers(Circuit.described(wiring, job.params.circuit), job.params.fibers)
    imaging, rng = Imaging(**job.params.imaging), stream(job.params.seed, "planted")
    job.save(
        job.output.cohort, simulate_cohort("planted", truth.network, truth.fibers, imaging, rng)
    )
    job.save(job.output.truth, truth)
    job.write_table(job.output.fibers, partition_table({"fiber": truth.fibers}))
