from wormsym.core.network import Network
from wormsym.flow.anatomy import overlaps
from wormsym.flow.roles import Roles
from wormsym.flow.stability import Communities
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.steps.flow import neuron_descriptions
from wormsym.workflow._columns import without_unknown
from wormsym.workflow.job import current_job

with current_job() as job:
    network = job.load("network", Network)
    neurons = neuron_descriptions(network, read_neuron_table(job.input.neurons), job.settings)
    groups = job.load("communities", Communities).partitions()
    roles = job.load("roles", Roles).partition
    job.save(job.output.neurons, neurons)
    job.write_table(job.output.table, without_unknown(neurons, "position"))
    job.write_table(job.output.overlaps, overlaps(groups, roles))
