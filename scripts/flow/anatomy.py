from wormsym.core.network import Network
from wormsym.flow.anatomy import make_up, overlaps, pagerank_test, role_links
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.flow import neuron_descriptions
from wormsym.workflow.job import current_job

with current_job() as job:
    flow = job.settings.flow
    network = job.load("network", Network)
    neurons = neuron_descriptions(network, read_neuron_table(job.input.neurons), job.settings)
    groups = job.load("communities", Communities).partitions()
    roles = job.load("roles", Roles).partition
    job.save(job.output.neurons, neurons)
    job.write_table(job.output.table, neurons)
    job.write_table(job.output.make_up, make_up(groups | {"roles": roles}, neurons))
    job.write_table(job.output.overlaps, overlaps(groups, roles))
    job.write_table(job.output.pagerank, pagerank_test(neurons, flow.pagerank_test))
    job.write_table(job.output.links, role_links(network, neurons, roles, flow.command_neurons))
