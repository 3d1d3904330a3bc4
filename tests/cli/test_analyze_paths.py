"""A path that is given to `analyze` means in the study what it means in the shell."""

import shutil
import subprocess
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml
from helpers import RECORDINGS

from wormsym._support.errors import InputError
from wormsym.cli import _analyze
from wormsym.cli._paths import with_paths_from
from wormsym.io.files import PIPELINE
from wormsym.settings._validation import resolve
from wormsym.workflow.study import Study


def config_with(file):
    return {
        "recordings": file,
        "connectome": file,
        "neurons": file,
        "reading": {"names": file},
        "network_reading": {"names": file},
        "third_party": {"cache": file},
        "cohorts": {"lab": {"repair": {"prohibited": file}}},
        "whole_brain": {"robustness": {"check_connectome": file}},
        "states": {"files": [file, "third-party:a/b.csv"]},
        "repair": {"protected": file, "prohibited": "null"},
        "locomotion": [{"name": "f.csv", "published": file}],
        "symmetry": {"described": [{"file": file}]},
        "flow": {"network": file},
        "dynamics": {"positions": file},
        "prediction": {
            "relations": [file, "contact"],
            "features": [file],
            "rival": [file, "a label"],
            "further": {"wirings": ["cook", file]},
        },
    }


def test_every_path_is_whole_outside_the_study_and_relative_inside_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study").mkdir()
    (tmp_path / "f.csv").write_text("a")
    (tmp_path / "study/g.csv").write_text("a")
    whole = str(tmp_path / "f.csv")
    assert with_paths_from(Path("study"), config_with("f.csv")) == config_with(whole)
    assert with_paths_from(Path("study"), config_with("study/g.csv")) == config_with("g.csv")
    with pytest.raises(InputError, match=r"g\.csv: no such file"):
        with_paths_from(Path("study"), {"repair": {"protected": "g.csv"}})


def test_a_study_finds_its_files_after_a_move_and_the_command_resumes_it(
    wormsym, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WORMSYM_MIRROR", "mirror")
    calls = []

    def pretend(command, **options):
        calls.append(options["env"]["WORMSYM_MIRROR"])
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(_analyze, "subprocess", SimpleNamespace(run=pretend))
    Path("study").mkdir()
    shutil.copy(RECORDINGS / "clean.csv", "study")
    shutil.copy(PIPELINE / "resources/neurons.tsv", "cells.tsv")
    command = ["analyze", "study/clean.csv", "--out", "study", "--config", "neurons=cells.tsv"]
    code, _, error = wormsym(*command)
    assert code == 0, error
    assert calls == [str(tmp_path / "mirror")]
    assert Path("study/config/recordings.tsv").read_text() == "cohort\tfile\nlab\tclean.csv\n"
    assert Path("study/profiles/slurm/config.yaml").exists()

    with chdir(shutil.copytree("study", "elsewhere/moved")):
        study = Study(resolve(yaml.safe_load(Path("config/config.yaml").read_text())))
        assert Path("Snakefile").exists()
    assert (study.neurons, study.entries[0].file) == (str(tmp_path / "cells.tsv"), "clean.csv")

    # Earlier releases wrote every path whole, and no Snakefile.
    Path("study/Snakefile").unlink()
    Path("study/config/recordings.tsv").write_text(
        f"cohort\tfile\tignore\nlab\t{tmp_path}/study/clean.csv\t[]\n"
    )
    assert wormsym(*command)[0] == 0
    assert Path("study/Snakefile").exists()
    code, _, error = wormsym(*command, "seed=2")
    assert (code, "belongs to another study" in error) == (1, True)
