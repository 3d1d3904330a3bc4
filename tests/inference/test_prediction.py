"""The held-out prediction: no leak, the reference values, and honest answers. Made-up cohorts are simulated."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cohorts import CLASSES, NAMES, UNCHECKED, recordings
from scipy.optimize import nnls

import wormsym as ws
from wormsym._support.arrays import known_mean
from wormsym.core.network import Connectome
from wormsym.dynamics.neuron.model import Model
from wormsym.inference.prediction import kernels, shuffles, simulated
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.linear_network import LinearNetwork
from wormsym.inference.prediction.paper_models import resting_correlation
from wormsym.inference.prediction.regression import nonnegative_fit
from wormsym.inference.prediction.scores import margin, reliability
from wormsym.inference.prediction.task import Task, held_out_units
from wormsym.inference.prediction.verdict import answer


@pytest.fixture
def result(coupled_prediction):
    return coupled_prediction


def published(mirror, cohort):
    """Return a cohort's recordings, and the number of animals that a neuron must be in."""
    if cohort == "dag":
        return sorted(mirror.glob("dag-2023/*.h5")), {}, 4
    if cohort == "kato":
        folder = mirror / "kato-2015"
        options = [ws.ReadOptions(names=str(folder / f"worm_{k}_neurons.csv")) for k in range(5)]
        files = [folder / f"raw_full_data_worm_{k + 1}.npz" for k in range(5)]
        return (
            [
                ws.read_recordings(file, options=each)[0]
                for file, each in zip(files, options, strict=True)
            ],
            {},
            3,
        )
    if cohort == "uzel":
        reading = {"traces": "Matrices_FC{2}", "names": str(mirror / "uzel-2022/Order279.mat")}
        return mirror / "uzel-2022/Matrices_FC.mat", reading, 1
    # The reference's values include the seventh row, the dye control.
    return mirror / f"bokman-2024/{cohort}data.mat", {"traces": f"{cohort}data{{1:7,1}}"}, 10


@pytest.mark.parametrize(
    ("cohort", "animals", "size", "pairs", "expected", "ceiling", "tolerance"),
    [
        ("dag", 7, 90, 7826, (0.3011, 0.2554, 0.3297), 0.60, 1e-4),
        ("kato", 5, 35, 1140, (-0.1251, 0.4743, 0.2505), 0.96, 1e-4),
        ("uzel", 1, 66, 4084, (0.2886, 0.6805, 0.6220), np.nan, 1e-4),
        ("unc13", 49, 22, 440, (0.16, 0.17, 0.20), 0.68, 6e-3),
        ("unc31", 46, 22, 440, (0.05, 0.19, 0.10), 0.85, 6e-3),
    ],
)
def test_the_plain_form_gives_the_reference_values(
    mirror, varshney, neurons, cohort, animals, size, pairs, expected, ceiling, tolerance
):
    files, reading, least = published(mirror, cohort)
    prediction = ws.predict(
        files,
        config=UNCHECKED | {"reading": reading, "circuit": {"neurons": {"recorded_in": least}}},
    )
    # The plain form holds whole classes out, also those of numbered neurons.
    task = Task(known_mean(prediction.animals), neurons.of(prediction.names).by_class().labels)
    places = varshney.chemical.index(prediction.names)
    inputs = kernels.inputs(varshney, places)
    gap = kernels.gap(varshney, places)
    target = (task.synchrony - task.level)[task.scored]
    measured = [
        np.corrcoef(task.partner_mean(weights)[task.scored], target)[0, 1]
        for weights in (inputs, gap, inputs + 2 * gap)
    ]
    assert (len(prediction.animals), len(prediction.names), task.scored.sum()) == (
        animals,
        size,
        pairs,
    )
    assert measured == pytest.approx(expected, abs=tolerance)
    assert prediction.table.ceiling[0] == pytest.approx(ceiling, abs=0.02, nan_ok=True)


