from wormsym import store
from wormsym.flow.anatomy import describe_neurons, make_up, overlaps, pagerank_test, role_links
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.network import Network
from wormsym.readers.neurons import read_neuron_table
from wormsym.workflow.job import current_job

with current_job() as job:
    network = store.load(job.input.network, Network)
    neurons = describe_neurons(network, read_neuron_table(job.input.neurons), job.params.tau)
    groups = store.load(job.input.communities, Communities).partitions()
    roles = store.load(job.input.roles, Roles).partition
    job.save(job.output.neurons, neurons)
    job.write_table(job.output.table, neurons)
    job.write_table(job.output.make_up, make_up(groups | {"roles": roles}, neurons))
    job.write_table(job.output.overlaps, overlaps(groups, roles))
    job.write_table(job.output.pagerank, pagerank_test(neurons, job.params.pagerank_test))
    job.write_table(
        job.output.links, role_links(network, neurons, roles, job.params.command_neurons)
    )
