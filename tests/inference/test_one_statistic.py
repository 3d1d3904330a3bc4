"""The verdict's gain, its p and its interval are of one statistic. All cohorts are simulated."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cohorts import NAMES, UNCHECKED, recordings
from scipy.stats import binom

import wormsym as ws
from wormsym._numerics.threads import one_blas_thread
from wormsym._support.arrays import known_mean, stream
from wormsym.core.parameters import Imaging, PredictionTrials
from wormsym.inference.prediction import _partner_means, shuffles, simulated
from wormsym.inference.prediction._shuffled_fits import ShuffledFits
from wormsym.inference.prediction._shuffled_gains import Shuffled, of_all_models
from wormsym.inference.prediction.calibration import Calibration, _summary
from wormsym.inference.prediction.comparison import _gain_differences
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.kernels import KERNELS, VERDICT_PARTS
from wormsym.inference.prediction.task import Task
from wormsym.inference.prediction.verdict import _interval, answer

PARTS = [0, 1, 2]


def contest_of(animals, names, varshney, neurons):
    places = varshney.chemical.index(names)
    kernels = {part: KERNELS[part](varshney, places) for part in VERDICT_PARTS}
    return Contest(animals, neurons.of(names), 1), kernels


@pytest.mark.parametrize("size", [30, 70])
def test_each_shuffle_has_the_gain_that_its_wiring_would_be_reported_with(varshney, neurons, size):
    names = varshney.names[:size]
    shares = simulated.from_recorded_inputs(varshney, varshney.chemical.index(names))
    animals = simulated.simulated_synchrony(shares, Imaging(2, 100, 1, missing=0.3), stream(1))
    contest, by_name = contest_of(animals, names, varshney, neurons)
    kernels = list(by_name.values())
    orders = contest.orders(6)
    fits = ShuffledFits(contest.fits(kernels), contest.rival, kernels)
    models = {"wiring": PARTS, "inputs": [1]}
    shuffled = of_all_models(fits, contest.test, orders, models)
    anew = [contest.fits([kernel[np.ix_(order, order)] for kernel in kernels]) for order in orders]
    for name, features in models.items():
        expected = np.array([each.score(features).gain for each in anew])
        assert shuffled[name].gains == pytest.approx(expected, abs=1e-6)
        assert shuffled[name].p_value == np.mean(expected.clip(min=0) >= expected[0] - 1e-9)


def test_a_loss_is_never_significant():
    assert Shuffled(np.array([-0.02, *[-0.05] * 99])).p_value == 1


@pytest.mark.parametrize("share_with_weight", [0.02, 1])
def test_few_unknown_pairs_and_few_weights_give_the_plain_result(share_with_weight):
    rng = np.random.default_rng(1)
    synchrony = np.where(rng.random((250, 250)) < 0.002, np.nan, rng.random((250, 250)))
    task = Task(synchrony, np.arange(250))
    weights = rng.random((250, 250)) * (rng.random((250, 250)) < share_with_weight)
    assert task._total_weights._unknown is not None
    others = weights * (1 - np.eye(250))
    totals = others @ task.known
    expected = (others @ task.filled - task.level * totals) / (1 + totals)
    assert task.partner_mean(weights) == pytest.approx(expected, abs=1e-12)
    in_blocks = _partner_means.PartnerMeans(task)(_partner_means.between_units([weights], task))
    assert in_blocks[0] == pytest.approx(expected * task.scored, abs=1e-5)


def test_the_earlier_p_has_its_own_column(coupled_prediction, varshney, neurons):
    result = coupled_prediction
    contest, kernels = contest_of(result.animals, result.names, varshney, neurons)
    products = contest.test.kernel_products(list(kernels.values()), contest.orders(99))
    by_model = result.models.set_index("model").p_in_sample
    assert by_model["inputs"] == shuffles.p_value(products, [1])
    assert result.table.p_in_sample[0] == shuffles.p_value(products, PARTS)


def test_wiring_gets_no_credit_for_mending_a_poor_anatomy(neurons):
    shares = simulated.unequal_noise(neurons.of(NAMES), stream(2))
    result = ws.predict(recordings(shares), config=UNCHECKED)
    row = result.table.iloc[0]
    observed = result.observed.to_numpy()
    is_scored = ~np.isnan(result.by_wiring)
    classes = np.array(neurons.of(result.names).classes)
    level = [
        observed[(classes != classes[i]) & (classes != classes[j]), j].mean()
        for i, j in np.argwhere(is_scored)
    ]
    by_level, by_anatomy, by_wiring = (
        1 - np.mean((observed[is_scored] - predicted) ** 2) / observed[is_scored].var()
        for predicted in (level, result.by_anatomy[is_scored], result.by_wiring[is_scored])
    )
    assert by_level > by_anatomy
    assert (row.baseline, row.anatomy) == ("level", pytest.approx(by_anatomy))
    assert row.gain == pytest.approx(by_wiring - by_level)
    assert "that each neuron's mean synchrony explains" in result.verdict


def test_only_the_gain_in_other_animals_is_bounded_by_the_ceiling(varshney, neurons):
    """Each animal has patterns of its own, which its gap junctions smooth."""
    rng = stream(1)
    spreading = simulated.through_gap_junctions(varshney, varshney.chemical.index(NAMES))
    own = [recordings(spreading @ rng.normal(size=(279, 2)), k, 1)[0] for k in range(4)]
    row = ws.predict(own, config=UNCHECKED).models.set_index("model").loc["wiring"]
    assert row.gain_across_animals < row.ceiling
    assert row.gain_across_animals < row.gain


def test_a_pattern_that_all_animals_share_is_predicted_in_others_too(coupled_prediction):
    row = coupled_prediction.models.set_index("model").loc["wiring"]
    assert row.gain_across_animals == pytest.approx(row.gain, rel=0.3)
    assert row.share_of_ceiling == pytest.approx(row.gain_across_animals / row.ceiling)


@pytest.mark.parametrize("animals", [1, 5])
def test_noise_is_no_evidence(gap_shares, animals):
    result = ws.predict(recordings(gap_shares, animals=animals, noise=8), config=UNCHECKED)
    assert result.answer == "cannot tell"
    assert ("do not clearly agree" in result.verdict) == (animals > 1)


def test_a_clear_pattern_that_ignores_the_wiring_gets_a_no(varshney, neurons):
    table = neurons.of(varshney.names[:90])
    shares = simulated.along_body(table, stream(1))
    assert ws.predict(recordings(shares, names=table.names), config=UNCHECKED).answer == "no"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "no"),
        ({"ceiling": 0.1}, "cannot tell"),
        ({"ceiling": np.nan, "ceiling_low": np.nan}, "cannot tell"),
        ({"gain_over_anatomy": 0.05}, "cannot tell"),
        ({"gain": -0.1, "gain_high": -0.05}, "cannot tell"),
        ({"gain": 0.2, "p_value": 0.01}, "yes"),
        ({"gain": 0.2, "p_value": 0.01, "ceiling_low": 0}, "cannot tell"),
    ],
)
def test_a_no_must_rule_out_a_share_of_the_ceiling(changes, expected):
    score = {"p_value": 0.5, "gain": 0, "gain_high": 0.005, "ceiling": 0.8, "ceiling_low": 0.1}
    assert answer(score | changes, 0.01) == expected


def test_an_interval_that_passes_all_of_the_variance_is_unbounded(
    coupled_prediction, varshney, neurons
):
    result = coupled_prediction
    contest, kernels = contest_of(result.animals, result.names, varshney, neurons)
    score = contest.fits(list(kernels.values()))._score(PARTS, np.array([-1, 1]), 0)
    assert score.gain_high == np.inf
    assert _interval(-0.1, score.gain_high) == "from -10.0%, and unbounded above"
    unbounded = replace(result, models=result.models.assign(gain_low=-np.inf, gain_high=np.inf))
    assert len(unbounded.plot().texts) == 2 * (len(result.models) - 1)


def test_a_dimmer_cohort_does_not_differ(gap_shares, varshney, neurons):
    differ = []
    for trial in range(10):
        rng = stream(1, trial)
        contests = [
            contest_of(
                simulated.simulated_synchrony(gap_shares, Imaging(6, 300, noise), rng),
                NAMES,
                varshney,
                neurons,
            )
            for noise in (0.5, 1.5)
        ]
        (bright, kernels), (dim, _) = contests
        row = _gain_differences(bright, dim, kernels)["wiring"]
        assert np.isfinite(row["difference_low"])
        differ.append(not row["difference_low"] < 0 < row["difference_high"])
    assert sum(differ) <= 1


def test_a_cohort_of_unknown_noise_has_an_unbounded_difference(coupled):
    row = ws.compare(coupled, coupled[0], config=UNCHECKED).iloc[0]
    assert (row.difference_low, row.difference_high) == (-np.inf, np.inf)
    assert "one animal" in row.note


def test_the_summary_of_trials_by_hand():
    gains = np.array([0.0, 1, 2, 3, 4])
    trials = pd.DataFrame({"gain": gains, "gain_low": gains - 1.5, "gain_high": gains + 1.5})
    row = _summary(trials.assign(answer=["no", "no", "yes", "cannot tell", "no"], is_redrawn=True))
    assert (row["rate"], row["rate_of_no"], row["coverage"]) == (0.2, 0.6, 0.6)
    assert row["width_ratio"] == pytest.approx(3 / (3.92 * np.sqrt(2.5)), rel=1e-3)


@pytest.mark.deployment
@pytest.mark.parametrize("kind", simulated.WITHOUT_WIRING)
def test_each_kind_without_wiring_seldom_gets_a_yes_and_is_covered(varshney, neurons, kind):
    """The limits are 5% and 90%, plus what chance adds to so few trials. The manual has the rates."""
    calibration = Calibration(varshney, neurons.of(NAMES), PredictionTrials(), 0.01)
    count = 100
    trials = []
    with one_blas_thread():
        for trial in range(count):
            rng = stream(1, kind, trial)
            shares = simulated.WITHOUT_WIRING[kind](calibration.neurons, rng)
            animals = simulated.simulated_synchrony(shares, Imaging(2, 200, 0.5, missing=0), rng)
            trials.append(calibration._score(known_mean(animals)[None], rng))
    row = _summary(pd.DataFrame(trials).assign(is_redrawn=True))
    assert row["rate"] <= binom.ppf(0.99, count, 0.05) / count
    assert row["coverage"] >= binom.ppf(0.01, count, 0.9) / count
