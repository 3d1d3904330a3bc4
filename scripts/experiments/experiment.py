from wormsym._experiments.checks import Checker
from wormsym._support.notes import Notes
from wormsym.core.parameters import _ExperimentSettings
from wormsym.steps._experiments import experiment, subject
from wormsym.workflow._columns import without_unknown
from wormsym.workflow._second import second_wiring
from wormsym.workflow._subject import wiring_and_neurons
from wormsym.workflow.job import current_job

with current_job() as job:
    settings = job.settings
    wiring, neurons = wiring_and_neurons(job)
    tested = subject(wiring, neurons, settings)
    second = second_wiring(job, wiring.names)
    checker = Checker(
        tested, second, job.params.second, neurons, settings.scan_checks, settings.seed
    )
    result = experiment(tested, _ExperimentSettings(**job.params.experiment), checker, Notes())
    job.save(job.output.experiment, result)
    for name, table in result.tables().items():
        job.write_table(
            job.output[name], table if second else without_unknown(table, "rank_second")
        )
