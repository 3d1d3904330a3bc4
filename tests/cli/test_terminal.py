"""Tables on a real pseudo-terminal, and in a pipe."""

import os
import pty
import subprocess
import sys
import tty
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from wormsym.cli._printing import aligned
from wormsym.io.tables import _by_rows

TRACES = "AVAL,AVAR,RIBL\n0.1,2.5,0.3\n0.2,1.5,0.5\n0.4,7.5,0.1\n0.3,3.5,0.2\n"


def on_terminal(*arguments, with_messages=False):
    ours, theirs = pty.openpty()
    tty.setraw(theirs)
    command = [sys.executable, "-m", "wormsym", *map(str, arguments)]
    messages = theirs if with_messages else subprocess.DEVNULL
    with subprocess.Popen(command, stdout=theirs, stderr=messages) as process:
        os.close(theirs)
        output = b""
        # Linux reports the closed end as an error.
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                output += chunk
    os.close(ours)
    assert process.returncode == 0
    return output.decode()


def lines(**columns):
    return aligned(_by_rows(columns)).splitlines()


def test_a_terminal_gets_a_rounded_table_and_a_pipe_the_exact_one(write, wormsym):
    path = write("worm.csv", TRACES)
    assert on_terminal("synchrony", path).splitlines() == [
        "neuron     AVAL     AVAR     RIBL",
        "AVAL     1        0.8345  -0.6803",
        "AVAR     0.8345   1       -0.872",
        "RIBL    -0.6803  -0.872    1",
    ]
    exact = pd.read_csv(path).corr().loc["AVAL"]
    row = wormsym("synchrony", path)[1].splitlines()[1]
    assert row == "\t".join(["AVAL", *(f"{value:.12g}" for value in exact)])


def test_names_that_look_like_numbers_stay_on_a_terminal(write):
    network = write("network.tsv", "source\ttarget\nx\t007\nx\t1e3\ny\t1.50\ny\tx\n")
    shown = on_terminal("fibers", network)
    assert "\t" not in shown
    assert {line.split()[0] for line in shown.splitlines()[1:]} == {"007", "1e3", "1.50", "x", "y"}


def test_json_is_the_same_on_a_terminal(write, wormsym):
    network = write("network.tsv", "source\ttarget\na\tb\nb\ta\n")
    command = "repair", network, write("colors.tsv", "neuron\tcolor\na\t1\nb\t1\n")
    assert on_terminal(*command) == wormsym(*command)[1]


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (-0.0, "0"),
        (1.23456e-30, "1.235e-30"),
        (123456.0, "123456"),
        (123456789, "123456789"),
        (np.float32(0.1), "0.1"),
        (np.nan, "NaN"),
        (None, "NaN"),
        (pd.NA, "<NA>"),
        (-np.inf, "-inf"),
        (True, "True"),
        ("=0.123456", "=0.123456"),
    ],
    ids=str,
)
def test_rounding_loses_no_whole_digit_and_no_small_number(value, shown):
    assert lines(row=["a"], value=[value])[1].split() == ["a", shown]


def test_the_times_of_a_long_run_stay_apart():
    assert lines(time_s=[100.001, 100.002]) == [" time_s", "100.001", "100.002"]


def test_wide_characters_and_accents_align():
    shown = lines(name=["神経", "e\u0301", "abcde"], n=[1, 2, 3])
    assert shown == ["name   n", "神経   1", "e\u0301      2", "abcde  3"]


def test_control_characters_in_names_are_spelt_out():
    shown = lines(**{"a\tb": ["\x1b[2J", "c\nd", "\x9b\u202e"]})
    assert shown == [r"a\tb", r"\x1b[2J", r"c\nd", r"\x9b\u202e"]


@pytest.mark.parametrize(
    "arguments",
    [["synchrony"], ["inspect"], ["synchrony", "--time", "none such"]],
    ids=["a note", "inspect", "an error"],
)
def test_a_name_in_a_message_cannot_clear_the_screen(write, arguments):
    header, *rows = TRACES.splitlines()
    path = write("worm.csv", "\n".join([f"{header},x\x1b[2J", *(f"{row},1" for row in rows)]))
    command = [sys.executable, "-m", "wormsym", *arguments, path]
    said = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout.decode()
    assert r"x\x1b[2J" in said
    assert "\x1b" not in said


def test_a_table_wider_than_the_terminal_goes_on_below_with_its_rows_names():
    columns = {
        "wiring": ["w", "w"],
        "model": ["a", "b"],
        "gain": [1, 2],
        "p": [3, 4],
        "note": ["x", "y"],
    }
    assert aligned(_by_rows(columns), width=22).splitlines() == [
        "wiring  model  gain  p",
        "w       a         1  3",
        "w       b         2  4",
        "",
        "wiring  model  note",
        "w       a      x",
        "w       b      y",
    ]


def test_a_terminal_ends_with_the_verdict_and_has_it_once(write, wormsym):
    path = write("worm.csv", TRACES)
    verdict = wormsym("predict", path)[2].splitlines()[-1]
    shown = on_terminal("predict", path, with_messages=True)
    assert verdict.startswith("We cannot tell")
    assert shown.endswith(f"\n\n{verdict}\n")
    assert shown.count(verdict) == 1
