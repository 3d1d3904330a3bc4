from datetime import UTC, datetime

import matio
import numpy as np
import pandas as pd
import pytest
from helpers import RECORDINGS, TRACES, is_clean
from scipy.io import savemat

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.options import ReadOptions
from wormsym.io.recordings import tables as trace_tables
from wormsym.io.recordings.reading import read_cohort, read_recordings


@pytest.mark.parametrize(
    "header",
    [
        "AVAL,va2,DA1",
        "time,AVAL,AVAR",
        "a,b,c",
        "AVAL,AVAR,state",
        "AVAL,AVAL,b",
        "neuron,time,value",
        "source,target,weight",
    ],
)
@pytest.mark.parametrize(
    "fault",
    [
        "",
        "1, 2,3\n",
        "1,nan,3\n",
        "1,0x10,3\n",
        "1,1_0,3\n",
        '1,"2",3\n',
        "1,2\t,3\n",
        "1,2,é\n",
        "1,1d2,3\n",
        "1,2\n",
        "\n",
        "1,,2\n",
        "1,2,1e999\n",
        "1,2,-\n",
        "+9,.5,5.\r\n",
        "9,2,3",
    ],
)
def test_a_clean_table_reads_as_the_full_reader_reads_it(header, fault, write, monkeypatch):
    rows = "".join(f"{k / 10},{(k * 7) % 5 / 3!r},-{k % 3}e-2\n" for k in range(12))
    file = write("w.csv", f"{header}\n{rows}{fault}")

    def outcome():
        notes = Notes(quiet=True)
        try:
            found = read_recordings(file, notes=notes)
        except InputError as error:
            return str(error)
        return [(own.names, own.traces.tobytes(), own.states) for own in found], sorted(
            map(str, notes.entries)
        )

    quick = outcome()
    monkeypatch.setattr(trace_tables, "read_plain_numbers", lambda path: None)
    assert quick == outcome()


@pytest.mark.parametrize(
    "name",
    sorted(
        {path.name for path in RECORDINGS.iterdir()}
        - {
            "names.txt",
            "names.mat",
            "linked",
            "copied-trace.csv",
            "correlations.csv",
            "correlations.txt",
            "one-minus-r.csv",
            "pairs-cor-and-p.csv",
            "synchrony-24.csv",
            "wiring-with-margins.xlsx",
        }
    ),
)
def test_each_form_of_the_recording(name):
    assert is_clean(
        RECORDINGS / name,
        names=str(RECORDINGS / "names.txt") if name in ("no-header.csv", "traces.npy") else None,
    )


def test_remarks_units_and_behaviour_are_kept_apart(write):
    lines = (
        TRACES.assign(velocity=range(12), tail_tip=1.5, seen=["blurry", *[""] * 11])
        .to_csv(index=False)
        .split("\n")
    )
    path, notes = (
        write("a.csv", "\n".join([lines[0], "dF/F," * 4 + "mm/s,rad,", *lines[1:]])),
        Notes(),
    )
    assert is_clean(path)
    assert read_recordings(path, notes=notes)[0].velocity.tolist() == list(range(12))
    assert {note.item for note in notes.entries if note.action == "kept apart"} == {
        "line 2",
        "velocity",
        "tail_tip",
        "seen",
    }


@pytest.mark.parametrize("long", [False, True])
def test_a_column_of_animals_splits_a_table(write, long):
    both = pd.concat([TRACES.assign(animal="x"), (TRACES + 1).assign(animal="y")]).reset_index(
        names="frame"
    )
    both = (
        both.melt(["animal", "frame"], var_name="neuron").sample(frac=1, random_state=1)
        if long
        else both
    )
    found = read_recordings(write("a.csv", both.to_csv(index=False)))
    offsets = [
        np.unique((item.select(TRACES).traces - TRACES.values).round(9)).tolist() for item in found
    ]
    assert sorted(offsets) == [[0], [1]]


def test_a_long_table_with_two_series_or_a_repeat_stops(write):
    table = pd.read_csv(RECORDINGS / "long.csv")
    path = write("a.csv", table.assign(raw=7).to_csv(index=False))
    with pytest.raises(InputError, match=r"\(dff, raw\)\? Set `traces`"):
        read_recordings(path)
    assert is_clean(path, traces="dff")
    with pytest.raises(InputError, match="AVAL has a second value"):
        read_recordings(write("a.csv", pd.concat([table, table[:1]]).to_csv(index=False)))


