"""Which neurons and animals a verdict uses, and what it leans on. All cohorts are simulated."""

import numpy as np
import pandas as pd
import pytest
from cohorts import CLASSES, NAMES, QUICK, UNCHECKED, recordings

import wormsym as ws
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.core._stages import PREDICTION_METHODS
from wormsym.inference.prediction import scores, simulated, task
from wormsym.inference.prediction.relations import likeness
from wormsym.io.files import PIPELINE
from wormsym.synchrony._copies import copied_matrices
from wormsym.synchrony.quality import distinct_recordings

NUMBERS = ["gain", "gain_low", "gain_high", "neurons"]


def test_a_relation_is_scored_only_where_it_is_known(coupled, varshney):
    relation = {"mine": varshney.gap.subnetwork(NAMES[:30])}
    covered = [animal[NAMES[:30]] for animal in coupled]
    whole, part = (
        ws.predict(animals, relations=relation, config=UNCHECKED)
        .models.set_index("model")
        .loc["mine"]
        for animals in (coupled, covered)
    )
    assert whole[NUMBERS].tolist() == pytest.approx(part[NUMBERS].tolist())
    assert (whole.coverage, whole.note) == (30 / 44, "it covers 30 of the 44 neurons")


def test_a_control_that_misses_neurons_cannot_be_passed_by_them(coupled, varshney):
    relation = {"mine": varshney.gap.subnetwork(NAMES[:30])}
    result = ws.predict(coupled, relations=relation, rival=["mine"], config=UNCHECKED)
    assert result.names == tuple(NAMES[:30])
    assert result.table.left_out[0].split() == NAMES[30:]
    assert "mine covers only 30 of the 44 neurons" in result.verdict
    assert result.answer != "yes"


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (
            pd.DataFrame({"a": [1, 2, 4], "b": [0, 3, 1]}, CLASSES.split()[:3]),
            "covers 6 of the 44 neurons",
        ),
        (
            pd.DataFrame([[1, 2]] * len(CLASSES.split()) + [[0, 0]], [*CLASSES.split(), "PLM"]),
            "does not vary",
        ),
    ],
)
def test_a_table_that_says_nothing_is_no_control_and_no_model(coupled, table, reason):
    with pytest.raises(InputError, match=f"genes cannot be a control.*{reason}"):
        ws.predict(coupled, features={"genes": table}, rival=["genes"])
    row = ws.predict(coupled, features={"genes": table}, config=UNCHECKED).models.iloc[-1]
    assert np.isnan(row.gain)
    assert reason in row.note


def test_a_missing_feature_is_not_its_mean():
    features = np.array([[1, 1, 1], [1, 1, np.nan], [-1, -1, -1], [-1, -1, 0], [np.nan] * 3])
    network = likeness("abcde", features)
    assert network.names == tuple("abcd")
    assert network.dense()[0, 1] == pytest.approx(1)


def test_a_neuron_without_a_position_is_left_out_and_named(coupled, write):
    table = pd.read_csv(PIPELINE / "resources/neurons.tsv", sep="\t")
    table.loc[table["class"] == "RIM", ["position", *"xyz"]] = np.nan
    config = UNCHECKED | {"neurons": str(write("neurons.csv", table.to_csv(index=False)))}
    result = ws.predict(coupled, config=config)
    assert len(result.names) == 42
    assert "It leaves out RIML" in result.verdict


def test_listed_neurons_are_all_used_and_an_unrecorded_one_is_named(coupled, coupled_prediction):
    result = ws.predict(coupled, config=UNCHECKED | {"circuit": {"neurons": [*NAMES, "PVT"]}})
    assert result.names == tuple(NAMES)
    assert result.table.gain[0] == pytest.approx(coupled_prediction.table.gain[0])
    assert result.table.left_out[0] == "PVT"
    assert "those that the settings listed" in result.selection


def test_a_circuit_keeps_listed_neurons_of_its_fixed_classes_for_the_prediction(circuit, varshney):
    listed = type(circuit).cut(varshney.chemical, NAMES, {"AVA": ["AVAL", "AVAR"], "PVC": ["PVCL"]})
    assert listed._predicted == tuple(NAMES)
    assert circuit._predicted == circuit.free


def test_the_checks_equal_a_verdict_without_that_class_or_animal(coupled, coupled_prediction):
    checks = coupled_prediction.checks.drop_duplicates("kind").set_index("kind")
    name = checks.check["class"].removeprefix("without ")
    fewer = [animal.drop(columns=[f"{name}L", f"{name}R"]) for animal in coupled]
    assert ws.predict(fewer, config=UNCHECKED).table.gain[0] == pytest.approx(checks.gain["class"])
    assert checks.gain["class"] < coupled_prediction.table.gain[0]
    assert f"it leans most on {name}" in coupled_prediction.verdict
    assert checks.animals["animal"] == 2


