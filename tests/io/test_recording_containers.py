from datetime import UTC, datetime

import h5py
import matio
import numpy as np
import pandas as pd
import pytest
from helpers import groups, network
from scipy.io import savemat

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.annotations.colorings import read_coloring
from wormsym.io.annotations.records import read_recording_table
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_cohort, read_recordings

NAMES = ("AVAL", "VA02", "Zoë")


TRACES = np.random.default_rng(1).standard_normal((6, 3)).round(4)


FRAME = pd.DataFrame(TRACES, columns=list(NAMES))


GRAPH = network("AVAL>VA02*2.5 VA02>Zoë Zoë>AVAL*3 Zoë>VA02*0.25 AVAL>Zoë*7")


def assert_is_the_recording(path, **options):
    (recording,) = read_recordings(path, ReadOptions(**options))
    assert recording.names == NAMES
    assert np.array_equal(recording.traces, TRACES)
    return recording


def in_random_dialect(rows, rng, header=True):
    """Write rows of cells as a person, Windows or a spreadsheet might."""

    def chance(p=0.3):
        return rng.random() < p

    separator = str(rng.choice([",", ";", "\t", "   ", ", "]))
    spaces, comma = separator == "   ", separator in (";", "\t") and chance(0.5)
    quoted, padded, trailing = chance(), chance() and not spaces, chance() and not spaces
    spelling = str(rng.choice(["VA02", "VA2", "va02", "va2"]))
    if header and not spaces and chance():
        rows = [["", *rows[0]], *([k, *row] for k, row in enumerate(rows[1:]))]

    def cell(value):
        text = str(value).replace("VA02", spelling)
        text = text.replace(".", ",") if comma and isinstance(value, float) else text
        text = f'"{text}"' if quoted else text
        return f" {text} " if padded else text

    lines = [separator.join(map(cell, row)) + separator.strip(" ") * trailing for row in rows]
    if chance():
        lines.insert(
            int(rng.integers(len(lines))),
            "" if spaces or chance(0.5) else separator * (len(rows[0]) - 1),
        )
    lines = (
        ["Export"] * (chance() and header)
        + ["# made in 2024, lab 3; do not edit"] * chance()
        + lines
    )
    ending = str(rng.choice(["\n", "\r\n", "\r"]))
    return (ending.join(lines) + ending * int(rng.integers(3))).encode(
        str(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    )


@pytest.mark.parametrize("seed", range(120))
def test_random_dialects_read_as_the_clean_file(write, seed):
    rng = np.random.default_rng(seed)
    case = rng.choice([str.lower, str.upper, str.title])
    timed = [[case("time"), *NAMES], *([k / 4, *row] for k, row in enumerate(TRACES.tolist()))]
    assert_is_the_recording(write("é in columns.csv", in_random_dialect(timed, rng)))
    by_row = [[name, *row] for name, row in zip(NAMES, TRACES.T.tolist(), strict=True)]
    assert_is_the_recording(write("in rows.txt", in_random_dialect(by_row, rng, header=False)))
    header = [[case(word) for word in ("source", "target", "weight")]] * (seed % 2)
    assert (
        read_network(
            write("edges.csv", in_random_dialect(header + GRAPH.edges(), rng, bool(header)))
        ).edges()
        == GRAPH.edges()
    )
    matrix = [
        ["from", *NAMES],
        *([name, *row] for name, row in zip(NAMES, GRAPH.dense().tolist(), strict=True)),
    ]
    assert (
        read_network(write("matrix.csv", in_random_dialect(matrix, rng, header=False))).edges()
        == GRAPH.edges()
    )
    colors = [[case("neuron"), case("color")]] * (seed % 2) + [["AVAL", 1], ["VA02", 2], ["Zoë", 1]]
    assert read_coloring(
        write("colors.txt", in_random_dialect(colors, rng, bool(header))), NAMES
    ) == groups("AVAL Zoë | VA02")


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_csv(),
        FRAME.T.to_csv(),
        FRAME.to_string(),
        FRAME.to_csv(index_label="Frame"),
        FRAME.T.to_csv(index_label="neuron"),
        "Worm 7, day 2, lab B\n" + FRAME.to_csv(index=False),
        "Calcium traces of worm seven\n\n" + FRAME.to_csv(index=False, sep=" "),
        "sep=;\n" + FRAME.to_csv(index=False, sep=";"),
        "# " + FRAME.to_csv(index=False),
        FRAME.assign(**{"Time (s)": range(6), "": 1.0, "?": 2.0}).to_csv(index=False),
    ],
)
def test_the_layouts_that_programs_write(write, text):
    assert_is_the_recording(write("a.csv", text))


def test_named_time_state_and_ignored_columns(write):
    path = write(
        "a.csv", FRAME.assign(clock=range(6), gait=list("ffrrff"), remark="ok").to_csv(index=False)
    )
    assert assert_is_the_recording(
        path, time="Clock", state="gait", ignore=("remark",)
    ).states == tuple("ffrrff")


def test_another_code_page_is_an_option(write):
    path = write("a.csv", "Бану,b\n1,2\n3,5\n".encode("cp1251"))
    notes = Notes()
    read_recordings(path, notes=notes)
    assert "Windows-1252" in notes.entries[0].reason
    assert read_recordings(path, ReadOptions(encoding="cp1251"))[0].names == ("Бану", "b")


