"""`wormsym analyze`."""

import csv
import io
import logging
import subprocess
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import yaml

from wormsym._support.errors import InputError, WormsymError
from wormsym._support.notes import Notes
from wormsym.api._inputs import COHORT, lab_config
from wormsym.api._prediction import Question
from wormsym.cli._config import recording_files, written_config
from wormsym.io.files import write_text
from wormsym.io.names import is_bundled
from wormsym.io.options import RECORDING_OPTIONS, ReadOptions
from wormsym.io.recordings.reading import read_cohort
from wormsym.settings._validation import resolve
from wormsym.steps import data

STAGES = ["synchrony", "repair", "robustness", "prediction"]
ADVICE = "# Add any key of wormsym's default config, then run `wormsym run --cores all` in the study's folder.\n"


def _table(files: Sequence[tuple[Path, ReadOptions]], simulated: bool) -> str:
    rows = []
    defaults = asdict(ReadOptions())
    for path, options in files:
        row = {
            key: value
            for key, value in asdict(options).items()
            if key in RECORDING_OPTIONS and value != defaults[key]
        }
        if names := options.names_file():
            row["names"] = names.absolute()
        if simulated:
            row["simulated"] = "yes"
        if options.ignore:
            row["ignore"] = ",".join(options.ignore)
        rows.append({"cohort": COHORT, "file": path.absolute(), **row})
    text = io.StringIO()
    writer = csv.DictWriter(
        text, list({key: 0 for row in rows for key in row}), delimiter="\t", lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _same(path: Path, text: str) -> bool:
    """Tell whether a study's file means what this text does. Other stages make no other study."""
    if path.suffix != ".yaml":
        return path.read_bytes() == text.encode()
    try:
        theirs, ours = (resolve(yaml.safe_load(content)) for content in (path.read_bytes(), text))
    except (InputError, AttributeError, yaml.YAMLError):
        return False
    return theirs | {"stages": ours["stages"]} == ours


def run(args: Namespace) -> str:
    """Check the files, write a study and run it. The same command again resumes it."""
    folder = Path(args.out)
    network = args.network if is_bundled(args.network) else str(Path(args.network).absolute())
    config = lab_config({"stages": STAGES, "connectome": network} | written_config(args))
    for key in ("relations", "features", "rival"):
        if key in config.get("prediction", {}):
            entries = config["prediction"][key]
            config["prediction"][key] = [
                str(Path(e).absolute()) if Path(e).is_file() else e for e in entries
            ]
    question = Question.of(None, config)
    settings = question.settings
    wiring = question.structure.wiring
    files = recording_files(args.recording, args, settings.reading)
    quiet = Notes(quiet=True)
    cohort = read_cohort(
        COHORT, [(path, options, None) for path, options in files], quiet, wired=wiring.names
    )
    cohort, circuit = data.admit(cohort, wiring, settings, quiet)
    if cohort.matrices:
        logging.getLogger("wormsym").info(
            "Clusters and repairs need traces, so this study has only the prediction."
        )
        config["stages"] = ["prediction"]
    study = {
        folder / "config/config.yaml": ADVICE
        + yaml.safe_dump(config, sort_keys=False, allow_unicode=True),
        folder / "config/recordings.tsv": _table(files, args.simulated),
    }
    for path, text in study.items():
        if path.exists() and not _same(path, text):
            raise InputError(
                f"{path} belongs to another study; choose another --out, or use `wormsym run` there"
            )
    for path, text in study.items():
        if not path.exists():
            write_text(path, text)
    is_known_now = settings.prediction.verdict == "prediction"
    if is_known_now:
        print(question.predict(cohort, circuit.free).verdict, flush=True)
    command = [sys.executable, "-P", "-m", "wormsym", "run", "--cores", str(args.threads or "all")]
    if subprocess.run(command, cwd=folder, stdout=2, check=False).returncode:
        raise WormsymError(
            f"the study in {folder} stopped for the reason above; `wormsym run` there resumes it"
        )
    report = f"The report is {folder / 'results/report.html'}\n"
    if is_known_now:
        return report
    with open(
        folder / f"results/robustness/{COHORT}/verdict.tsv", encoding="utf-8", newline=""
    ) as file:
        (row,) = csv.DictReader(file, delimiter="\t")
    return f"{row['statement']}\n{report}"
