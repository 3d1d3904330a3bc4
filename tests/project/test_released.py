"""What the releases offered still stands. `releases.py` says how to add one to the record."""

from importlib import import_module

import pytest
from releases import accepts_old_calls, broken_names, flags, keys, merged, read_record, rules
from workflows import planned

from wormsym.settings._resolution import resolve


def test_released_names_keep_their_arguments():
    assert broken_names(read_record()) == []


def test_released_constants_still_import():
    missing = [
        f"{module}.{name}"
        for module, names in read_record()["constants"].items()
        for name in names
        if not hasattr(import_module(module), name)
    ]
    assert not missing


def test_released_modules_still_import():
    assert all(import_module(module) for module in read_record()["names"])


def test_released_flags_and_config_keys_stand():
    assert set(read_record()["flags"]) <= set(flags())
    assert set(read_record()["keys"]) <= set(keys(resolve({})))


def test_released_rules_are_still_targets(tmp_path):
    released = set(read_record()["rules"])
    assert {"all", "repair", "consensus"} <= released
    assert released - set(rules(tmp_path)) == set()


def test_a_released_target_still_builds_all_that_it_did(tmp_path):
    assert {"flow_make_up", "pagerank_test", "role_links"} <= planned(tmp_path, "flow_anatomy")
    assert {"make_up_figure", "stimulus_figures"} <= planned(tmp_path, "flow_figures")


def test_released_result_paths_are_still_written(smoke):
    assert [path for path in read_record()["paths"] if not (smoke[0] / path).exists()] == []


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        (["a", "b?"], True),
        (["a?", "b?", "c?", "d*?"], True),
        (["a"], False),
        (["a", "b"], False),
        (["a", "b*?"], False),
        (["a", "c?", "b?"], False),
        (["a", "b?", "c*"], False),
    ],
)
def test_parameters_may_change_only_so_that_old_calls_work(new, accepted):
    assert accepts_old_calls(["a", "b?"], new) == accepted


def test_a_lost_name_or_field_is_reported():
    names = {"lost": [], "Network.lost": [], "Network.names": []}
    assert broken_names({"names": {"wormsym": names}}) == [
        "wormsym.lost is gone",
        "wormsym.Network.lost is gone",
    ]


def test_adding_a_release_keeps_the_earlier_ones():
    lists = ("flags", "keys", "paths", "rules")
    record = {
        "names": {"moved": {"f": []}, "kept": {"f": ["a"], "g": []}},
        "constants": {"moved": ["A"], "kept": ["A"]},
    } | {kind: ["earlier"] for kind in lists}
    release = {
        "names": {"kept": {"f": ["a", "b?"]}, "added": {}},
        "constants": {"kept": ["B"]},
    } | {kind: ["later"] for kind in lists}
    assert merged(record, release) == {
        "names": {"moved": {"f": []}, "kept": {"f": ["a", "b?"], "g": []}, "added": {}},
        "constants": {"moved": ["A"], "kept": ["A", "B"]},
    } | {kind: ["earlier", "later"] for kind in lists}
