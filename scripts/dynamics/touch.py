from wormsym import store
from wormsym.circuit import NeuronTable
from wormsym.dynamics.connectome.touch import touch_response
from wormsym.dynamics.neuron.model import Model
from wormsym.workflow.job import current_job

with current_job() as job:
    model, given = store.load(job.input.model, Model), job.params.touch
    driven = store.load(job.input.neurons, NeuronTable).members(given["neurons"])
    touch = touch_response(
        model, driven, given["drive_pa"], given["duration_s"], job.params.tolerance_mv
    )
    job.save(job.output.touch, touch)
    job.write_table(job.output.summary, touch.summary)
