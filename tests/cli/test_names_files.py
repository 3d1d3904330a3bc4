"""`--names` with a file for each recording."""

import logging

import numpy as np
import pytest

from wormsym._support.errors import InputError
from wormsym.cli import _parsed
from wormsym.cli._names import names_by_recording


def paired(command):
    return names_by_recording(_parsed(command.split()))


@pytest.mark.parametrize(
    "command",
    [
        "predict w1 w2 --names n1 n2",
        "predict w1 w2 --names n1 n2 --seed 2",
        "predict w1 w2 --names=n1 n2",
        "predict w1 w2 --nam n1 n2",
        "predict w1 w2 --names n1 --names n2",
        "predict --names n1 --names=n2 w1 w2",
        "predict --names n1 n2 --seed 2 w1 w2",
        "predict w1 --versus w2 --names n1 n2",
        "clusters w1 w2 --names n1 n2",
        "analyze w1 w2 --names n1 n2 --out study",
    ],
)
def test_names_go_with_the_recordings_in_their_order(command):
    assert paired(command) == {"w1": "n1", "w2": "n2"}


@pytest.mark.parametrize(
    ("command", "files"),
    [
        ("synchrony --names n a.mat", {"recording": "a.mat"}),
        ("predict --names n a.h5 b.h5", {"recording": ["a.h5", "b.h5"]}),
        ("predict --names=n a.h5 b.h5", {"recording": ["a.h5", "b.h5"]}),
        ("repair --names n a.npy c.csv", {"network": "a.npy", "coloring": "c.csv"}),
        ("repair a.npy --names n c.csv", {"network": "a.npy", "coloring": "c.csv"}),
    ],
)
def test_names_before_the_files_take_one_value(command, files):
    args = _parsed(command.split())
    assert args.names_by_file == ["n"]
    assert {key: getattr(args, key) for key in files} == files


def test_another_count_of_names_is_an_error():
    with pytest.raises(InputError, match="--names has 2 values for 3 recordings"):
        paired("predict w1 w2 w3 --names n1 n2")


def test_the_pairs_are_said_and_may_count_from_different_numbers(caplog):
    with caplog.at_level(logging.INFO, "wormsym"):
        paired("predict d/w_1.npz d/w_2.npz --names d/w_0_n.csv d/w_1_n.csv")
    assert caplog.messages == ["names: w_1.npz with w_0_n.csv, w_2.npz with w_1_n.csv"]


def test_patterns_that_sort_ten_before_two_are_paired_only_if_both_do():
    recordings = " ".join(sorted(f"w{k}.npz" for k in range(1, 11)))
    from_0, from_1 = (" ".join(sorted(f"n{k + start}.csv" for k in range(10))) for start in (0, 1))
    assert paired(f"predict {recordings} --names {from_1}")["w10.npz"] == "n10.csv"
    with pytest.raises(InputError, match=r"w10.npz is paired with n1.csv, but .* with n9.csv"):
        paired(f"predict {recordings} --names {from_0}")


@pytest.mark.parametrize(
    ("command", "warning"),
    [
        ("predict ann.h5 bob.h5 --names bob.csv --names ann.csv", "it goes with ann.csv"),
        ("predict w1 w2 w4 --names n1 n3 n4", "different gaps"),
        ("predict --names n1.csv n2.csv w1.npz w2.npz", "n2.csv is taken for a recording"),
    ],
)
def test_a_doubtful_pairing_is_warned_of(command, warning, caplog):
    paired(command)
    assert warning in caplog.text


@pytest.fixture
def files(tmp_path, write):
    """Two simulated animals whose first two traces agree, with their names in different orders."""
    rng = np.random.default_rng(0)
    recordings = [tmp_path / f"worm-{k}.npy" for k in (1, 2)]
    for path, order in zip(recordings, ([0, 0, 1, 1], [0, 1, 0, 1]), strict=True):
        np.save(path, rng.normal(size=(60, 2))[:, order] + 0.05 * rng.normal(size=(60, 4)))
    orders = "AVAL AVAR RIBL RIBR", "AVAL RIBL AVAR RIBR"
    names = [write(f"names-{k}.csv", text.replace(" ", "\n")) for k, text in enumerate(orders, 1)]
    return recordings, names


def test_a_quoted_pattern_is_told_from_a_typo(files, wormsym):
    recordings, names = files
    code, _, message = wormsym("clusters", *recordings, "--names", names[0].parent / "names-*.csv")
    assert code == 1
    assert "only without quotes" in message


def test_each_recording_is_read_with_its_own_names(files, wormsym):
    recordings, names = files
    code, output, _ = wormsym("clusters", *recordings, "--names", *names)
    group = dict(line.split("\t")[:2] for line in output.splitlines())
    assert code == 0
    assert group["AVAL"] == group["AVAR"] != group["RIBL"] == group["RIBR"]


@pytest.mark.parametrize("place", [0, 1])
def test_no_file_of_names_takes_the_output(files, wormsym, monkeypatch, place):
    recordings, names = files
    before = names[place].read_bytes()
    with open(names[place], "a") as output, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", output)
        code, _, message = wormsym("clusters", *recordings, "--names", *names)
    assert (code, names[place].read_bytes()) == (1, before)
    assert "this input is also where the output goes" in message
