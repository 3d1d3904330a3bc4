"""`wormsym predict`."""

import sys
from argparse import Namespace
from collections.abc import Sequence

from wormsym._support._terminal import inert_message, tell
from wormsym._support.notes import Notes
from wormsym.api._inputs import COHORT
from wormsym.api._prediction import Question
from wormsym.cli._config import recording_files, written_config
from wormsym.cli._folders import prediction_folder
from wormsym.cli._printing import columns_text
from wormsym.core.recording import Cohort
from wormsym.inference.prediction.comparison import _difference_statement
from wormsym.io.files import write_text
from wormsym.io.recordings.reading import read_cohort
from wormsym.io.tables import format_columns
from wormsym.report.methods import _of_prediction
from wormsym.steps._worm import is_worm_wiring

_AT_EQUAL_NOISE = (
    "The cohorts were compared on their shared pairs of neurons. Where both had a ceiling above 0, the one with the "
    "higher ceiling first got noise until it had the other's."
)


def _admitted(
    question: Question, files: Sequence[str], args: Namespace
) -> tuple[Cohort, tuple[str, ...]]:
    entries = [
        (path, options, None)
        for path, options in recording_files(files, args, question.settings.reading)
    ]
    return question.admit(
        read_cohort(COHORT, entries, Notes(), wired=question.structure.wiring.names)
    )


def run(args: Namespace) -> str:
    """Say the verdict as soon as it is known, and print the models or the difference."""
    question = Question.of(
        args.network, written_config(args), args.relation, args.features, args.rival
    )
    cohort, neurons = _admitted(question, args.recording, args)
    other = _admitted(question, args.versus, args) if args.versus else None
    if args.out:
        prediction_folder(args).check()
    result = question.predict(cohort, neurons)
    # On a terminal, the table would push the verdict off the screen.
    ends_with_verdict = sys.stdout.isatty() and sys.stderr.isatty() and not other
    if args.further or not ends_with_verdict:
        tell(result.verdict)
    if args.further:
        result = question.predict_further(result, cohort)
    tables = {"verdict": result.table, **result.tables()}
    if other:
        second = question.predict(*other)
        tell(f"The second cohort: {second.verdict}")
        tables["differences"] = question.difference(result, second)
        tell(_difference_statement(next(tables["differences"].itertuples())))
    is_simulated = args.simulated or cohort.simulated or (other and other[0].simulated)
    origin = "simulated" if is_simulated else None
    if args.out:
        methods = [
            _of_prediction(
                result, question.settings, is_worm_wiring(question.structure.wiring.names)
            )
        ]
        if other:
            methods += [f"The second cohort: {second.selection}", _AT_EQUAL_NOISE]
        if is_simulated:
            methods.append("The data was simulated.")
        with prediction_folder(args).replacing() as folder:
            for name, table in tables.items():
                write_text(folder / f"{name}.tsv", format_columns(table, origin))
            write_text(folder / "methods.txt", " ".join(methods) + "\n")
    text = columns_text(tables["differences" if other else "models"], origin)
    return f"{text}\n{inert_message(result.verdict)}\n" if ends_with_verdict else text
