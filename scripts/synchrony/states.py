from dataclasses import replace

from wormsym.figures import style
from wormsym.figures.synchrony import activity_figure
from wormsym.notes import Notes
from wormsym.readers.names import canonical
from wormsym.readers.neurons import read_neuron_table
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import read_cohort
from wormsym.synchrony.metrics import streamed_synchrony
from wormsym.synchrony.triggered import summarise_activity
from wormsym.workflow.job import current_job

with current_job() as job:
    states, given = job.params.states, job.params.activity
    cohort = read_cohort(
        states["cohort"], [(path, ReadOptions(), None) for path in job.input.files], Notes()
    )
    shown = read_neuron_table(job.input.neurons).of(cohort.names).members(states["neurons"])
    animals = [own.select(name for name in shown if name in own.names) for own in cohort.recordings]
    cohort, reference = replace(cohort, recordings=tuple(animals)), given["reference"]
    activity = summarise_activity(
        cohort,
        reference and canonical(reference),
        given["window_frames"],
        list(map(str, states["reversal"])),
    )
    mean = streamed_synchrony(cohort, [given["shown_metric"]], job.params.min_overlap).mean()
    figure = activity_figure(f"{cohort.name}, animals with states", activity, mean, mean.metrics[0])
    style.save_all({"states": figure}, job.output, "real")
