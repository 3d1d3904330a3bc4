from wormsym import store
from wormsym.circuit import NeuronTable
from wormsym.dynamics.connectome.proprioception import Wave, ablation_scan, ablation_sets
from wormsym.dynamics.connectome.touch import TouchResponse
from wormsym.dynamics.neuron.model import Model
from wormsym.workflow.job import current_job

with current_job() as job:
    given, model = job.params.dynamics, store.load(job.input.model, Model)
    neurons, wave = store.load(job.input.neurons, NeuronTable), Wave(**given["wave"])
    sets = ablation_sets(neurons, given["circuit"], wave, given["ablate_every_class"])
    modes = store.load(job.input.touch, TouchResponse).modes(neurons.members(given["mode_neurons"]))
    scan = ablation_scan(model, wave.drives(neurons), modes, sets, given["tolerance_mv"])
    job.save(job.output.scan, scan)
    job.write_table(job.output.table, scan.table.assign(positions=job.params.positions))
