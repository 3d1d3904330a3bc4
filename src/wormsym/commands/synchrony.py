"""`wormsym synchrony`."""

from argparse import Namespace

from wormsym.errors import InputError
from wormsym.notes import Notes
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import check_numbered, read_recordings
from wormsym.recording import Cohort
from wormsym.synchrony.metrics import los_width, streamed_synchrony
from wormsym.synchrony.quality import check_scale, distinct_recordings, usable_traces
from wormsym.tables import format_tsv


def run(args: Namespace) -> str:
    """A file with several animals gives their mean."""
    notes, metric = Notes(), args.metric.lower()
    width = los_width(metric)
    options = ReadOptions.among(vars(args))
    recordings = distinct_recordings(read_recordings(args.recording, options, notes), notes)
    check_numbered([] if options.keep_numbered else recordings, args.recording)
    recordings = [usable_traces(recording, args.min_overlap, notes) for recording in recordings]
    names = list(dict.fromkeys(name for recording in recordings for name in recording.names))
    if len(names) < 2:
        raise InputError(f"{args.recording}: fewer than two neurons have a usable trace")
    for recording in recordings:
        check_scale(recording, [width] if width else [], notes)
    if len(recordings) > 1:
        notes.add(
            args.recording, f"{len(recordings)} animals", "averaged", "one file holds them all"
        )
    mean = streamed_synchrony(
        Cohort(args.recording, tuple(recordings)), [metric], args.min_overlap
    ).mean()
    rows = zip(names, mean.select(names).values[0].tolist(), strict=True)
    return format_tsv(["neuron", *names], ([name, *row] for name, row in rows))
