"""`wormsym synchrony`."""

from argparse import Namespace

from wormsym.notes import Notes
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import check_numbered, read_recordings
from wormsym.recording import Cohort
from wormsym.synchrony.metrics import los_width, streamed_synchrony
from wormsym.synchrony.quality import usable_cohort
from wormsym.tables import format_tsv


def run(args: Namespace) -> str:
    """A file with several animals gives their mean."""
    notes, metric = Notes(), args.metric.lower()
    width = los_width(metric)
    options = ReadOptions.among(vars(args))
    cohort = Cohort(args.recording, tuple(read_recordings(args.recording, options, notes)))
    cohort = usable_cohort(cohort, args.min_overlap, [width] if width else [], notes)
    check_numbered([] if options.keep_numbered else cohort.recordings, args.recording)
    names = list(dict.fromkeys(name for own in cohort.recordings for name in own.names))
    if (count := len(cohort.recordings)) > 1:
        notes.add(args.recording, f"{count} animals", "averaged", "one file holds them all")
    mean = streamed_synchrony(cohort, [metric], args.min_overlap).mean()
    rows = zip(names, mean.select(names).values[0].tolist(), strict=True)
    return format_tsv(["neuron", *names], ([name, *row] for name, row in rows))
