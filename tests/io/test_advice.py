"""Whoever sets the option that a message advises gets the right result."""

import ast
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import EDGES, NETWORKS, RECORDINGS, TRACES, network
from saving import animals, save_series, save_sheets, traces_of

import wormsym as ws
from wormsym.io.annotations.colorings import read_colors
from wormsym.io.annotations.records import read_recording_table
from wormsym.io.networks.reading import read_connectome
from wormsym.io.recordings.reading import read_measured

ANNOTATIONS = RECORDINGS.parent / "annotations"
NAMES = list(TRACES)
NAMES_FILE = str(RECORDINGS / "names.txt")
ONE_ANIMAL = animals(TRACES)
SECOND_ANIMAL = TRACES + 3
TWO_ANIMALS = animals(TRACES, SECOND_ANIMAL)
STACKED = pd.concat([TRACES, SECOND_ANIMAL])
BATCHES = STACKED.assign(batch=np.repeat(["left", "right"], 12))
LONG = TRACES.assign(time=range(12)).melt("time", var_name="neuron")
NUMBERED = TRACES.set_axis(["1", "2", "3", "4"], axis=1)
SPIKES = pd.DataFrame(np.eye(12, 8), columns=[f"VB0{k}" for k in range(1, 9)])
STATES = ["forward", "reverse"] * 6
STACK = np.stack([TRACES, SECOND_ANIMAL])
ABOUT = pd.DataFrame({"about": ["An invented table"]})
LABELS = pd.DataFrame({"neuron": ["AVAL", "DA01"], "class": ["command", "motor"]})
CYRILLIC = "source,target\nнос,хвост\n"
TWO_DATASETS = "source,target,dataset\na,b,young\nb,c,young\na,b,old\nc,a,old\n"
TWO_WEIGHTS = "source,target,count,weight\nAVAL,DA01,3,0.5\nAVAR,DA01,1,0.25\n"


def recordings(path, **options):
    return traces_of(ws.read_recordings(path, options=ws.ReadOptions(**options)))


def states(path, **options):
    (recording,) = read_measured(path, ws.ReadOptions(**options))
    return list(recording.names), list(recording.states or ())


def two_copies(path, **options):
    return recordings([path, path], **options)


def synchrony(path, **options):
    (matrix,) = read_measured(path, ws.ReadOptions(**options))
    return matrix.to_frame().AVAL.to_dict()


def wiring(path, **options):
    found = read_connectome(path, ws.ReadOptions(**options))
    return found.chemical.edges(), found.gap.edges()


def labels(path, **options):
    return read_colors(path, ["AVAL", "DA01", "RIML"], ws.ReadOptions(**options), partial=True)


def responses(path, **options):
    """Return how well each model tells the one neuron that responded."""
    scores = ws.score(path, config={"track_record": {"wirings": []}}, **options).to_frame()
    return scores.auc.iloc[0]


def wired(chemical="", gap=""):
    return network(chemical).edges(), network(gap).edges()


def text(content, name="a.csv", encoding="utf-8"):
    return name, lambda path: path.write_bytes(content.encode(encoding))


def table(frame):
    return text(frame.to_csv(index=False))


def as_json(name="a.json", **content):
    return text(json.dumps(content), name)


def arrays(**variables):
    return "a.npz", partial(np.savez, **variables)


def sheets(**tables):
    return "a.xlsx", partial(save_sheets, **tables)


def two_graphs(path):
    graphs = "".join(
        f'<graph id="{name}" edgedefault="directed"><edge source="a" target="{target}"/></graph>'
        for name, target in [("young", "b"), ("old", "c")]
    )
    path.write_text(f"<graphml>{graphs}</graphml>")


def two_sets_of_series(path):
    raw = {f"raw/{name}": SECOND_ANIMAL[name] for name in NAMES}
    clean = {f"clean/{name}": TRACES[name] for name in NAMES}
    save_series(path, raw | clean)


@dataclass
class Case:
    """With the options that are `given`, the file draws advice that `says` this. The `answer` follows it.

    A file is a path, or a name and a function that writes it. So is a file that lies `beside` it.
    """

    says: str
    file: Path | tuple
    answer: dict
    right: object
    read: Callable = recordings
    given: dict = field(default_factory=dict)
    beside: tuple | None = None


