from wormsym._support import progress
from wormsym._support.progress import time_left


def test_a_long_loop_reports_its_progress(monkeypatch, caplog):
    monkeypatch.setattr(progress, "INTERVAL_S", 0)
    with caplog.at_level("INFO", "wormsym"):
        assert list(progress.progress("ab", "letters")) == ["a", "b"]
    assert caplog.messages[0].startswith("letters: 1 of 2")


def test_time_left_is_given_only_for_an_even_pace():
    assert time_left([9, 1, 1, 1, 1, 1, 1], 10) == 10
    assert time_left([1, 1, 1, 1, 1, 1, 30], 10) is None
    assert time_left([1, 1, 1], 10) is None
    assert time_left([3] * 5 + [1] * 9, 10) == 10
    assert time_left(range(1, 30), 10) is None
