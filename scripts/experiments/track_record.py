from wormsym._support.notes import Notes
from wormsym.core.network import Connectome
from wormsym.io.annotations._responses import grid_responses, read_atlas
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.containers._frames import read_table
from wormsym.io.networks.reading import _read_further
from wormsym.io.options import ReadOptions
from wormsym.steps._track_record import track_record
from wormsym.workflow.job import current_job

with current_job() as job:
    rules = job.settings.track_record
    options = ReadOptions(**job.params.reading)
    tables = [read_atlas(path, rules) for path in job.input.atlas]
    for path in job.input.responses:
        notes = Notes()
        tables.append(grid_responses(read_table(path, options, notes), rules, notes))
    connectomes = [job.load("connectome", Connectome), *map(_read_further, job.input.wirings)]
    wirings = dict(zip(job.params.wirings, connectomes, strict=True))
    neurons = read_neuron_table(job.input.neurons)
    record = track_record(wirings, neurons, tables, job.settings, Notes())
    job.save(job.output.record, record)
    job.write_table(job.output.table, record.table)
