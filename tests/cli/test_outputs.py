"""No command loses a user's file, or mixes two runs. All data is simulated."""

import errno
import os
import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from workflows import snakemake

from wormsym._support import parts
from wormsym.cli import _folders, _predict
from wormsym.io.files import PIPELINE, atomic, write_text

NAMES = ["AVAL", "AVAR", "AVEL", "RIML"]
TRACES = np.random.default_rng(1).normal(size=(40, 4))
RING = "source,target\na,b\nb,c\nc,d\nd,a\n"
PREDICT = ("predict", "worm.csv", "--network", "wiring.csv")


@pytest.fixture(autouse=True)
def in_a_lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(TRACES, columns=NAMES).to_csv("worm.csv", index=False)
    Path("wiring.csv").write_text("source,target\nAVAL,AVAR\nAVAR,AVEL\nAVEL,RIML\n")
    Path("ring.csv").write_text(RING)


def contents(folder="."):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def refusal(wormsym, *arguments):
    before = contents()
    code, output, error = wormsym(*arguments)
    assert (code, output, contents()) == (1, "", before)
    return error


def test_a_file_in_the_config_is_not_overwritten(wormsym):
    shutil.copy(PIPELINE / "resources/neurons.tsv", ".")
    error = refusal(wormsym, *PREDICT, "--out", ".", "--config", "neurons=neurons.tsv")
    assert "neurons.tsv: the command would overwrite this input" in error


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_known_by_any_of_its_names(wormsym, link):
    link("ring.csv", "ring.svg")
    assert "overwrite this input" in refusal(wormsym, "base", "ring.csv", "--figure", "ring.svg")
    link("ring.csv", "near-base.tsv")
    command = ("fibers", "ring.csv", "--near", "--checks", Path.cwd())
    assert "overwrite this input" in refusal(wormsym, *command)


def test_files_that_are_read_by_the_way_are_inputs_too(wormsym):
    np.save("traces.npy", TRACES)
    Path("methods.txt").write_text("\n".join(NAMES))
    error = refusal(wormsym, "predict", "traces.npy", "--names", "methods.txt", "--out", ".")
    assert "methods.txt: the command would overwrite this input" in error
    with h5py.File("models.tsv", "w") as linked, h5py.File("worm.h5", "w") as file:
        linked["traces"] = TRACES
        file["traces"] = h5py.ExternalLink("models.tsv", "traces")
    error = refusal(wormsym, "predict", "worm.h5", "--out", ".")
    assert "models.tsv: the command would overwrite this input" in error


def test_analyze_takes_no_input_from_among_its_results(wormsym):
    wiring = Path("study/results/repair/lab/network.tsv")
    write_text(wiring, Path("wiring.csv").read_text())
    error = refusal(wormsym, "analyze", "worm.csv", "--network", wiring, "--out", "study")
    assert "overwrite this input" in error


@pytest.mark.parametrize("command", ["fibers", "inspect"])
@pytest.mark.parametrize(("mode", "left"), [("a", RING), ("w", "")])
def test_standard_output_does_not_go_into_an_input(wormsym, command, mode, left):
    with open("ring.csv", mode) as file, redirect_stdout(file):
        code, _, error = wormsym(command, "ring.csv")
    assert (code, Path("ring.csv").read_text()) == (1, left)
    assert "also where the output goes" in error
    assert ("emptied" in error) == (mode == "w")


@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_rerun_replaces_the_whole_run_and_keeps_other_files(wormsym, caplog, has_manifest):
    assert wormsym(*PREDICT, "--versus", "worm.csv", "--out", "out")[0] == 0
    Path("out/notes.txt").write_text("mine")
    Path("out/near-fibers.tsv").write_text("mine")
    if not has_manifest:
        Path("out/.wormsym-predict").unlink()
    assert wormsym(*PREDICT, "--out", "out")[0] == 0
    assert "earlier run: out/differences.tsv" in caplog.text
    assert not Path("out/differences.tsv").exists()
    assert Path("out/notes.txt").read_text() == Path("out/near-fibers.tsv").read_text() == "mine"


