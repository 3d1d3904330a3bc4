from wormsym._support.notes import Notes
from wormsym.core.network import Connectome
from wormsym.core.parameters import ExperimentSettings
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.networks.reading import read_connectome
from wormsym.steps._experiments import SecondWiring, experiment, subject
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = read_neuron_table(job.input.neurons)
    result = experiment(
        subject(job.load("connectome", Connectome), neurons, job.settings),
        ExperimentSettings(**job.params.experiment),
        SecondWiring(job.params.second, read_connectome(job.input.second), neurons),
        job.settings,
        Notes(),
    )
    job.save(job.output.experiment, result)
    for name, table in result.tables().items():
        job.write_table(job.output[name], table)
