"""`wormsym analyze`."""

import csv
import io
import subprocess
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import yaml

from wormsym.api.inputs import COHORT
from wormsym.errors import InputError, WormsymError
from wormsym.files import write_text
from wormsym.notes import Notes
from wormsym.readers.layouts import with_options
from wormsym.readers.names import BUNDLED_CONNECTOMES
from wormsym.readers.networks import read_connectome
from wormsym.readers.options import RECORDING_OPTIONS, ReadOptions
from wormsym.readers.recordings import read_cohort
from wormsym.synchrony.metrics import MIN_OVERLAP
from wormsym.synchrony.quality import admit_cohort

ADVICE = "# Add any key of wormsym's default config, then run `wormsym run --cores all` in the study's folder.\n"


def _table(files: Sequence[tuple[Path, ReadOptions]], simulated: bool) -> str:
    rows, defaults = [], asdict(ReadOptions())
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


def run(args: Namespace) -> str:
    """Check the files, write a study and run it. The same command again resumes it."""
    folder, files = (
        Path(args.out),
        with_options(args.recording, ReadOptions.among(vars(args)), Notes()),
    )
    wiring, quiet, circuit = (
        read_connectome(args.network).chemical,
        Notes(quiet=True),
        {"neurons": "recorded"},
    )
    cohort = read_cohort(COHORT, [(*own, None) for own in files], quiet, wired=wiring.names)
    admit_cohort(cohort, wiring, circuit, MIN_OVERLAP, "auto", quiet)
    bundled = args.network in BUNDLED_CONNECTOMES and not Path(args.network).is_file()
    config = {
        "seed": args.seed,
        "stages": ["synchrony", "repair", "robustness"],
        "connectome": args.network if bundled else str(Path(args.network).absolute()),
        "circuit": circuit,
    }
    if args.network == "cook":
        config["robustness"] = {"check_connectome": "varshney"}
    study = {
        folder / "config/config.yaml": ADVICE
        + yaml.safe_dump(config, sort_keys=False, allow_unicode=True),
        folder / "config/recordings.tsv": _table(files, args.simulated),
    }
    for path, text in study.items():
        if path.exists() and path.read_bytes() != text.encode():
            raise InputError(
                f"{path} belongs to another study; choose another --out, or use `wormsym run` there"
            )
    for path, text in study.items():
        if not path.exists():
            write_text(path, text)
    command = [sys.executable, "-m", "wormsym", "run", "--cores", str(args.threads or "all")]
    if subprocess.run(command, cwd=folder, stdout=2, check=False).returncode:
        raise WormsymError(
            f"the study in {folder} stopped for the reason above; `wormsym run` there resumes it"
        )
    with open(
        folder / f"results/robustness/{COHORT}/verdict.tsv", encoding="utf-8", newline=""
    ) as file:
        (row,) = csv.DictReader(file, delimiter="\t")
    return f"{row['statement']}\nThe report is {folder / 'results/report.html'}\n"
