"""What reading says on the terminal."""

import logging
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import wormsym as ws
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.files import PIPELINE
from wormsym.io.names import BUNDLED_CONNECTOMES, BUNDLED_RELATIONS
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_cohort
from wormsym.workflow.job import current_job

NEURONS = ["AVAL", "AVAR", "RIML", "RIMR"]
DOUBTFUL = "3 recordings: AIY?, RIF?: the label is uncertain (6 dropped)"


@pytest.fixture(autouse=True)
def terminal_level(caplog):
    caplog.set_level(logging.INFO, "wormsym")


@pytest.fixture
def worms(tmp_path):
    """Three simulated animals, each with two doubtful labels and one more numbered cell than the last."""
    rng = np.random.default_rng(0)
    paths = [tmp_path / f"worm-{k}.csv" for k in (1, 2, 3)]
    for k, path in enumerate(paths, 1):
        names = [*NEURONS, *(f"cell{n}" for n in range(k)), "AIY?", "RIF?"]
        traces = pd.DataFrame(rng.normal(size=(40 + k, len(names))), columns=names)
        traces.to_csv(path, index=False)
    return paths


def entries(paths):
    return [(path, ReadOptions(), None) for path in paths]


@pytest.mark.parametrize("name", [*BUNDLED_CONNECTOMES, *BUNDLED_RELATIONS])
def test_a_bundled_wiring_is_read_in_silence(name, caplog):
    ws.read_network(name)
    ws.read_network(PIPELINE / f"resources/{name}.tsv")
    assert caplog.messages == []


def test_a_copy_of_a_bundled_wiring_and_one_read_otherwise_are_announced(write, caplog):
    ws.read_network(write("white.tsv", (PIPELINE / "resources/white.tsv").read_bytes()))
    assert "white.tsv: read " in caplog.text
    ws.read_network("pooled", options=ReadOptions(weight="support"))
    assert "set aside count, coverage" in caplog.text


def test_inspect_describes_a_bundled_wiring_by_its_name(wormsym):
    assert "the weights are EM sections" in wormsym("inspect", "cook")[1]


def test_a_cohort_has_one_line_for_what_was_read_and_one_for_each_kind_of_note(worms, caplog):
    ws.read_recordings(worms)
    read, doubtful, numbered, details = caplog.messages
    assert read == "read 3 files: 3 animals, 4 neurons, 41 to 43 frames; neurons in columns"
    assert doubtful == DOUBTFUL
    assert numbered.startswith("3 recordings: cell0, cell1, cell2: 1 to 3 cells have a number")
    assert numbered.endswith("(6 dropped)")
    assert "`wormsym inspect FILE`" in details
    assert "quality.tsv" in details


@pytest.mark.parametrize("command", ["predict", "clusters"])
def test_the_commands_sum_up_as_python_does(command, worms, wormsym, caplog):
    assert wormsym(command, *worms)[0] == 0
    assert [line for line in caplog.messages if "AIY?" in line] == [DOUBTFUL]


@pytest.mark.parametrize("command", [["predict"], ["analyze", "--out", "study"]], ids=str)
def test_notes_are_shown_before_an_error(command, worms, write, wormsym, caplog, monkeypatch):
    monkeypatch.chdir(worms[0].parent)
    assert wormsym(*command, *worms, write("broken.csv", "AVAL\n"))[0] == 1
    assert DOUBTFUL in caplog.messages


def test_inspect_has_every_note_of_a_file(write, wormsym):
    names = [*NEURONS, *(f"RI{letter}?" for letter in "ABCDEFGH")]
    traces = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 12)), columns=names)
    output = wormsym("inspect", write("worm.csv", traces.to_csv(index=False)))[1]
    assert output.count("the label is uncertain") == 8


def test_every_warning_assumption_and_lost_animal_stays(caplog):
    notes = Notes()
    with notes._summed():
        for k in range(9):
            notes.add(f"data/{k}.csv", "the layout", "assumed", "the 50 are frames")
            notes.add(f"worm {k}", "LoS", "warning", f"the scale is {k}")
            notes.add(f"worm {k}", "recording", "dropped", f"a duplicate of worm {k + 10}")
    files = ", ".join(f"{k}.csv" for k in range(9))
    assert set(caplog.messages) == {
        f"{files}: the layout: the 50 are frames (assumed)",
        *(f"worm {k}: LoS: the scale is {k} (warning)" for k in range(9)),
        *(f"worm {k}: recording: a duplicate of worm {k + 10} (dropped)" for k in range(9)),
    }


def test_counts_add_up_and_a_suggestion_keeps_its_line(caplog):
    notes = Notes()
    with notes._summed():
        notes.add("a", "46 traces", "dropped", "they have no label")
        notes.add("b", "4 traces", "dropped", "they have no label")
        for name, hint in (("I3", ""), ("AVLA", " (did you mean AVAL?)"), ("M4", "")):
            notes.add("lab", name, "dropped", f"not in the wiring{hint}")
    assert caplog.messages[:3] == [
        "2 recordings: 50 traces in all: they have no label (dropped)",
        "lab: I3, M4: not in the wiring (dropped)",
        "lab: AVLA: not in the wiring (did you mean AVAL?) (dropped)",
    ]


def test_a_job_logs_every_note_and_shows_their_sum(worms, tmp_path, monkeypatch, capsys):
    log = tmp_path / "job.log"
    rule = SimpleNamespace(
        rule="quality", wildcards=[], log=[log], input=[], output=[], params={}, threads=1
    )
    monkeypatch.setattr(sys.modules["__main__"], "snakemake", rule, raising=False)
    monkeypatch.setattr(logging.root, "handlers", [])
    monkeypatch.setattr(logging, "raiseExceptions", True)
    monkeypatch.setattr(logging, "captureWarnings", lambda _: None)
    monkeypatch.setattr("os.environ", {})
    notes = Notes()

    def job():
        with current_job():
            ws.read_network("cook")
            read_cohort("lab", entries(worms), notes)
            raise InputError("the end")

    with pytest.raises(SystemExit):
        job()
    for handler in logging.root.handlers:
        handler.close()
    terminal = capsys.readouterr().err
    assert f"[quality] {DOUBTFUL}" in terminal
    assert "cook" not in terminal
    assert "(column" not in terminal
    assert "EM sections" in log.read_text()
    assert log.read_text().count("the label is uncertain (column") == 6
    assert sum("uncertain (column" in reason for reason in notes.table()["reason"]) == 6


def test_few_lines_precede_the_verdict_on_dag(mirror, wormsym, caplog):
    files = sorted(mirror.glob("dag-2023/*.h5"))
    assert wormsym("predict", *files, "--config", "prediction.shuffles=19")[0] == 0
    assert len(caplog.messages) <= 11
    assert all(file.name in caplog.messages[0] for file in files)
    assert caplog.messages[-1].startswith("lab: drift")


def test_clusters_name_the_neurons_that_too_few_animals_have(worms, caplog):
    pd.read_csv(worms[0]).rename(columns={"cell0": "RIBL"}).to_csv(worms[0], index=False)
    clustered = ws.consensus_clusters(worms, config={"clustering": {"louvain_runs": 2}}).names
    assert "RIBL" not in clustered
    assert any("RIBL: too few of the animals" in message for message in caplog.messages)