def test_the_one_animal_that_follows_its_wiring_is_named(gap_shares, neurons):
    common = 0.5 * simulated._unit_rows(
        simulated.along_body(neurons.of(NAMES), np.random.default_rng(1))
    )
    animals = dict(zip("abc", recordings(np.hstack([common, np.eye(44)])), strict=True))
    animals["b"] = recordings(np.hstack([common, simulated._unit_rows(gap_shares)]))[0]
    result = ws.predict(animals, config=UNCHECKED)
    assert result.answer == "yes"
    assert "it leans most on b: without that, the answer becomes" in result.verdict
    assert "without animal b" in result.table.failed_checks[0]


def test_a_yes_that_contact_explains_says_so(coupled, coupled_prediction, varshney):
    assert (
        "With contact in the rival, on 44 neurons, the answer is the same"
        in coupled_prediction.verdict
    )
    touching_where_coupled = {"contact": varshney.gap}
    result = ws.predict(coupled, relations=touching_where_coupled, config=QUICK)
    assert result.answer == "yes"
    assert "contact in the rival" in result.table.failed_checks[0]
    assert "44 neurons, the answer becomes" in result.verdict


def test_an_undecided_verdict_names_the_definition_that_decides_it(coupled):
    rng = np.random.default_rng(1)
    drifts = [30 * np.linspace(-1, 1, len(each))[:, None] * rng.normal(size=44) for each in coupled]
    drifting = [animal + drift for animal, drift in zip(coupled, drifts, strict=True)]
    result = ws.predict(drifting, config=QUICK)
    assert result.answer == "cannot tell"
    assert "only as a lead, it is “yes” under “derivatives”" in result.verdict


def test_about_as_many_neurons_defy_an_unrelated_wiring_as_chance_gives(neurons):
    rows = []
    for seed in range(4):
        shares = simulated.shared_factors(neurons.of(NAMES), np.random.default_rng(seed))
        rows.append(ws.predict(recordings(shares, animals=1), config=UNCHECKED).table)
    totals = pd.concat(rows)[["defiant", "defiant_by_chance"]].sum()
    assert totals.defiant > 10
    assert totals.defiant_by_chance == pytest.approx(totals.defiant, rel=0.5)


def test_the_command_writes_the_methods_with_their_numbers(coupled, wormsym, write, tmp_path):
    files = [write(f"w{k}.csv", animal.to_csv(index=False)) for k, animal in enumerate(coupled)]
    wormsym("predict", *files, "--out", tmp_path / "out", "--config", "prediction.shuffles=19")
    methods = (tmp_path / "out/methods.txt").read_text()
    assert "3 animals and 44 neurons of 22 classes" in methods
    assert "more than half of the animals" in methods
    assert "19 wirings" in methods


def test_the_methods_give_the_fit_as_it_is_and_no_vote_of_one_animal(coupled):
    assert f"in {scores.FOLDS} folds" in PREDICTION_METHODS
    assert f"({2 * scores.FOLDS} for up to {scores._SMALL_COHORT} neurons)" in PREDICTION_METHODS
    assert f"at most {task._FITTED_TARGETS} neurons" in PREDICTION_METHODS
    alone = ws.predict(coupled[:1], config=UNCHECKED)
    assert "1 animal and 44 neurons of 22 classes: all recorded neurons" in alone.selection


def animal(name, table):
    return ws.Recording(name, table.columns, table.to_numpy())


@pytest.mark.parametrize(
    "change",
    [
        lambda table: 100 * table + 3,
        lambda table: (table - table.mean()) / table.std(),
        lambda table: table.round(1),
        lambda table: table.astype("float32"),
        lambda table: table.iloc[:-1],
        lambda table: table.iloc[::2],
        lambda table: table.groupby(table.index // 3).mean(),
        lambda table: table.iloc[70:200],
        lambda table: table.iloc[:, :2:-1],
        lambda table: table.mask(table > 2),
        lambda table: 7 * table.iloc[5:, 3:].round(1),
    ],
)
def test_a_changed_copy_is_no_second_animal(coupled, change):
    notes = Notes(quiet=True)
    given = [animal("copy", change(coupled[0])), animal("a", coupled[0]), animal("b", coupled[1])]
    kept = distinct_recordings(given, notes)
    assert [each.animal for each in kept] in (["a", "b"], ["copy", "b"])
    assert kept[0].traces.shape == coupled[0].shape
    assert "a copy of" in notes.entries[0].reason


def test_animals_under_one_strong_stimulus_are_distinct(coupled):
    signal = coupled[0].cumsum()
    given = [animal("a", signal + 0.2 * coupled[1]), animal("b", signal + 0.2 * coupled[2])]
    assert distinct_recordings(given, Notes()) == given


def test_a_rounded_part_of_a_matrix_is_a_copy(coupled):
    first, second = (ws.synchrony_matrix(each) for each in coupled[:2])
    copy = type(first)("ready", first.names[5:], first.values[5:, 5:].round(2))
    assert copied_matrices([copy, first, second]) == {copy: first}
