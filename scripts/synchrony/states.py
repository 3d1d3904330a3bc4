from wormsym._support.notes import Notes
from wormsym.figures import style
from wormsym.figures.synchrony import activity_figure
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_cohort
from wormsym.steps.synchrony import activity_at_reversals
from wormsym.workflow.job import current_job

with current_job() as job:
    files = [(path, ReadOptions(), None) for path in job.input.files]
    cohort = read_cohort(job.settings.states["cohort"], files, Notes())
    neurons = read_neuron_table(job.input.neurons)
    activity, mean = activity_at_reversals(cohort, neurons, job.settings)
    figure = activity_figure(f"{cohort.name}, animals with states", activity, mean, mean.metrics[0])
    style.save_all({"states": figure}, job.output, "real")
