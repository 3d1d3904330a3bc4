from wormsym import store
from wormsym.network import Connectome
from wormsym.readers.neurons import read_neuron_table
from wormsym.repair.planting import plant_fibers
from wormsym.repair.setup import RepairSetup
from wormsym.robustness.anatomy import Anatomy
from wormsym.robustness.baselines import Rivals
from wormsym.robustness.calibration import Bench, calibrate
from wormsym.robustness.pairwise import PairDesign
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.simulate import Imaging
from wormsym.workflow.job import current_job

with current_job() as job:
    params, given = job.params, job.params.calibration
    setup, consensus = (
        store.load(job.input.setup, RepairSetup),
        store.load(job.input.consensus, Consensus),
    )
    neurons = read_neuron_table(job.input.neurons).of(consensus.names)
    bench = Bench(
        PairDesign(
            store.load(job.input.connectome, Connectome), Anatomy.of(neurons), params.pieces
        ),
        Rivals(setup, params.connectomes[:1], params.constraint, consensus.names),
        neurons,
        [cut.count for cut in consensus.cuts],
        given["permutations"],
    )
    table = calibrate(
        bench,
        plant_fibers(setup.circuit, max(2, len(consensus.names) // given["fiber_size"])),
        Imaging(**given["imaging"]),
        given["null_trials"],
        given["noise"],
        given["animals"],
        given["repeats"],
        params.seed,
    )
    job.save(job.output.result, table)
    job.write_table(job.output.table, table)
