import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import h5py
import numpy as np
import pytest

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.annotations.positions import read_positions
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_recordings


@pytest.fixture
def unnamed(tmp_path):
    with h5py.File(tmp_path / "w1-data.h5", "w") as file:
        file["traces"] = np.arange(120.0).reshape(20, 6)
    return tmp_path / "w1-data.h5"


LABELS = [
    (1, "AVAL", 5),
    (2, "RIML", 1),
    (3, "RMD?", 5),
    (4, "VA2", 3),
    (5, "VA02", 3),
    (6, "avar", 2),
]


@pytest.mark.parametrize("form", ["csv", "json"])
def test_labels_in_their_own_file_are_screened(unnamed, write, form):
    by_number = {k: {"label": name, "confidence": sure} for k, name, sure in LABELS}
    text = {
        "csv": "animal,index,label,confidence\nw10,1,RID,5\n"
        + "".join(f"w1,{k},{a},{b}\n" for k, a, b in LABELS),
        "json": json.dumps({"w10": {1: "RID"}, "w1": by_number}),
    }
    notes, options = Notes(), ReadOptions(names=str(write(f"labels.{form}", text[form])))
    (recording,) = read_recordings(unnamed, options, notes)
    assert (recording.names, recording.traces[0].tolist()) == (("AVAL", "AVAR"), [0, 5])
    assert [note.item.split()[0] for note in notes.entries if note.action == "dropped"] == [
        "RIML",
        "RMD?",
        "VA2",
        "VA02",
    ]
    assert "RIML" in read_recordings(unnamed, replace(options, min_confidence=1))[0].names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "index,label\n1,AVAL\n7,AVAR\n",
            "AVAR labels trace 7, but the traces of .* are numbered 1 to 6",
        ),
        ("index,label\n0,AVAL\n3,AVAR\n", "set `index_from`"),
        ("animal,index,label\na,1,AVAL\nb,1,AVAR\n", r"which of its animals \(a, b\)"),
        ("AVAL\nAVAR\n", "has 2 names, but traces is 20 x 6"),
    ],
)
def test_labels_that_do_not_fit_are_an_error(unnamed, write, text, message):
    with pytest.raises(InputError, match=message):
        read_recordings(unnamed, ReadOptions(names=str(write("labels.csv", text))))


def test_positions_come_from_the_database_or_say_what_is_wrong(tmp_path):
    def database(name, rows, columns="cell_name, soma_pos"):
        with closing(sqlite3.connect(tmp_path / name)) as file, file:
            file.execute(f"CREATE TABLE cells ({columns})")
            file.executemany("INSERT INTO cells VALUES (?, ?)", rows)
        return tmp_path / name

    assert read_positions(database("a ?#é.db", [("va2", 0.25)])) == {"VA02": 0.25}
    for file, cause in (
        (database("b.db", [("VA2", 0.2), ("VA02", 0.3)]), "VA02 appears twice"),
        (database("c.db", [("VA2", 25)]), "between 0"),
        (database("d.db", [], "a, b"), "expected a table cells"),
    ):
        with pytest.raises(InputError, match=cause):
            read_positions(file)