CASES = {
    "sparse traces": Case(
        "look like a wiring", table(SPIKES), {"layout": "columns"}, animals(SPIKES)
    ),
    "numbers for names": Case(
        "ambiguous layout", table(NUMBERED), {"layout": "columns"}, animals(NUMBERED)
    ),
    "square array": Case(
        "ambiguous layout",
        arrays(traces=TRACES[:4].T, names=NAMES),
        {"layout": "rows"},
        animals(TRACES[:4]),
    ),
    "fewer frames than cells": Case(
        "are frames",
        arrays(traces=TRACES.T),
        {"layout": "columns"},
        [{"AVAL": TRACES.iloc[0].tolist(), "AVAR": TRACES.iloc[1].tolist()}],
        given={"names": "labels.csv"},
        beside=text("index,label\n1,AVAL\n2,AVAR\n", "labels.csv"),
    ),
    "no header": Case(
        "ambiguous layout", RECORDINGS / "no-header.csv", {"names": NAMES_FILE}, ONE_ANIMAL
    ),
    "no header, but a layout": Case(
        "numbers stand where",
        RECORDINGS / "no-header.csv",
        {"names": NAMES_FILE},
        ONE_ANIMAL,
        given={"layout": "columns"},
    ),
    "bare array": Case(
        "no names found", RECORDINGS / "traces.npy", {"names": NAMES_FILE}, ONE_ANIMAL
    ),
    "two lists of names": Case(
        "could hold the names",
        arrays(traces=TRACES, guessed=NAMES[::-1], checked=NAMES),
        {"names": "checked"},
        ONE_ANIMAL,
    ),
    "two columns of names": Case(
        "holds the neurons",
        table(LONG.assign(label=LONG.neuron.replace("VB02", "VB03"))),
        {"names": "neuron"},
        ONE_ANIMAL,
    ),
    "garbled names of traces": Case(
        "not UTF-8",
        arrays(traces=TRACES, names=[b"AVAL", b"AVAR", b"RIML", b"VB\xe92"]),
        {"names": NAMES_FILE},
        ONE_ANIMAL,
    ),
    "numbered cells that have names": Case(
        "need not be the same cell",
        table(TRACES.set_axis([f"roi {k}" for k in range(4)], axis=1)),
        {"names": NAMES_FILE},
        ONE_ANIMAL * 2,
        two_copies,
    ),
    "numbered cells of two animals": Case(
        "need not be the same cell",
        table(NUMBERED),
        {"keep_numbered": True},
        animals(NUMBERED, NUMBERED),
        two_copies,
        given={"layout": "columns"},
    ),
    "numbered cell among neurons": Case(
        "a number and no name",
        table(TRACES.rename(columns={"VB02": "roi17"})),
        {"keep_numbered": True},
        animals(TRACES.rename(columns={"VB02": "roi17"})),
    ),
    "labels of several animals": Case(
        "which of its animals",
        RECORDINGS / "traces.npy",
        {"animal": "w2"},
        animals(TRACES[["AVAL", "AVAR"]]),
        given={"names": "labels.csv"},
        beside=text("animal,index,label\nw1,1,RID\nw2,1,AVAL\nw2,2,AVAR\n", "labels.csv"),
    ),
    "labels from 0": Case(
        "count from 0",
        RECORDINGS / "traces.npy",
        {"index_from": 0},
        animals(TRACES[["AVAL", "RIML"]]),
        given={"names": "labels.csv"},
        beside=text("index,label\n0,AVAL\n2,RIML\n", "labels.csv"),
    ),
    "two matrices of traces": Case(
        "could hold the traces",
        arrays(raw=SECOND_ANIMAL, clean=TRACES, names=NAMES),
        {"traces": "clean"},
        ONE_ANIMAL,
    ),
    "two sets of NWB series": Case(
        "could hold the traces", ("a.nwb", two_sets_of_series), {"traces": "clean"}, ONE_ANIMAL
    ),
    "two series in a long table": Case(
        "holds the activity",
        table(LONG.assign(raw=LONG.value + 3)),
        {"traces": "value"},
        ONE_ANIMAL,
    ),
    "two columns of lists": Case(
        "holds the activity",
        (
            "a.parquet",
            pd.DataFrame(
                {"neuron": NAMES, "raw": list(STACK[1].T), "clean": list(STACK[0].T)}
            ).to_parquet,
        ),
        {"traces": "clean"},
        ONE_ANIMAL,
    ),
    "two numbers for a pair": Case(
        "holds the synchrony",
        text("a,b,early,late\nAVAL,AVAR,0.1,0.5\nAVAL,RIML,0.2,0.25\nAVAR,RIML,0.3,0.75\n"),
        {"traces": "late"},
        {"AVAL": 1, "AVAR": 0.5, "RIML": 0.25},
        synchrony,
    ),
    "z-scores beside traces": Case(
        "z-score",
        as_json(
            max_t=12,
            trace_array=STACK[0].T.tolist(),
            trace_original=STACK[1].T.tolist(),
            labeled={k: {"label": name} for k, name in enumerate(NAMES, 1)},
        ),
        {"traces": "trace_array"},
        ONE_ANIMAL,
    ),
    "more animals than frames": Case(
        "are frames and",
        arrays(traces=STACK, names=NAMES),
        {"axes": "frames,animals,neurons"},
        animals(*(pd.DataFrame(STACK[:, k], columns=NAMES) for k in range(12))),
    ),
    "axes of like length": Case(
        "which axis",
        arrays(traces=STACK[:, :3], names=NAMES),
        {"axes": "animals,frames,neurons"},
        animals(TRACES[:3], SECOND_ANIMAL[:3]),
    ),
    "axes in other words": Case(
        "in the array's order",
        arrays(traces=STACK, names=NAMES),
        {"axes": "animals,frames,neurons"},
        TWO_ANIMALS,
        given={"axes": "worms,time,cells"},
    ),
    "rising column": Case(
        "only rises", table(TRACES.assign(T0=range(12))), {"time": "T0"}, ONE_ANIMAL
    ),
    "long table without a time": Case(
        "holds the time",
        table(LONG.rename(columns={"time": "tick"})),
        {"time": "tick"},
        ONE_ANIMAL,
        given={"traces": "value"},
    ),
    "a time for each neuron": Case(
        "different times",
        table(LONG.assign(tick=LONG.time, time=LONG.time + LONG.index / 100)),
        {"time": "tick"},
        ONE_ANIMAL,
        given={"traces": "value"},
    ),
    "two columns of states": Case(
        "could hold the state",
        table(TRACES.assign(state=["quiet", "active"] * 6, behaviour=STATES)),
        {"state": "behaviour", "ignore": ("state",)},
        (NAMES, STATES),
        states,
    ),
    "two columns of the same states": Case(
        "could hold the state",
        table(TRACES.assign(state=STATES[::-1], behaviour=STATES)),
        {"state": "behaviour", "ignore": ("state",)},
        (NAMES, STATES),
        states,
    ),
    "states under a neuron's name": Case(
        "only text", table(TRACES.assign(RID=STATES)), {"state": "RID"}, (NAMES, STATES), states
    ),
    "text under a neuron's name": Case(
        "only text", table(TRACES.assign(RID=STATES)), {"ignore": ("RID",)}, ONE_ANIMAL
    ),
    "trace of no neuron": Case(
        "no worm neuron",
        table(TRACES.assign(LED1=TRACES.AVAL * 2)),
        {"ignore": ("LED1",)},
        ONE_ANIMAL,
    ),
    "copied trace": Case(
        "a copy", table(TRACES.assign(RID=TRACES.AVAL)), {"ignore": ("RID",)}, ONE_ANIMAL
    ),
    "copied trace in an array": Case(
        "a copy",
        arrays(traces=TRACES.assign(RID=TRACES.AVAL), names=[*NAMES, "RID"]),
        {"ignore": ("RID",)},
        ONE_ANIMAL,
    ),
    "copied trace under a padded name": Case(
        "a copy",
        table(TRACES.assign(VB3=TRACES.AVAL)),
        {"ignore": ("VB03",)},
        ONE_ANIMAL,
    ),
    "runs that are animals": Case(
        "mark animals", table(BATCHES), {"split_by": "batch"}, TWO_ANIMALS
    ),
    "runs of one animal": Case(
        "mark animals", table(BATCHES), {"split_by": "none"}, animals(STACKED)
    ),
    "time that starts again in one animal": Case(
        "animals are read",
        table(STACKED.assign(time=STACKED.index)),
        {"split_by": "none"},
        animals(STACKED),
    ),
    "no such column of animals": Case(
        "finds only", table(BATCHES), {"split_by": "batch"}, TWO_ANIMALS, given={"split_by": "lot"}
    ),
    "sheets of a recording": Case(
        "several sheets", sheets(about=ABOUT, data=TRACES), {"sheet": "data"}, ONE_ANIMAL
    ),
    "sheets of a wiring": Case(
        "several sheets",
        sheets(about=ABOUT, data=EDGES[:1]),
        {"sheet": "data"},
        wired("AVAL>DA01*3"),
        wiring,
    ),
    "sheets of labels": Case(
        "several sheets",
        sheets(old=LABELS.assign(**{"class": "other"}), new=LABELS),
        {"sheet": "new"},
        {"AVAL": "command", "DA01": "motor"},
        labels,
    ),
    "comma before three digits": Case(
        "decimals or thousands",
        text("source\ttarget\tweight\na\tb\t1,250\n"),
        {"decimal": ","},
        wired("a>b*1.25"),
        wiring,
    ),
    "comma outside the weights": Case(
        "decimal mark",
        text("source;target;weight;pages\na;b;1.25;3,4\n"),
        {"decimal": "."},
        wired("a>b*1.25"),
        wiring,
    ),
    "code page that passes for Western": Case(
        "Windows-1252",
        text(CYRILLIC, encoding="cp1251"),
        {"encoding": "cp1251"},
        wired("нос>хвост"),
        wiring,
    ),
    "code page that cannot be guessed": Case(
        "its code page",
        text("source,target\n\u3001a,b\n", encoding="shift_jis"),
        {"encoding": "shift_jis"},
        wired("\u3001a>b"),
        wiring,
    ),
    "wide characters without a mark": Case(
        "read as utf-16",
        text(CYRILLIC, encoding="utf-32-le"),
        {"encoding": "utf-32-le"},
        wired("нос>хвост"),
        wiring,
    ),
    "synapses on a sheet named for gaps": Case(
        "holds gap junctions",
        sheets(gap_filled=EDGES[:1]),
        {"type": "chemical"},
        wired("AVAL>DA01*3"),
        wiring,
    ),
    "file named for gap junctions": Case(
        "speaks of gap junctions",
        text("source,target\na,b\n", "gap-junctions.csv"),
        {"type": "electrical"},
        wired(gap="a-b"),
        wiring,
    ),
    "unknown type": Case(
        "unknown type",
        text("source,target,type\na,b,excitatory\n"),
        {"type": "chemical"},
        wired("a>b"),
        wiring,
    ),
    "two columns of types": Case(
        "could hold the type",
        text("source,target,type,kind\na,b,chemical,electrical\n"),
        {"type": "kind"},
        wired(gap="a-b"),
        wiring,
    ),
    "two columns of weights": Case(
        "could hold the weight",
        text(TWO_WEIGHTS),
        {"weight": "count"},
        wired("AVAL>DA01*3 AVAR>DA01"),
        wiring,
    ),
    "numbers that are weights": Case(
        "the weight?",
        text("source,target,area\na,b,7\n"),
        {"weight": "area"},
        wired("a>b*7"),
        wiring,
    ),
    "numbers that are no weights": Case(
        "the weight?", text("source,target,area\na,b,7\n"), {"weight": "none"}, wired("a>b"), wiring
    ),
    "header without a target": Case(
        "both a source and a target",
        text("partner,source,weight\nb,a,2\n"),
        {"source": "source", "target": "partner"},
        wired("a>b*2"),
        wiring,
    ),
    "many columns without a header": Case(
        "which is which",
        text("7,b,a,2,chemical\n8,c,b,3,electrical\n"),
        {"source": 3, "target": 2, "weight": 4, "type": 5},
        wired("a>b*2", "b-c*3"),
        wiring,
    ),
    "unknown words that are a header": Case(
        "a header or an edge",
        text("left,right\nfox,hen\n"),
        {"header": True},
        wired("fox>hen"),
        wiring,
    ),
    "unknown words that are an edge": Case(
        "a header or an edge",
        text("owl,mouse\nfox,hen\n"),
        {"header": False},
        wired("owl>mouse fox>hen"),
        wiring,
    ),
    "first line that counts": Case(
        "a count of nodes", text("3 2\n1 2\n2 3\n"), {"header": True}, wired("1>2 2>3"), wiring
    ),
    "first line that is an edge": Case(
        "a count of nodes", text("3 2\n1 2\n2 3\n"), {"header": False}, wired("3>2 1>2 2>3"), wiring
    ),
    "square of numbers that are edges": Case(
        "an edge list or a matrix",
        text("1 2 5\n2 3 6\n3 1 7\n"),
        {"header": False},
        wired("1>2*5 2>3*6 3>1*7"),
        wiring,
    ),
    "square of numbers that is a matrix": Case(
        "an edge list or a matrix",
        text("0 2 0\n0 0 3\n0 0 0\n"),
        {"sources_in": "rows"},
        wired("1>2*2 2>3*3"),
        wiring,
    ),
    "columns that send": Case(
        "each row sends",
        text(",a,b,c\na,0,0,0\nb,2,0,0\nc,0,3,0\n"),
        {"sources_in": "columns"},
        wired("a>b*2 b>c*3"),
        wiring,
    ),
    "axes that share no name": Case(
        "which way",
        text(",a,b\nc,2,0\nd,0,3\n"),
        {"sources_in": "columns"},
        wired("a>c*2 b>d*3"),
        wiring,
    ),
    "two matrices of weights": Case(
        "could hold the matrix",
        arrays(young=np.eye(2, k=-1), old=np.eye(2, k=1), names=["a", "b"]),
        {"matrix": "old"},
        wired("a>b"),
        wiring,
    ),
    "bare matrix": Case(
        "has no names",
        arrays(weights=np.eye(4, k=3)),
        {"names": NAMES_FILE},
        wired("AVAL>VB02"),
        wiring,
    ),
    "types where names might be": Case(
        "entries repeat",
        arrays(weights=np.eye(4, k=3), kinds=["inter", "inter", "motor", "motor"]),
        {"names": NAMES_FILE},
        wired("AVAL>VB02"),
        wiring,
    ),
    "garbled names of a matrix": Case(
        "not UTF-8",
        arrays(weights=np.eye(4, k=3), names=[b"AVAL", b"AVAR", b"RIML", b"VB\xe92"]),
        {"names": NAMES_FILE},
        wired("AVAL>VB02"),
        wiring,
    ),
    "muscle": Case(
        "not neurons",
        text("source,target\nAVAL,VA02\nVA02,vBWML5\n"),
        {"keep_non_neurons": True},
        wired("AVAL>VA02 VA02>vBWML5"),
        wiring,
    ),
    "two graphs": Case(
        "Which one", ("a.graphml", two_graphs), {"graph": "old"}, wired("a>c"), wiring
    ),
    "two relations": Case(
        "neither chemical nor electrical",
        text('*Vertices 2\n1 a\n2 b\n*Arcs :1 "near"\n1 2\n*Arcs :2 "far"\n2 1\n', "a.net"),
        {"graph": "far"},
        wired("b>a"),
        wiring,
    ),
    "one of two datasets": Case(
        "several networks", text(TWO_DATASETS), {"graph": "old"}, wired("a>b c>a"), wiring
    ),
    "sum of two datasets": Case(
        "several networks", text(TWO_DATASETS), {"graph": "all"}, wired("a>b*2 b>c c>a"), wiring
    ),
    "two columns of labels": Case(
        "holds the labels",
        ANNOTATIONS / "known-two-label-columns.csv",
        {"label_column": "class"},
        {"AVAL": "command", "DA01": "motor", "RIML": "ring"},
        labels,
    ),
    "responses as numbers": Case(
        "which pairs responded",
        text("stimulated,responder,response\nASHL,AVAL,0.6\nASHL,PLML,0.05\n"),
        {"threshold": 0.1},
        1,
        responses,
    ),
}


