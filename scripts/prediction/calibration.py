from wormsym.core.circuit import Circuit
from wormsym.core.network import Connectome
from wormsym.inference.prediction.result import Prediction
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.inference import prediction_calibration
from wormsym.workflow.job import current_job

with current_job() as job:
    table = prediction_calibration(
        job.load("quick", Prediction),
        job.load("circuit", Circuit),
        job.load("connectome", Connectome),
        read_neuron_table(job.input.neurons),
        job.settings,
    )
    job.write_table(job.output.table, table)
