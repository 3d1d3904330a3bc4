from wormsym.core.circuit import Circuit
from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.repair import repair_setup
from wormsym.workflow.job import current_job

with current_job() as job:
    setup = repair_setup(
        job.load("circuit", Circuit),
        job.load("connectome", Connectome),
        read_neuron_table(job.input.neurons) if job.input.get("neurons") else None,
        job.input.prohibited,
        job.input.protected,
        job.settings,
    )
    job.save(job.output.setup, setup)
