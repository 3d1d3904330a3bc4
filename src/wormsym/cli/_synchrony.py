"""`wormsym synchrony`."""

from argparse import Namespace

from wormsym._support.notes import Notes
from wormsym.cli._printing import table_text
from wormsym.core.parameters import Preprocessing
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_cohort
from wormsym.io.tables import _Table
from wormsym.steps import single
from wormsym.synchrony.metrics import los_width


def run(args: Namespace) -> str:
    """A file with several animals gives their mean."""
    los_width(args.metric.lower())  # A mistake in the command comes before one in the file.
    notes = Notes()
    options = ReadOptions.among(vars(args))
    cohort = read_cohort(args.recording, [(args.recording, options, None)], notes)
    cleaning = Preprocessing(trend_frames=args.trend_frames, derivative=args.derivative)
    matrix = single.synchrony_matrix(
        cohort, args.metric, args.min_overlap, notes, cleaning, args.absolute
    )
    if (count := len(cohort.recordings or cohort.matrices)) > 1:
        notes.add(args.recording, f"{count} animals", "averaged", "one file holds them all")
    rows = zip(matrix.names, matrix.values.tolist(), strict=True)
    corner = "neuron (simulated)" if cohort.simulated else "neuron"
    return table_text(_Table([corner, *matrix.names], ([name, *row] for name, row in rows)))
