from wormsym import store
from wormsym.circuit import Circuit
from wormsym.network import Connectome
from wormsym.readers.networks import read_connectome
from wormsym.readers.neurons import read_neuron_table
from wormsym.recording import Cohort
from wormsym.robustness.pairwise import behaviour_synchrony, pairwise_tests
from wormsym.synchrony.metrics import scaled_metrics
from wormsym.synchrony.preprocess import Preprocessing, preprocess_cohort
from wormsym.workflow.job import current_job

with current_job() as job:
    params, given = job.params, job.params.pairwise
    cohort = store.load(job.input.cohort, Cohort)
    synchrony = behaviour_synchrony(
        preprocess_cohort(cohort, Preprocessing(**params.preprocessing)),
        store.load(job.input.circuit, Circuit).free,
        scaled_metrics(given["metrics"], params.widths, cohort),
        given["state_names"],
        params.min_overlap,
    )
    wirings = store.load(job.input.connectome, Connectome), read_connectome(job.input.other)
    result = pairwise_tests(
        synchrony,
        dict(zip(params.wirings, wirings, strict=False)),
        read_neuron_table(job.input.neurons),
        given["permutations"],
        given["distance_pieces"],
        params.seed,
    )
    job.save(job.output.result, result)
    job.write_table(job.output.tests, result.tests)
    job.write_table(job.output.animals, result.animals)