def test_missing_frames_in_every_spelling(write):
    (recording,) = read_recordings(write("a.csv", "a,b\n#N/A,1\n,2\nNaN,3\nNA,4\n5,\n6,7\n"))
    assert np.isnan(recording.traces).T.tolist() == [[1, 1, 1, 1, 0, 0], [0, 0, 0, 0, 1, 0]]


@pytest.mark.parametrize("in_rows", [False, True])
def test_excel(tmp_path, in_rows):
    (FRAME.T if in_rows else FRAME).to_excel(tmp_path / "a.xlsx", startrow=2, startcol=1)
    assert_is_the_recording(tmp_path / "a.xlsx")


def test_a_workbook_with_two_sheets_needs_a_choice(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        FRAME.to_excel(book, sheet_name="day 1")
        (2 * FRAME).to_excel(book, sheet_name="day 2")
    with pytest.raises(InputError, match=r"several sheets \(day 1, day 2\)"):
        read_recordings(tmp_path / "a.xlsx")
    assert_is_the_recording(tmp_path / "a.xlsx", sheet="day 1")


@pytest.mark.parametrize("version", ["v5", "v7", "v7.3"])
@pytest.mark.parametrize("kind", ["char", "cell", "string"])
def test_matlab_versions_and_kinds_of_names(tmp_path, version, kind):
    labels = {
        "char": np.array([name.ljust(4) for name in NAMES]),
        "cell": np.array([[np.array([name]) for name in NAMES]], object).reshape(1, 3),
        "string": np.array([NAMES], np.dtypes.StringDType()),
    }
    variables = {"F": TRACES.T, "other": TRACES, "ids": labels[kind]}
    if version == "v5" and kind != "string":
        savemat(tmp_path / "a.mat", variables)
    else:
        matio.save_to_mat(
            str(tmp_path / "a.mat"),
            variables,
            version="v7.3" if version == "v7.3" else "v7",
            do_compression=version != "v5",
        )
    assert_is_the_recording(tmp_path / "a.mat", traces="F")
    with pytest.raises(InputError, match="several variables could hold the traces"):
        read_recordings(tmp_path / "a.mat")


def test_a_matlab_struct_array_is_several_animals(tmp_path):
    worms = np.array(
        [[(TRACES, np.array(NAMES, object)), (2 * TRACES, np.array(NAMES, object))]],
        [("Rec", "O"), ("N", "O")],
    )
    savemat(tmp_path / "a.mat", {"worms": worms})
    cohort = read_cohort("c", [(tmp_path / "a.mat", ReadOptions(), "w")] * 2, Notes())
    assert [item.animal for item in cohort.recordings] == ["w-1", "w-2", "w-1 (3)", "w-2 (4)"]
    assert np.array_equal(cohort.recordings[1].traces, 2 * TRACES)


@pytest.mark.parametrize("as_attribute", [False, True])
def test_hdf5(tmp_path, as_attribute):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["worm/dff"], file["gait"] = TRACES, [1.0, 1, 2, 2, 1, 1]
        (file["worm/dff"].attrs if as_attribute else file)["labels"] = list(NAMES)
    assert assert_is_the_recording(tmp_path / "a.h5", state="gait").states == tuple("112211")


def test_nwb(tmp_path):
    from pynwb import NWBHDF5IO, NWBFile, ophys

    file = NWBFile("simulated", "a", datetime(2024, 1, 1, tzinfo=UTC))
    channel, device = (
        ophys.OpticalChannel(name="green", description="", emission_lambda=510.0),
        file.create_device("scope"),
    )
    plane = file.create_imaging_plane(
        name="p",
        optical_channel=channel,
        description="",
        device=device,
        excitation_lambda=488.0,
        indicator="GCaMP",
        location="cord",
    )
    module, segments, dff = (
        file.create_processing_module("ophys", ""),
        ophys.ImageSegmentation(),
        ophys.DfOverF(),
    )
    module.add([segments, dff])
    rois = segments.create_plane_segmentation(name="rois", description="", imaging_plane=plane)
    rois.add_column("label", "")
    for name in ("unused", *NAMES):
        rois.add_roi(pixel_mask=[(0, 0, 1.0)], label=name)
    dff.create_roi_response_series(
        name="dff",
        data=TRACES,
        unit="1",
        rate=3.0,
        rois=rois.create_roi_table_region("", [1, 2, 3]),
    )
    with NWBHDF5IO(tmp_path / "a.nwb", "w") as out:
        out.write(file)
    assert_is_the_recording(tmp_path / "a.nwb")


def test_the_labs_csv_matches_their_matlab_file(mirror):
    (table,) = read_recordings(mirror / "sample-recordings/worm_1.csv")
    matlab = read_recordings(mirror / "avila-recordings/pedro_files.mat")[0]
    assert "annot" not in table.names
    assert set(table.states) == set("1234")
    assert table.select(["DA02"]).traces == pytest.approx(matlab.select(["DA02"]).traces)


def test_the_table_of_recordings_overrides_options_for_one_file(write):
    path = write(
        "a.csv", "Cohort;File;Layout;genotype;simulated\nlab;my worm.csv;rows;N2;no\nlab;b.csv\n"
    )
    first, second = read_recording_table(path, ReadOptions(time="t"))
    assert (first.file, first.options, second.options) == (
        "my worm.csv",
        ReadOptions("rows", "t"),
        ReadOptions(time="t"),
    )
