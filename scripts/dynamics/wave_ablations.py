from wormsym.core.circuit import NeuronTable
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.dynamics.neuron.model import Model
from wormsym.steps import dynamics
from wormsym.workflow.job import current_job

with current_job() as job:
    model = job.load("model", Model)
    neurons = job.load("neurons", NeuronTable)
    scan = dynamics.wave_ablations(model, neurons, job.load("touch", TouchResponse), job.settings)
    job.save(job.output.scan, scan)
    job.write_table(job.output.table, scan.table.assign(positions=job.params.positions))