def test_numbered_cells_are_matched_only_on_request(write):
    kept = read_recordings(
        RECORDINGS / "numbered-cells-two-animals.mat", ReadOptions(keep_numbered=True)
    )
    assert [item.names[4:] for item in kept] == [("17", "23")] * 2
    path = write(
        "a.csv", TRACES.set_axis([f"roi {k}" for k in range(4)], axis=1).to_csv(index=False)
    )
    with pytest.raises(InputError, match="set `keep_numbered`"):
        read_cohort("c", [(path, ReadOptions(), None)] * 2, Notes())
    assert (
        len(read_cohort("c", [(path, ReadOptions(keep_numbered=True), None)] * 2, Notes()).names)
        == 4
    )


def test_several_candidates_for_a_cell_and_a_matlab_table(tmp_path):
    ids = np.empty((1, 6), object)
    for k, own in enumerate([*([name] for name in TRACES), ["RMDL", "RMDR"], []]):
        ids[0, k] = np.array([own], object)
    savemat(tmp_path / "a.mat", {"traces": np.hstack([TRACES, TRACES.values[:, :2]]), "IDs": ids})
    matio.save_to_mat(str(tmp_path / "b.mat"), {"T": TRACES})
    assert is_clean(tmp_path / "a.mat")
    assert is_clean(tmp_path / "b.mat")


def test_a_blank_line_among_names_is_an_unlabelled_trace(write):
    (found,) = read_recordings(
        RECORDINGS / "traces.npy", ReadOptions(names=str(write("n.txt", "AVAL\n\nRIML\nVB02\n")))
    )
    assert np.array_equal(found.traces, TRACES[["AVAL", "RIML", "VB02"]])


def write_nwb(path, fill):
    from pynwb import NWBHDF5IO, NWBFile

    file = NWBFile("simulated", "a", datetime(2024, 1, 1, tzinfo=UTC))
    fill(file)
    with NWBHDF5IO(path, "w") as out:
        out.write(file)
    return path


@pytest.mark.parametrize("cell", [list, lambda name: [name]], ids=["letters", "candidates"])
def test_nwb_with_ragged_labels_a_conversion_and_two_series_of_one_name(tmp_path, cell):
    from pynwb import ophys

    def fill(file):
        channel = ophys.OpticalChannel(name="green", description="", emission_lambda=510.0)
        about = {
            "description": "",
            "excitation_lambda": 488.0,
            "indicator": "GCaMP",
            "location": "head",
        }
        plane = file.create_imaging_plane(
            name="p", optical_channel=channel, device=file.create_device("scope"), **about
        )
        modules = [file.create_processing_module(name, "") for name in ("raw", "clean")]
        rois = (
            modules[0]
            .add(ophys.ImageSegmentation())
            .create_plane_segmentation(name="r", description="", imaging_plane=plane)
        )
        rois.add_column("ID_labels", "", index=True)
        for name in TRACES:
            rois.add_roi(pixel_mask=[(0, 0, 1.0)], ID_labels=cell(name))
        for module, data in zip(modules, (TRACES.values, (TRACES.values - 3) / 0.5), strict=True):
            module.add(ophys.DfOverF()).create_roi_response_series(
                name="dff",
                data=data,
                unit="1",
                rate=3.0,
                conversion=0.5,
                offset=3.0,
                rois=rois.create_roi_table_region("", [0, 1, 2, 3]),
            )

    path = write_nwb(tmp_path / "a.nwb", fill)
    for traces in (None, "dff"):
        with pytest.raises(InputError, match=r"clean/DfOverF/dff.*raw/DfOverF/dff"):
            read_recordings(path, ReadOptions(traces=traces))
    # Images make such a file large; a sparse file stands in for them.
    with open(path, "r+b") as file:
        file.truncate(9 * 10**9)
    assert is_clean(path, traces="clean/DfOverF/dff")


def test_nwb_with_a_series_for_each_neuron(tmp_path):
    from pynwb import TimeSeries

    def fill(file):
        for name, values in TRACES.assign(velocity=2.0).items():
            file.add_acquisition(TimeSeries(name=name, data=values.to_numpy(), unit="1", rate=3.0))

    assert is_clean(write_nwb(tmp_path / "a.nwb", fill))
