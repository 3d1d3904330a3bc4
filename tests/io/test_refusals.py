import re

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import network
from scipy.io import savemat

from wormsym._support import limits
from wormsym._support.errors import InputError
from wormsym.io.annotations.colorings import read_coloring
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.annotations.records import read_recording_table
from wormsym.io.files import PIPELINE
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_recordings
from wormsym.io.tables import edge_table, format_columns

NAMES = ("AVAL", "VA02", "Zoë")


TRACES = np.random.default_rng(1).standard_normal((6, 3)).round(4)


FRAME = pd.DataFrame(TRACES, columns=list(NAMES))


def test_names_that_look_like_formulas_are_written_as_text_and_read_back(write):
    graph = network("=1+1>@x")
    text = format_columns(edge_table(graph))
    assert text.splitlines()[1] == "'=1+1\t'@x\t1"
    assert format_columns({"published": ["-0.16"]}) == "published\n-0.16\n"
    assert read_network(write("a.tsv", text)).edges() == graph.edges()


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
