from wormsym import store
from wormsym.flow.diffusion import Diffusion
from wormsym.flow.propagation import propagate
from wormsym.network import Network
from wormsym.notes import Notes
from wormsym.workflow.job import current_job

with current_job() as job:
    flow, network = job.params.flow, store.load(job.input.network, Network)
    stimuli = {}
    for item in flow["stimuli"]:
        if set(item["neurons"]) & set(network.names):
            stimuli[item["name"]] = item["neurons"]
        else:
            Notes().add(
                "flow.stimuli", item["name"], "left out", "none of its neurons is in the network"
            )
    propagation = propagate(Diffusion.on(network, flow["tau"]), stimuli, flow["strong_response"])
    job.save(job.output.propagation, propagation)
    job.write_table(job.output.responses, propagation.responses)
