import re
from datetime import UTC, datetime

import h5py
import matio
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import groups, network
from scipy.io import savemat

from wormsym import limits
from wormsym.errors import InputError
from wormsym.files import PIPELINE
from wormsym.notes import Notes
from wormsym.readers.colorings import read_coloring
from wormsym.readers.networks import read_connectome, read_network
from wormsym.readers.neurons import read_neuron_table
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import read_cohort, read_recordings
from wormsym.readers.records import read_recording_table
from wormsym.tables import edge_table, format_columns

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


@pytest.mark.parametrize(
    "text",
    [
        "a b\nb c\n",
        "From,To\na,b\nb,c\n",
        "My edges\nsource,target\na,b\nb,c\n",
        "first,second,amount\na,b,1\nb,c,1\n",
        "a,b,c\n0,1,0\n0,0,1\n0,0,0\n",
        ",A,B,C\nc,,,\na,,1,\nb,,,1\n",
    ],
)
def test_edge_lists_and_matrices(write, text):
    assert read_network(write("a.txt", text)).edges() == network("a>b b>c").edges()


def test_numbers_and_short_names_stay_as_written(write):
    assert read_network(write("a.txt", "10 007\nm1 M1\ni1l 10\n")).names == (
        "007",
        "10",
        "I1L",
        "M1",
        "m1",
    )


@pytest.mark.parametrize("directed", [True, False])
def test_graphml(tmp_path, directed):
    graph = (
        nx.DiGraph([("va2", "b", {"weight": 2})])
        if directed
        else nx.Graph([("va2", "b", {"weight": 2})])
    )
    graph.add_node("alone")
    nx.write_graphml(graph, tmp_path / "a.graphml")
    found = read_network(tmp_path / "a.graphml")
    assert (found.names, found.edges()) == (
        ("VA02", "alone", "b"),
        network("VA02>b*2" if directed else "VA02-b*2").edges(),
    )


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Neuron 1", "Neuron 2", "Type", "Nbr"],
            ["AVAL", "VA02", "S", 1],
            ["aval", "VA02", "Sp", 2],
            ["VA02", "AVAL", "R", 1],
            ["VA02", "AVAL", "Rp", 2],
            ["AVAL", "DA01", "EJ", 4],
            ["DA01", "AVAL", "EJ", 4],
            ["DA01", "DA01", "EJ", 1],
            ["DA01", "VA02", "S", 0],
            ["VA02", "NMJ", "NMJ", 9],
        ],
        [
            ["Source", "Target", "Weight", "Type"],
            ["AVAL ", " VA2   ", 3, "chemical"],
            ["AVAL ", " DA1 ", 4, "electrical"],
            ["DA1 ", " AVAL ", 3, "electrical"],
            ["VA2 ", " vBWML5 ", 6, "chemical"],
        ],
        [
            ["pre", "post", "type", "synapses"],
            ["AVAL", "VA2", "chemical", 3],
            ["AVAL", "DA1", "electrical", 4],
            ["DA1", "BWM-DL08", "chemical", 1],
        ],
    ],
    ids=["WormAtlas", "Cook", "Witvliet"],
)
def test_the_published_connectome_tables(tmp_path, rows):
    pd.DataFrame(rows).to_excel(tmp_path / "a.xlsx", header=False, index=False)
    found = read_connectome(tmp_path / "a.xlsx")
    assert found.names == ("AVAL", "DA01", "VA02")
    assert (found.chemical.edges(), found.gap.edges()) == (
        network("AVAL>VA02*3").edges(),
        network("AVAL-DA01*4").edges(),
    )


def test_names_that_look_like_formulas_are_written_as_text_and_read_back(write):
    graph = network("=1+1>@x")
    text = format_columns(edge_table(graph))
    assert text.splitlines()[1] == "'=1+1\t'@x\t1"
    assert format_columns({"published": ["-0.16"]}) == "published\n-0.16\n"
    assert read_network(write("a.tsv", text)).edges() == graph.edges()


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


def coloring(path):
    return read_coloring(path, ["a", "b", "VA02"])