def test_nothing_of_a_held_out_class_reaches_its_prediction(coupled, result):
    rng = np.random.default_rng(2)
    noisy = [
        animal.assign(AVAL=rng.normal(size=300), AVAR=rng.normal(size=300)) for animal in coupled
    ]
    changed = ws.predict(noisy, config=UNCHECKED).predicted
    pd.testing.assert_frame_equal(
        changed.loc[["AVAL", "AVAR"]], result.predicted.loc[["AVAL", "AVAR"]], rtol=0, atol=1e-13
    )
    assert (changed.loc["RIML"] - result.predicted.loc["RIML"]).abs().max() > 0.01


def test_nor_does_it_reach_the_linear_networks(result, varshney, neurons):
    network = LinearNetwork.of(varshney, neurons)
    places = varshney.chemical.index(result.names)
    task = Task(known_mean(result.animals), held_out_units(neurons.of(result.names)))
    is_held = np.isin(result.names, ["AVAL", "AVAR"])
    noisy = Task(np.where(is_held[:, None] | is_held, 0.5, task.synchrony), task.units)
    before = network.feature(task, places)
    after = network.feature(noisy, places)
    assert np.array_equal(before[is_held], after[is_held])
    assert not np.array_equal(before, after)


def test_the_linear_networks_gradient_is_that_of_its_loss(result, varshney, neurons):
    network = LinearNetwork.of(varshney, neurons)
    known = ~np.eye(len(NAMES), dtype=bool)
    data = (
        varshney.chemical.index(result.names),
        known_mean(result.animals).astype("f"),
        known.astype("f"),
    )
    gradient = network.loss(network.start(), *data)[1]
    step = 1e-3 * gradient / np.linalg.norm(gradient)
    change = (
        network.loss(network.start() + step, *data)[0]
        - network.loss(network.start() - step, *data)[0]
    )
    assert change == pytest.approx(2 * gradient @ step, rel=0.02)


def test_a_numbered_neuron_is_held_out_alone(neurons):
    assert held_out_units(
        neurons.of(["AVAL", "AVAR", "VA02", "VA03", "IL1DL", "IL1R"])
    ).tolist() == [0, 0, 1, 2, 3, 3]


def test_activity_through_gap_junctions_gets_a_yes_that_names_them(result):
    row = result.to_frame().iloc[0]
    assert (result.answer, row.carrier) == ("yes", "gap")
    assert row.gain_low < row.gain < row.gain_high
    assert row.effect**2 == pytest.approx(row.gain / (1 - row.anatomy))
    assert result.models.p_corrected.dropna().tolist() == pytest.approx(
        (17 * result.models.p_value.dropna()).clip(upper=1)
    )


def test_the_gain_is_that_of_the_predictions_that_are_returned(result):
    errors = [
        np.nanmean((result.observed.to_numpy() - values) ** 2)
        for values in (result.by_anatomy, result.by_wiring)
    ]
    variance = result.observed.to_numpy()[~np.isnan(result.by_wiring)].var()
    assert result.table.gain[0] == pytest.approx((errors[0] - errors[1]) / variance)


def test_partners_are_wired_and_unrecorded_neurons_are_labelled(result, varshney):
    junctions = {edge[:2] for edge in varshney.gap.edges()}
    ties = [
        (row.neuron, partner)
        for row in result.neurons.itertuples()
        for partner, kind in zip(row.partners.split(), row.partner_kinds.split(), strict=True)
        if kind == "gap"
    ]
    assert len(ties) > 20
    assert set(ties) <= junctions
    assert set(result.unrecorded.neuron) == set(varshney.names) - set(NAMES)
    assert set(result.unrecorded.kind) == {"prediction"}


def test_a_neuron_with_its_sign_turned_defies_its_wiring(coupled, result):
    turned = ws.predict([animal.assign(RIML=-animal.RIML) for animal in coupled], config=UNCHECKED)
    assert "RIML" in set(turned.defiant.neuron) - set(result.defiant.neuron)