def made(file):
    if isinstance(file, Path):
        return file
    name, save = file
    save(Path(name))
    return Path(name)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_following_the_advice_gives_the_right_result(case, caplog):
    path = made(case.file)
    if case.beside:
        made(case.beside)
    try:
        assert case.read(path, **case.given) != case.right
        messages = caplog.messages
    except ws.InputError as error:
        messages = [*caplog.messages, str(error)]
    advice = "\n".join(message for message in messages if case.says in message)
    for option in case.answer:
        assert f"`{option}`" in advice, messages

    caplog.clear()
    assert case.read(path, **case.given | case.answer) == case.right
    for option in case.answer:
        assert f"`{option}`" not in caplog.text


def texts_in(path):
    """Return the strings of a module, but for its docstrings."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = [node for node in nodes if isinstance(node, ast.Constant)]
    return [str(node.value) for node in constants if node not in docstrings]


def test_each_option_that_a_message_names_has_a_case():
    package = Path(ws.__file__).parent
    modules = [*package.glob("io/**/*.py"), package / "api/_inputs.py"]
    source = "\n".join(text for module in modules for text in texts_in(module))
    named = set(re.findall(r"`(\w+)`", source))
    # A column of a table, pandas' methods, and a section of the config that has its own test.
    no_options = {"data", "simulated", "label", "index", "to_csv", "to_parquet", "network_reading"}
    followed = {option for case in CASES.values() for option in case.answer}
    assert {"split_by", "ignore", "threshold"} <= named
    assert named - no_options - followed == set()


def test_each_option_that_a_message_may_fill_in_has_a_case():
    never_advised = {"min_confidence", "neuron_column", "undirected", "velocity"}
    options = {option.name for option in fields(ws.ReadOptions)}
    followed = {option for case in CASES.values() for option in case.answer}
    assert options - followed == never_advised


def test_an_array_is_read_with_the_names_that_it_asks_for():
    with pytest.raises(ws.InputError, match="`names`"):
        ws.read_recordings(TRACES.to_numpy())
    assert traces_of(ws.read_recordings(TRACES.to_numpy(), names=NAMES)) == ONE_ANIMAL


def test_split_by_is_a_flag(wormsym):
    command = ["synchrony", made(table(BATCHES)), "--min-overlap", 12]
    assert "`split_by`" in wormsym(*command)[2]
    code, output, _ = wormsym(*command, "--split-by", "batch")
    assert code == 0
    first_row = output.splitlines()[1].split("\t")
    assert np.allclose(np.array(first_row[1:], float), TRACES.corr().AVAL)


def test_split_by_is_a_column_of_the_table_of_recordings():
    made(table(BATCHES))
    listing = text("cohort,file,split_by\nlab,a.csv,batch\nlab,a.csv,none\n", "recordings.csv")
    split, whole = read_recording_table(made(listing), ws.ReadOptions())
    assert traces_of(read_measured(split.file, split.options)) == TWO_ANIMALS
    assert traces_of(read_measured(whole.file, whole.options)) == animals(STACKED)


QUICK = ["--config", "prediction.shuffles=1", "prediction.further={definitions: [], rivals: []}"]
PREDICT = ["predict", RECORDINGS / "synchrony-24.csv", *QUICK]


def gains(output):
    rows = [line.split("\t") for line in output.splitlines()]
    return {row[rows[0].index("model")]: row[rows[0].index("gain")] for row in rows[1:]}


def test_the_sheet_flag_reaches_a_workbook_of_features(wormsym):
    plain = ANNOTATIONS / "features-ones-and-zeros.csv"
    genes = pd.read_csv(plain)
    book = made(sheets(draft=genes.iloc[:, :2], genes=genes))
    command = [*PREDICT, "--features", plain, book]
    assert "`sheet`" in wormsym(*command)[2]
    code, output, errors = wormsym(*command, "--sheet", "genes")
    assert code == 0, errors
    assert gains(output)[book.stem] == gains(output)[plain.stem] != "NaN"


def known_fibers(wormsym, known, *flags, edges=NETWORKS / "clean.csv"):
    code, output, errors = wormsym("fibers", edges, "--near", "--known", known, *flags)
    assert code == 0, errors
    fibers = dict(line.split("\t")[:2] for line in output.splitlines())
    return fibers["AVAL"], fibers["DA01"]


@pytest.mark.parametrize(
    ("column", "expected"),
    [("class", ("command", "motor")), ("group", ("left", "middle")), ("3", ("command", "motor"))],
)
def test_a_flag_picks_the_column_of_known_labels(wormsym, column, expected):
    known = ANNOTATIONS / "known-two-label-columns.csv"
    assert known_fibers(wormsym, known, "--label-column", column) == expected


def test_a_flag_picks_the_column_of_known_neurons(wormsym):
    known = made(table(LABELS.assign(partner=["DA01", "AVAL"])))
    assert known_fibers(wormsym, known) == ("command", "motor")
    assert known_fibers(wormsym, known, "--neuron-column", "partner") == ("motor", "command")


def test_the_sheet_flag_reaches_a_workbook_of_known_labels(wormsym):
    known = made(sheets(old=LABELS.assign(**{"class": ["a", "b"]}), new=LABELS))
    assert "`sheet`" in wormsym("fibers", NETWORKS / "clean.csv", "--near", "--known", known)[2]
    assert known_fibers(wormsym, known, "--sheet", "new") == ("command", "motor")


def test_known_labels_beside_another_workbook_are_saved_apart(wormsym):
    edges = save_sheets(Path("edges.xlsx"), edges=EDGES)
    known = made(sheets(old=LABELS.assign(**{"class": ["a", "b"]}), new=LABELS))
    assert "in a file of its own" in wormsym("fibers", edges, "--near", "--known", known)[2]
    assert known_fibers(wormsym, made(sheets(new=LABELS)), edges=edges) == ("command", "motor")


def saved_as_advised(message, path):
    assert "`weight`" in message
    assert "`ws.read_network`" in message
    assert "`ws.write_network`" in message
    ws.write_network(ws.read_network(path, options=ws.ReadOptions(weight="count")), "saved.tsv")
    return "saved.tsv"


@pytest.mark.parametrize(
    "command",
    [
        ["fibers", NETWORKS / "clean.csv", "--near", 2, "--checks", "out", "--second"],
        ["ablate", NETWORKS / "clean.csv", "--stimulate", "AVEL", "--read", "DA01", "--second"],
        [*PREDICT, "--relation"],
    ],
    ids=lambda command: command[0],
)
def test_a_second_wiring_that_gets_no_options_says_how_else(wormsym, command):
    path = made(text(TWO_WEIGHTS))
    code, _, errors = wormsym(*command, path)
    assert code == 1
    assert wiring(saved_as_advised(errors, path)) == wired("AVAL>DA01*3 AVAR>DA01")


def test_prohibited_edges_that_get_no_options_say_how_else(wormsym):
    edges = made(text("source,target\nAVAL,DA01\nAVAL,AVAR\nAVAR,AVAL\nDA01,AVAL\nVA02,AVAL\n"))
    colors = made(text("neuron,color\nAVAL,1\nAVAR,2\nDA01,3\nVA02,3\n", "colors.csv"))
    prohibited = made(text("source,target,count,weight\nAVAL,VA02,3,0.5\n", "prohibited.csv"))
    repair = ["repair", edges, colors, "--constraint", "balanced", "--allow-no-input"]
    repair += ["--remove-cost", 2]
    assert json.loads(wormsym(*repair)[1])["added"] == [["AVAL", "VA02"]]
    saved = saved_as_advised(wormsym(*repair, "--prohibited", prohibited)[2], prohibited)
    answer = json.loads(wormsym(*repair, "--prohibited", saved)[1])
    assert answer["added"] == []
    assert answer["removed"] == [["AVAL", "DA01"]]


def test_the_wiring_of_a_prediction_gets_its_options_through_the_config(wormsym, caplog):
    path = made(table(EDGES.assign(count=EDGES.weight, weight=1)))
    assert "--config network_reading.weight=" in wormsym(*PREDICT, "--network", path)[2]
    code, _, errors = wormsym(*PREDICT, "network_reading.weight=count", "--network", path)
    assert code == 0, errors
    assert "9 edges with a total weight of 21" in caplog.text


def test_a_table_of_recordings_that_gets_no_options_says_how_else():
    listing = pd.DataFrame({"cohort": ["lab"], "file": ["worm.csv"]})
    with pytest.raises(ws.InputError, match=r"`sheet`.*no options.*CSV"):
        read_recording_table(made(sheets(about=ABOUT, files=listing)), ws.ReadOptions())
    (entry,) = read_recording_table(made(table(listing)), ws.ReadOptions())
    assert entry.file == "worm.csv"