def test_a_users_file_of_our_name_stops_the_command_before_the_work(wormsym):
    write_text("theirs/checks.tsv", "mine")
    wormsym(*PREDICT, "--out", "edited")
    write_text("edited/methods.txt", "We used wormsym with care.")
    write_text("saved/models.tsv", Path("edited/models.tsv").read_text())
    for folder in ("theirs", "edited", "saved"):
        error = refusal(wormsym, *PREDICT, "--out", folder)
        assert "would be overwritten" in error
        assert "cannot tell" not in error
    assert "not a folder" in refusal(wormsym, *PREDICT, "--out", "ring.csv/out")


def test_the_checks_of_near_fibers_are_known_without_a_manifest(wormsym):
    assert wormsym("fibers", "ring.csv", "--near", "--checks", "out")[0] == 0
    Path("out/.wormsym-fibers").unlink()
    folder = _folders.OutputFolder(Path("out"), "fibers", _folders.CHECK_FILES)
    assert sorted(folder._earlier_run()) == sorted(os.listdir("out"))


def test_a_full_disk_leaves_the_earlier_run(wormsym, monkeypatch):
    def fill_disk(path, text):
        if path.name == "methods.txt":
            raise OSError(errno.ENOSPC, "No space left on device")
        write_text(path, text)

    wormsym(*PREDICT, "--out", "out")
    monkeypatch.setattr(_predict, "write_text", fill_disk)
    assert "on device: 'out'" in refusal(wormsym, *PREDICT, "--simulated", "--out", "out")


@pytest.mark.parametrize("failure", [OSError, KeyboardInterrupt])
@pytest.mark.parametrize("failing_move", range(7))
def test_a_swap_that_fails_is_rolled_back(monkeypatch, failure, failing_move):
    starts = {"a": b"", "b": b"", "c": b""}
    with _folders.OutputFolder(Path("out"), "test", starts).replacing() as new:
        for name in starts:
            (new / name).write_text("first")
    before = contents("out")
    moves = []

    def replace(source, target):
        if Path("out") in (source.parent, target.parent):
            moves.append(source)
            if len(moves) == failing_move + 1:
                raise failure
        os.rename(source, target)

    monkeypatch.setattr(os, "replace", replace)
    second = _folders.OutputFolder(Path("out"), "test", starts, ["c"])
    with pytest.raises(failure), second.replacing() as new:
        for name in "ab":
            (new / name).write_text("second")
    assert contents("out") == before


def test_a_rerun_clears_the_parts_of_dead_writers_only(wormsym):
    killed = "with atomic('out/models.tsv') as part: part.touch(); os.kill(os.getpid(), 9)"
    script = f"import os; from wormsym.io.files import atomic\n{killed}"
    subprocess.run([sys.executable, "-c", script], check=False)
    (left,) = Path("out").iterdir()
    staged = left.with_name(left.name.replace("models.tsv", "predict"))
    write_text(staged / "models.tsv", "half")
    of_a_release = Path("out/.neurons.tsv.0123abcd.part")
    abandoned = Path("out/.checks.tsv.00000000-1-0123abcd.part")
    elsewhere = Path("out/.checks.tsv.00000000-2-0123abcd.part")
    live = parts.new_part(Path("out/models.tsv"))
    kept = {elsewhere, live, Path("out/models.tsv.part"), Path("out/.movie.0123abcd.part")}
    for path in (of_a_release, abandoned, *kept):
        path.touch()
    os.utime(abandoned, (0, 0))
    assert wormsym(*PREDICT, "--out", "out")[0] == 0
    assert set(Path("out").glob("*.part")) == kept


def test_any_write_clears_its_own_files_parts():
    Path(".a.svg.0123abcd.part").touch()
    with atomic("a.svg") as live:
        live.write_text("first")
        write_text("a.svg", "second")
        assert list(Path().glob("*.part")) == [live]


@pytest.mark.deployment
def test_the_workflow_clears_parts_and_overwrites_no_input(tmp_path):
    part = Path("results/flow/.roles.h5.0123abcd.part")
    write_text(part, "half")
    write_text("results/flow/roles.tsv", RING)
    config = ("--config", f"connectome={tmp_path}/results/flow/roles.tsv", "stages=[flow]")
    for flags, is_part_left in ((["--dry-run"], True), ([], False)):
        run = snakemake(tmp_path, *flags, "results/flow/roles.tsv", *config, check=False)
        assert "would overwrite this input" in run.stdout
        assert "Traceback" not in run.stdout
        assert part.exists() == is_part_left
    assert Path("results/flow/roles.tsv").read_text() == RING
