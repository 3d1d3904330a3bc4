"""`wormsym analyze`."""

import csv
import io
import logging
import os
import subprocess
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import chdir
from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml

from wormsym._support._terminal import inert_message
from wormsym._support.errors import InputError, WormsymError
from wormsym._support.notes import Notes
from wormsym.api._inputs import COHORT, lab_config
from wormsym.api._prediction import Question
from wormsym.cli._config import recording_files, written_config
from wormsym.cli._paths import seen_from, with_paths_from
from wormsym.cli._study import CONFIG, TABLE, complete_project
from wormsym.io.files import write_text
from wormsym.io.options import RECORDING_OPTIONS, ReadOptions
from wormsym.io.recordings.reading import read_cohort
from wormsym.settings._validation import resolve
from wormsym.steps import data

STAGES = ["synchrony", "repair", "robustness", "prediction"]
# The environment's variables that may hold a relative path.
PATH_VARIABLES = ("WORMSYM_MIRROR", "NUMBA_CACHE_DIR")
ADVICE = "# Add any key of wormsym's default config, then run `snakemake --cores all` in the study's folder.\n"


def cohort_results(folder: Path) -> list[Path]:
    """Return the cohort's results, so that none is taken for an input before the study is written."""
    stages = ("data", *STAGES)
    return [file for stage in stages for file in (folder / "results" / stage / COHORT).rglob("*")]


def _rows(
    folder: Path, files: Sequence[tuple[Path, ReadOptions]], simulated: bool
) -> list[dict[str, str]]:
    rows = []
    defaults = asdict(ReadOptions())
    for path, options in files:
        row = {"cohort": COHORT, "file": seen_from(folder, path)}
        for key, value in asdict(options).items():
            if key == "ignore":
                if value:
                    row[key] = ",".join(value)
            elif key in RECORDING_OPTIONS and value != defaults[key]:
                row[key] = str(value)
        if names := options.names_file():
            row["names"] = seen_from(folder, names)
        if simulated:
            row["simulated"] = "yes"
        rows.append(row)
    return rows


def _table(rows: Sequence[dict[str, str]]) -> str:
    text = io.StringIO()
    columns = list(dict.fromkeys(key for row in rows for key in row))
    writer = csv.DictWriter(text, columns, delimiter="\t", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _stored_rows(folder: Path) -> list[dict[str, str]]:
    """Read the study's table as `_rows` would give it.

    The table of an earlier release has whole paths, and `[]` for no value.
    """
    with open(folder / TABLE, encoding="utf-8", errors="replace", newline="") as file:
        stored = list(csv.DictReader(file, delimiter="\t"))
    rows = [{key: cell for key, cell in row.items() if cell and cell != "[]"} for row in stored]
    for row in rows:
        for key in ("file", "names"):
            if os.path.isabs(row.get(key, "")):
                row[key] = seen_from(folder, row[key])
    return rows


def _is_same_config(folder: Path, config: dict[str, Any]) -> bool:
    """Tell whether the study's config means what this one does. Other stages make no other study."""
    try:
        with chdir(folder):
            stored = yaml.safe_load(Path(CONFIG).read_bytes())
            theirs, ours = (resolve(with_paths_from(Path(), each)) for each in (stored, config))
    except (InputError, AttributeError, yaml.YAMLError):
        return False
    return theirs | {"stages": ours["stages"]} == ours


def _write_study(folder: Path, config: dict[str, Any], rows: list[dict[str, str]]) -> None:
    """Write what the study lacks, unless the folder holds another one."""
    advice = "belongs to another study; choose another --out, or use `wormsym run` there"
    if (folder / CONFIG).exists() and not _is_same_config(folder, config):
        raise InputError(f"{folder / CONFIG} {advice}")
    if (folder / TABLE).exists() and _stored_rows(folder) != rows:
        raise InputError(f"{folder / TABLE} {advice}")
    config_text = ADVICE + yaml.safe_dump(config, sort_keys=False, allow_unicode=True)
    for name, text in ((CONFIG, config_text), (TABLE, _table(rows))):
        if not (folder / name).exists():
            write_text(folder / name, text)
    complete_project(folder)


def run(args: Namespace) -> str:
    """Check the files, write a study and run it. The same command again resumes it."""
    folder = Path(args.out)
    config = lab_config({"stages": STAGES, "connectome": args.network} | written_config(args))
    question = Question.of(None, config)
    settings = question.settings
    wiring = question.structure.wiring
    files = recording_files(args.recording, args, settings.reading)
    notes = Notes()
    # The study's own job will say these notes, if it comes to run.
    with notes._summed(shown=False):
        entries = [(path, options, None) for path, options in files]
        cohort = read_cohort(COHORT, entries, notes, wired=wiring.names)
        cohort, circuit = data.admit(
            cohort, wiring, settings, notes, neurons=question.structure.neurons
        )
    if cohort.matrices:
        logging.getLogger("wormsym").info(
            "Clusters and repairs need traces, so this study has only the prediction."
        )
        config["stages"] = ["prediction"]
    rows = _rows(folder, files, args.simulated or cohort.simulated)
    _write_study(folder, with_paths_from(folder, config), rows)
    is_known_now = settings.prediction.verdict == "prediction"
    if is_known_now:
        print(inert_message(question.predict(cohort, circuit.free).verdict), flush=True)
    command = [sys.executable, "-P", "-m", "wormsym", "run", "--cores", str(args.threads or "all")]
    paths = {name: os.path.abspath(os.environ[name]) for name in PATH_VARIABLES if os.getenv(name)}
    if subprocess.run(command, cwd=folder, env=os.environ | paths, stdout=2).returncode:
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
    return f"{inert_message(row['statement'])}\n{report}"
