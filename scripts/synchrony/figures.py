from wormsym.figures import style
from wormsym.figures._columns import of_cohort
from wormsym.figures.synchrony import activity_figure, clusters_figure, consensus_figure
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.synchrony.clusters import Clusterings
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.matrices import MeanSynchrony
from wormsym.synchrony.percolation import FunctionalNetworks
from wormsym.synchrony.triggered import Activity
from wormsym.workflow.job import current_job

with current_job() as job:
    cohort = job.wildcards.cohort
    mean = job.load("mean", MeanSynchrony)
    shown = job.settings.activity.shown_metric
    metric = shown if shown in mean.metrics else mean.metrics[0]
    networks = job.load("networks", FunctionalNetworks)
    clusterings = job.load("partitions", Clusterings)
    activity = job.load("activity", Activity)
    consensus = job.load("consensus", Consensus)
    order = [consensus.names[k] for k in consensus.leaf_order()]
    neurons = read_neuron_table(job.input.neurons)
    drawn = {
        "activity": activity_figure(cohort, activity, mean, metric, order, neurons),
        "clusters": clusters_figure(cohort, mean, networks, clusterings, metric, order, neurons),
        "consensus": consensus_figure(cohort, consensus, neurons),
    }
    style.save_all(of_cohort(cohort, drawn), job.output, job.origin)
