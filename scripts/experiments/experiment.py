from wormsym._experiments.checks import Checker
from wormsym._support.notes import Notes
from wormsym.core.network import Connectome
from wormsym.core.parameters import _ExperimentSettings
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.networks.reading import read_connectome
from wormsym.steps._experiments import experiment, note_coverage, subject
from wormsym.workflow._columns import without_unknown
from wormsym.workflow._second import second_file
from wormsym.workflow.job import current_job

with current_job() as job:
    settings = job.settings
    wiring = job.load("connectome", Connectome)
    neurons = read_neuron_table(job.input.neurons)
    if job.params.has_own_neurons:
        note_coverage(neurons, wiring, job.input.neurons, Notes())
    tested = subject(wiring, neurons, settings)
    file = second_file(job, wiring.names)
    second = read_connectome(file) if file else None
    checker = Checker(
        tested, second, job.params.second, neurons, settings.scan_checks, settings.seed
    )
    result = experiment(tested, _ExperimentSettings(**job.params.experiment), checker, Notes())
    job.save(job.output.experiment, result)
    for name, table in result.tables().items():
        job.write_table(
            job.output[name], table if second else without_unknown(table, "rank_second")
        )
