from wormsym import store
from wormsym.flow.anatomy import describe_neurons, make_up
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.network import Network
from wormsym.readers.neurons import read_neuron_table
from wormsym.workflow.job import current_job

with current_job() as job:
    network = store.load(job.input.network, Network)
    neurons = describe_neurons(network, read_neuron_table(job.input.neurons), job.params.tau)
    groups = store.load(job.input.communities, Communities).partitions()
    groups["roles"] = store.load(job.input.roles, Roles).partition
    job.save(job.output.neurons, neurons)
    job.write_table(job.output.table, neurons)
    job.write_table(job.output.make_up, make_up(groups, neurons))