def recording_table(path):
    return read_recording_table(path, ReadOptions())


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (
            read_recordings,
            "VA2,b,va02\n1,2,3\n4,5,7\n",
            "VA02 appears twice, in column 1 and column 3",
        ),
        (read_recordings, "a,b\n1,2\n3,oops\n5,1\n", "line 3, column 2: 'oops' is not a number"),
        (
            read_recordings,
            "a,b,c\n1,oops,2\n3,4,5\n5,1,2\n",
            "line 2, column 2: 'oops' is not a number",
        ),
        (read_recordings, "a,b\nbad,worse\n3,4\n5,1\n", "line 2, column 1: 'bad' is not a number"),
        (
            read_recordings,
            "a,b\n1,2\n#DIV/0!,4\n5,1\n",
            "line 3, column 1: '#DIV/0!' is not a number",
        ),
        (read_recordings, "a,b\n1,2\n1_0,4\n", "line 3, column 1: '1_0' is not a number"),
        (read_recordings, "a,b\n1,2\ninf,4\n", "line 3, column 1: 'inf' is not a finite number"),
        (
            read_recordings,
            "a,b,c\n1,2,3\n4,5,6\n7,8",
            "line 4: 2 cells, but line 1 has 3; the file looks truncated",
        ),
        (read_recordings, 'a,b\n"1","2"\n"3","4', "line 3: a quote is never closed"),
        (read_recordings, "a,b,c\n1,2,3\n4,5,6,7\n1,1,1\n", "line 3: 4 cells"),
        (read_recordings, "1,2,3\n4,5,6\n7,8,8\n", "ambiguous layout"),
        (read_recordings, ",p,q\nx,1,2\ny,3,4\n", "ambiguous layout"),
        (
            read_recordings,
            "a;b\n1,5;2\n1.234;3\n",
            "line 3, column 1: '1.234' does not use the file's decimal mark",
        ),
        (read_recordings, "", "the file is empty"),
        (read_recordings, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        (read_network, "a b 1\nb c -2\n", "line 2, column 3: the weight -2 is negative"),
        (read_network, "a\tb\t1,234\n", "may mark decimals or thousands"),
        (read_network, "a,b,1\nb,c,2\nc,a", "line 3: 2 cells"),
        (read_network, "a,b\nb,c,2\nc,a,1\nc,b,1\n", "line 2: 3 cells"),
        (read_network, "a,b,x\nb,a,1\n", "line 1, column 3: 'x' is not a number"),
        (read_network, "0 1 1\n1 0 1\n1 1 0\n", "ambiguous layout"),
        (read_network, ",a,b,c\na,0,1,0\nb,0,0", "line 3: 3 cells, but the names reach to 4"),
        (read_network, ",a,b,a\na,0,1,0\nb,0,0,1\na,0,0,1\n", "a appears twice"),
        (
            read_network,
            ",a,b,c\na,0,x,0\nb,0,0,1\nc,0,0,0\n",
            "line 2, column 3: 'x' is not a number",
        ),
        (read_network, "pre,post,type\na,b,peptide\n", "unknown type 'peptide'"),
        (read_network, "source,target,size\na,b,3\n", "is 'size' the weight?"),
        (read_network, "target,weight\na,3\n", "needs both a source and a target"),
        (coloring, "a 1\nb 1\n", "misses VA02"),
        (
            coloring,
            "a 1\nva2 1\nb 2\nVA02 2\n",
            "line 4: VA02 appears twice; it has a color on line 2",
        ),
        (coloring, "a 1\nb 1\nVAO2 2\n", "(did you mean VA02?)"),
        (recording_table, "cohort,fille\na,b\n", "unknown column 'fille' (did you mean file?)"),
        (recording_table, "cohort,file\nplanted,a.csv\n", "kept for the simulated cohort"),
        (recording_table, "cohort,file\n../up,a.csv\n", "names a folder"),
        (
            recording_table,
            "cohort,file,simulated\na,a.csv,yes\na,b.csv,no\n",
            "mixes simulated and real",
        ),
        (read_neuron_table, "neuron,position\na,40\n", "line 2: the position must lie between 0"),
    ],
)
def test_bad_input_names_the_file_the_place_and_the_cause(write, reader, text, message):
    path = write("bad.txt", text)
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}.*{re.escape(message)}"):
        reader(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("suffix", [".mat", ".h5", ".nwb", ".xlsx", ".graphml"])
def test_a_truncated_binary_file_gets_one_message(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    if suffix == ".mat":
        savemat(path, {"x": TRACES, "n": np.array(NAMES)})
    elif suffix == ".xlsx":
        FRAME.to_excel(path)
    elif suffix == ".graphml":
        nx.write_graphml(nx.path_graph(9), path)
    else:
        with h5py.File(path, "w") as file:
            file["x"] = TRACES
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="truncated, damaged or not"):
        (read_network if suffix == ".graphml" else read_recordings)(path)


def test_a_huge_dataset_is_refused_before_it_is_read(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("x", (10**10, 3), float, chunks=(10, 3))
        file["names"] = list(NAMES)
    with pytest.raises(InputError, match="frames: 10,000,000,000 is above the limit"):
        read_recordings(tmp_path / "a.h5")


def test_size_limits_apply_to_files_and_dense_analyses(monkeypatch):
    graph = read_network(PIPELINE / "resources/varshney.tsv")
    monkeypatch.setattr(limits, "TEXT_FILE_BYTES", 100)
    monkeypatch.setattr(limits, "DENSE_NEURONS", 100)
    with pytest.raises(InputError, match="bytes"):
        read_network(PIPELINE / "resources/varshney.tsv")
    with pytest.raises(InputError, match="279 is above the limit of 100"):
        graph.dense()
