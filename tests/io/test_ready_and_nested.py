"""Ready matrices, arrays with an axis of animals, and places inside MATLAB's cells."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from helpers import RECORDINGS, TRACES
from scipy.io import savemat

import wormsym as ws
from wormsym._support.notes import Notes
from wormsym.api._inputs import as_cohort
from wormsym.core.parameters import Preprocessing
from wormsym.io.recordings.reading import read_cohort, read_measured
from wormsym.synchrony.preprocess import preprocess
from wormsym.synchrony.quality import check_drift

PEARSON = TRACES.corr()
NAMES = list(TRACES)
PAIRS = PEARSON.stack().rename_axis(["first", "second"]).rename("r").reset_index()
UPPER = np.triu(np.ones((4, 4), bool))
STACK = np.stack([TRACES.to_numpy() * (k + 1) for k in range(3)])


def cells(*rows):
    array = np.empty((len(rows), len(rows[0])), object)
    for index in np.ndindex(array.shape):
        array[index] = rows[index[0]][index[1]]
    return array


@pytest.mark.parametrize("layout", [None, "rows", "columns"])
@pytest.mark.parametrize(
    "text",
    [
        (RECORDINGS / "correlations.csv").read_text(),
        PEARSON.to_csv(index=False),
        PEARSON.to_csv(header=False),
        PEARSON.to_csv(index_label=False),
        PEARSON.iloc[::-1].to_csv(),
        PEARSON.where(UPPER).to_csv(),
        PEARSON.where(UPPER.T, 0).to_csv(),
        PAIRS.to_csv(index=False),
        PAIRS[PAIRS["first"] < PAIRS.second].to_csv(),
        PAIRS[PAIRS["first"] < PAIRS.second].to_csv(index=False, header=False),
    ],
)
def test_a_ready_matrix_is_never_taken_for_frames(write, text, layout):
    (matrix,) = read_measured(write("r.csv", text), ws.ReadOptions(layout=layout))
    pd.testing.assert_frame_equal(matrix.to_frame().loc[NAMES, NAMES], PEARSON, atol=1e-6)


@pytest.mark.parametrize("names", ["names.txt", "names.mat"])
def test_a_bare_matrix_takes_its_names_from_a_file(tmp_path, names):
    np.save(tmp_path / "r.npy", PEARSON.to_numpy())
    for file in (RECORDINGS / "correlations.txt", tmp_path / "r.npy"):
        (matrix,) = read_measured(
            file, ws.ReadOptions(names=str(RECORDINGS / names), layout="columns")
        )
        pd.testing.assert_frame_equal(matrix.to_frame(), PEARSON, atol=1e-6)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (PEARSON * 3, "between -1 and 1"),
        (PEARSON.where(UPPER, 0.1), "two sides differ"),
        (pd.DataFrame(1 - np.eye(4), NAMES, NAMES), "as a network does"),
        (pd.concat([PAIRS, PAIRS.assign(r=0.1)]).set_index("first"), "another value above"),
    ],
)
def test_a_matrix_that_is_no_synchrony_is_refused(write, table, message):
    with pytest.raises(ws.InputError, match=message):
        read_measured(write("r.csv", table.to_csv()))


def test_what_needs_traces_says_so(wormsym):
    file = RECORDINGS / "correlations.csv"
    for call in (
        ws.read_recordings,
        ws.consensus_clusters,
        ws.analyze,
        lambda f: ws.synchrony_matrix(f, "kendall"),
    ):
        with pytest.raises(ws.InputError, match="needs traces"):
            call(file)
    with pytest.raises(ws.InputError, match="mixes recordings and ready"):
        ws.predict([file, RECORDINGS / "clean.csv"])
    assert "AVAL\t1\t0.773505" in wormsym("synchrony", file)[1]


@pytest.mark.parametrize("name", ["three-animals.mat", "animals-in-a-cell.mat"])
def test_three_animals_are_read_from_one_array(name):
    animals = ws.read_recordings(RECORDINGS / name)
    assert len(animals) == 3
    pd.testing.assert_frame_equal(animals[0].to_frame(), TRACES)


def test_names_come_from_a_matlab_file():
    (animal,) = ws.read_recordings(
        RECORDINGS / "traces.npy", options=ws.ReadOptions(names=str(RECORDINGS / "names.mat"))
    )
    pd.testing.assert_frame_equal(animal.to_frame(), TRACES)


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_axes_may_come_in_any_order(order):
    animals = ws.read_recordings(STACK.transpose(order), names=NAMES)
    assert np.allclose([animal.traces for animal in animals], STACK)
    matrices = np.stack([PEARSON.to_numpy(), PEARSON.to_numpy() ** 3]).transpose(order)
    assert np.allclose(
        ws.synchrony_matrix(matrices, names=NAMES).values, (PEARSON + PEARSON**3) / 2
    )


def test_doubtful_axes_are_asked_for():
    four = np.stack([TRACES.to_numpy()] * 4)
    with pytest.raises(ws.InputError, match="Set `axes`"):
        ws.read_recordings(four, names=NAMES)
    assert len(ws.read_recordings(four, NAMES, ws.ReadOptions(axes="animals,frames,neurons"))) == 4


def test_a_range_of_cells_is_read_and_inspect_offers_it(tmp_path, wormsym):
    names = np.array(NAMES, object)
    structs = [{"dff": STACK[0], "ids": names}, {"dff": STACK[1][:, ::-1], "ids": names[::-1]}]
    savemat(
        tmp_path / "a.mat", {"data": cells([STACK.T, "odor"], [STACK[:2].T, "salt"], [names, ""])}
    )
    savemat(tmp_path / "b.mat", {"worms": cells(structs)})
    assert (
        len(ws.read_recordings(tmp_path / "a.mat", options=ws.ReadOptions(traces="data{1:2,1}")))
        == 5
    )
    assert "--traces 'data{1:2,1}' --names 'data{3,1}'" in wormsym("inspect", tmp_path / "a.mat")[1]
    animals = ws.read_recordings(
        tmp_path / "b.mat", options=ws.ReadOptions(traces="worms{:}.dff", names="worms{:}.ids")
    )
    assert np.allclose(animals[1].to_frame()[NAMES], STACK[1])


def test_a_copied_trace_gets_a_warning_with_both_names():
    notes = Notes()
    read_measured(RECORDINGS / "copied-trace.csv", notes=notes)
    assert [note.item for note in notes.entries if note.action == "warning"] == ["AVAR and RIMR"]


def test_the_definitions_of_synchrony_equal_pandas():
    signed = TRACES.assign(RIML=-TRACES.RIML)
    assert np.allclose(
        ws.synchrony_matrix(signed, derivative=True, absolute=True).values,
        signed.diff().corr().abs(),
    )
    cleaned = preprocess(ws.Recording("w", NAMES, TRACES), Preprocessing(trend_frames=5))
    assert np.allclose(
        cleaned.traces,
        TRACES - TRACES.rolling(5, center=True, min_periods=1).mean() + TRACES.mean(),
    )


def test_the_drift_in_dag_is_noticed_and_can_be_taken_out(mirror):
    cohort = as_cohort(sorted(mirror.glob("dag-2023/*.h5")))
    steady = read_cohort(
        "avila", [(mirror / "avila-recordings/pedro_files.mat", ws.ReadOptions(), None)], Notes()
    )
    notes = Notes()
    check_drift(cohort, notes)
    check_drift(steady, notes)
    assert [(note.source, note.item) for note in notes.entries] == [("lab", "drift")]
    assert ws.synchrony_matrix(cohort).to_frame().AVAL["RIBL"] == pytest.approx(0.29, abs=0.005)
    assert ws.synchrony_matrix(cohort, trend_frames=200).to_frame().AVAL["RIBL"] < 0


@pytest.mark.parametrize(
    "rewritten",
    [
        lambda table: table.reset_index(names="").iloc[:, ::-1].to_csv(index=False),
        lambda table: table.assign(Remarks="checked").to_csv(),
        lambda table: pd.concat([table, table.sum().to_frame("Total").T]).to_csv(),
    ],
)
def test_a_ready_matrix_may_have_its_names_in_any_column_and_margins(rewritten, write):
    table = pd.read_csv(RECORDINGS / "correlations.csv", index_col=0)
    read = ws.synchrony_matrix(write("matrix.csv", rewritten(table))).to_frame()
    assert read.loc[table.index, table.index].to_numpy() == pytest.approx(table.to_numpy())