def test_a_ready_matrix_has_no_ceiling_and_says_so(result):
    ready = ws.predict(result.observed, config=UNCHECKED)
    assert ready.table.gain[0] == pytest.approx(result.table.gain[0])
    assert np.isnan(ready.table.ceiling[0])
    assert "neurons alone" in ready.verdict
    assert "no ceiling" in ready.verdict


def test_what_cannot_be_tested_gets_its_reason_and_no_number(coupled, result, varshney, write):
    unknown = np.triu(np.random.default_rng(1).random(result.observed.shape) < 0.7, 1)
    renamed = {name: f"cell {name} x" for name in varshney.names}
    stranger = ws.Network([renamed[name] for name in varshney.names], varshney.chemical.adjacency)
    unplaced = write(
        "n.tsv", "neuron\tclass\n" + "".join(f"{name}\t{name[:3]}\n" for name in NAMES)
    )
    cases = {
        "needs 8 recorded classes": ws.predict([animal[NAMES[:10]] for animal in coupled]),
        "of the pairs is known": ws.predict(result.observed.mask(unknown | unknown.T)),
        "have no classes": ws.predict(
            [animal.rename(columns=renamed) for animal in coupled], stranger
        ),
        "no soma positions": ws.predict(coupled, config={"neurons": str(unplaced)}),
    }
    for reason, prediction in cases.items():
        assert prediction.answer == "cannot tell"
        assert reason in prediction.verdict
        assert prediction.models[["gain", "p_value"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("p_value", "gain", "gain_high", "expected"),
    [
        (0.05, 0.01, 0.1, "yes"),
        (0.06, 0.2, 0.4, "cannot tell"),
        (0.01, 0.005, 0.02, "cannot tell"),
        (0.5, 0.0, 0.009, "no"),
        (0.5, 0.0, np.nan, "cannot tell"),
    ],
)
def test_the_rule_of_the_answer(p_value, gain, gain_high, expected):
    assert answer({"p_value": p_value, "gain": gain, "gain_high": gain_high}, 0.01) == expected


def test_shuffles_keep_twins_together_and_in_their_half(neurons):
    table = neurons.of([*NAMES, "RIS", "AVL", "VA02", "VA03", "VB02", "VB03"])
    contest = Contest(np.zeros((1, 50, 50)), table, 1)
    units = contest.task.units
    is_rear = (np.bincount(units, table.position) / np.bincount(units))[units] > np.median(
        table.position
    )
    orders = contest.orders(30)
    assert len(np.unique(orders, axis=0)) == 31
    for order in orders:
        assert np.array_equal(contest.task.apart[np.ix_(order, order)], contest.task.apart)
        assert np.array_equal(is_rear[order], is_rear)
        assert [table.classes[k] for k in order[-4:]] == ["VA", "VA", "VB", "VB"]


def test_the_quick_shuffles_equal_plain_least_squares(result, varshney, neurons):
    contest = Contest(result.animals, neurons.of(result.names), 1)
    task = contest.task
    weights = [
        kernels.KERNELS[part](varshney, varshney.chemical.index(result.names))
        for part in kernels.VERDICT_PARTS
    ]
    rival = np.vstack(
        [
            np.array(contest.rival.features(task))[:, task.scored],
            np.eye(44)[task.scored.nonzero()[0]].T,
        ]
    ).T
    orders = contest.orders(5)
    expected = []
    for order in orders:
        columns = [task.partner_mean(kernel[np.ix_(order, order)]) for kernel in weights] + [
            task.filled - task.level
        ]
        values = np.array(columns)[:, task.scored].T
        left = values - rival @ np.linalg.lstsq(rival, values)[0]
        expected.append(left[:, -1] @ left[:, -1] - nnls(left[:, :-1], left[:, -1])[1] ** 2)
    measured = shuffles.statistics(contest.test.kernel_products(weights, orders), [0, 1, 2])
    assert measured == pytest.approx(expected, rel=2e-3, abs=1e-5)


def test_the_fit_without_negative_weights_equals_scipys():
    rng = np.random.default_rng(1)
    for _ in range(30):
        features = rng.normal(size=(10, 3))
        target = rng.normal(size=10)
        assert nonnegative_fit(features.T @ features, features.T @ target)[0] == pytest.approx(
            nnls(features, target)[0], abs=1e-6
        )


def test_the_sequential_p_stops_early_and_is_valid():
    assert shuffles.sequential_p_value(5, iter([1, 6, 2, 7, 9])) == (0.5, 4)
    assert shuffles.sequential_p_value(5, [1] * 19) == (0.05, 19)
    draws = np.random.default_rng(1).random((4000, 20))
    p_values = np.array([shuffles.sequential_p_value(first, rest)[0] for first, *rest in draws])
    assert (p_values <= 0.2).mean() == pytest.approx(0.2, abs=0.02)


def test_the_margin_of_a_mean_is_students():
    values = np.array([1.0, 2, 4, 9])
    assert margin([np.delete(values, k).mean() for k in range(4)]) == pytest.approx(
        3.182446 * values.std(ddof=1) / 2
    )


def test_the_ceiling_is_the_share_of_signal_in_the_mean():
    rng = np.random.default_rng(1)
    animals = rng.normal(size=(60, 60)) + 2 * rng.normal(size=(4, 60, 60))
    assert reliability(animals, np.ones((60, 60), bool), rng) == pytest.approx(0.5, abs=0.04)


def test_a_relation_is_a_candidate_or_takes_the_gain_as_a_rival(coupled, result, varshney):
    candidate = ws.predict(
        coupled, relations={"mine": varshney.gap}, config=UNCHECKED
    ).models.set_index("model")
    assert candidate.gain["mine"] == pytest.approx(candidate.gain["gap"], rel=0.2)
    rivalled = ws.predict(
        coupled, relations={"mine": varshney.gap}, rival=["mine"], config=UNCHECKED
    )
    assert rivalled.table.gain[0] < result.table.gain[0] / 4
    assert "anatomy with mine explains" in rivalled.verdict


def test_features_of_classes_predict_activity_made_from_them(write):
    genes = pd.DataFrame(
        np.random.default_rng(1).normal(size=(22, 3)), CLASSES.split(), ["a", "b", "c"]
    )
    animals = recordings(genes.to_numpy().repeat(2, axis=0))
    untidy = pd.concat([genes, genes.sum().to_frame("Total").T]).assign(remark="checked")
    untidy = write("untidy.csv", untidy.reset_index(names="cell").iloc[:, ::-1].to_csv(index=False))
    gains = [
        ws.predict(animals, features=table, config=UNCHECKED)
        .models.set_index("model")
        .gain["genes"]
        for table in (
            {"genes": genes},
            {"genes": genes.T},
            [write("genes.csv", genes.to_csv())],
            {"genes": untidy},
        )
    ]
    assert gains == pytest.approx([gains[0]] * 4)
    assert gains[0] > 0.5


def test_two_cohorts_differ_where_only_one_follows_the_wiring(coupled, varshney, neurons):
    again = recordings(
        simulated.through_gap_junctions(varshney, varshney.chemical.index(NAMES)), seed=2
    )
    unwired = [
        animal[NAMES[2:]]
        for animal in recordings(simulated.by_class(neurons.of(NAMES), np.random.default_rng(1)))
    ]
    same = ws.compare(coupled, again, config=UNCHECKED).iloc[0]
    other = ws.compare(coupled, unwired, config=UNCHECKED).iloc[0]
    assert same.difference_low < 0 < same.difference_high
    assert other.neurons == 42
    assert other.difference_low > 0
    assert other.difference == pytest.approx(other.gain_first - other.gain_second)


def test_kunerts_correlation_solves_its_equation_for_two_coupled_neurons():
    model = Model(Connectome.of_gap(ws.Network(["a", "b"], np.array([[0, 1], [1, 0]]))))
    model = replace(model, parameters=replace(model.parameters, coupling_per_s=10))
    # The common mode decays at the leak's 10/s and the difference at 30/s, so r = (3 - 1) / (3 + 1).
    assert resting_correlation(model)[0, 1] == pytest.approx(0.5)
