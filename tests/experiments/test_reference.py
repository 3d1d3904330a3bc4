"""The values that independent programs found for Varshney's wiring, the atlas and Chalfie's ablations."""

import h5py
import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression

import wormsym as ws
from docs.tools import track_record
from wormsym._experiments.scores import predictions, scored_pairs
from wormsym._support.names import canonical
from wormsym.core.parameters import TrackRecordSettings, _ExperimentSettings
from wormsym.io.annotations._responses import read_atlas
from wormsym.io.files import PIPELINE
from wormsym.settings import Settings
from wormsym.steps import _experiments as steps

POSTERIOR = (["PLM"], ["DB", "VB"])
ANTERIOR = (["ALM", "AVM"], ["DA", "VA"])
NOSE = (["ASH"], ["DA", "VA"])


def printed(value):
    return pytest.approx(value, abs=5.1e-7)


@pytest.fixture(scope="module")
def worm(varshney, neurons):
    return steps.subject(varshney, neurons, Settings())


@pytest.fixture(scope="module")
def atlas_file(mirror):
    return mirror / "randi-2023/funatlas.h5"


@pytest.fixture(scope="module")
def atlas(atlas_file):
    return read_atlas(atlas_file, TrackRecordSettings(), ["wt"])


def test_the_flow_after_nose_touch_with_and_without_ava():
    table = ws.stimulate("varshney", "ASH", remove="AVA").to_frame().set_index("neuron")
    assert table.response[["AVAR", "AVAL", "AVBL"]].tolist() == printed(
        [0.257181, 0.235507, 0.129865]
    )
    motor = table.filter(regex=r"^[DV]A\d", axis=0)
    assert [motor.response.sum(), motor.response_removed.sum()] == printed([0.486201, 0.140021])


@pytest.mark.parametrize(
    ("probe", "arrives", "singles", "pair", "mv_per_pa"),
    [
        (
            POSTERIOR,
            0.210509,
            {"PVC": 0.457056, "AVA": 0.365964, "VD": 0.265717},
            {"AVA PVC": 0.703409},
            0.053081,
        ),
        (
            ANTERIOR,
            0.285463,
            {"AVA": 0.523533, "PVC": 0.336640, "AVB": 0.269948},
            {"AVA PVC": 0.669647},
            0.052771,
        ),
        (
            NOSE,
            0.277692,
            {"AVA": 0.647602, "AVD": 0.282297, "AVB": 0.249027},
            {"AVA AVE": 0.763165},
            0.009390,
        ),
    ],
)
def test_the_largest_losses(varshney, probe, arrives, singles, pair, mv_per_pa):
    for size, expected in ((1, singles), (2, pair)):
        scan = ws.ablate(varshney, *probe, size=size, top=len(expected))
        assert scan.table.removed.tolist() == list(expected)
        assert scan.table.loss.tolist() == printed(list(expected.values()))
        assert scan.intact == printed(arrives)
    assert ws.ablate(varshney, *probe, model="dynamics").intact == printed(mv_per_pa)


def test_the_ranks_of_the_neurons_that_touch_needs(worm):
    plans = [
        _ExperimentSettings("posterior", *POSTERIOR, needed=["PVC"]),
        _ExperimentSettings("anterior", *ANTERIOR, needed=["AVB", "AVD"]),
    ]
    flow, dynamics = (
        pd.concat(steps.needed_ranks(worm, plan, model) for plan in plans) for model in steps.MODELS
    )
    assert flow.rank_by_connections.tolist() == [6, 2, 8]
    assert flow.candidates.tolist() == [100, 99, 99]
    assert flow["rank"].tolist() == [1, 3, 7]
    assert dynamics["rank"].tolist() == [98, 88, 98]
    assert dynamics.loss.round(4).tolist() == [-0.2261, -0.0589, -0.5915]


def test_the_scores_on_the_atlas(mirror, write):
    # The reference takes Cook's sections for synapses, as we do for a user's file.
    cook = write("sections.tsv", (PIPELINE / "resources/cook.tsv").read_text())
    record = ws.score(config={"track_record": {"wirings": [str(cook)], "bootstraps": 200}})
    assert set(record.table.strain) == {"wt", "unc31"}
    table = record.table.query("strain == 'wt'")
    assert table.model.tolist() == ["distance", "steps", "flow", "dynamics"] * 2
    assert table.auc.round(4).tolist() == [
        0.7433,
        0.5581,
        0.5441,
        0.5571,
        0.7433,
        0.5854,
        0.5561,
        0.6090,
    ]
    assert set(zip(table.pairs, table.stimulated, table.responding, strict=True)) == {
        (7252, 117, 518)
    }
    assert ((table.auc_low < table.auc) & (table.auc < table.auc_high)).all()
    assert "6 lose to it and 0 beat it" in record.findings[0]


def test_the_record_that_the_commands_quote_is_current(mirror):
    is_current = track_record.FILE.read_text() == track_record.record_file()
    assert is_current, "run `python -m docs.tools.track_record`"


def measured(network, stimulated, **options):
    result = ws.stimulate(network, stimulated, atlas=True, **options)
    return result.table.set_index("neuron"), repr(result)


def test_the_measured_response_stands_beside_the_predicted_one(mirror, varshney):
    left, _ = measured(varshney, "ASHL")
    assert (left.trials["AVAL"], left.measured["AVAL"]) == (8, printed(0.111072))
    assert left.q_value["AVAL"].round(4) == 0.0193
    assert left.loc["AWCL", ["trials", "measured"]].tolist() == pytest.approx(
        [0, np.nan], nan_ok=True
    )
    right, _ = measured(varshney, "ASHR")
    both, _ = measured(varshney, "ASH")
    sides = pd.DataFrame([left.loc["AVAL"], right.loc["AVAL"]])
    assert both.measured["AVAL"] == pytest.approx(np.average(sides.measured, weights=sides.trials))
    assert both.q_value["AVAL"] == pytest.approx(2 * sides.q_value.min())
    assert not measured(varshney, "ASHL", strain="unc31")[0].trials.equals(left.trials)


def test_a_wild_trial_and_a_neuron_without_a_side_are_named(mirror):
    table, said = measured("cook", ["RIML", "AWC"])
    assert table.measured["M2L"] == pytest.approx(0.0608, abs=1e-4)
    assert "The mean of M2L leaves out a trial" in said
    assert "no trial that stimulates AWCL, AWCR" in said


@pytest.fixture(scope="module")
def trials_of(atlas_file):
    with h5py.File(atlas_file) as file:
        place = {canonical(name.decode()): k for k, name in enumerate(file["neuron_ids"])}
        stored = file["wt/dFF_all"][()]

    def trials(pairs):
        cells = stored[pairs.responder.map(place), pairs.stimulated.map(place)]
        return [cell[np.isfinite(cell)] for cell in cells]

    return trials


def halves_correlation(trials, limit):
    clipped = [values.clip(-limit, limit) for values in trials]
    halves = [[half.mean() for half in np.split(values, [len(values) // 2])] for values in clipped]
    return np.corrcoef(np.transpose(halves))[0, 1]


def test_halves_of_the_trials_agree_only_without_the_wild_ones(atlas, trials_of):
    trials = trials_of(atlas.query("trials >= 6 and stimulated != responder"))
    assert [halves_correlation(trials, limit).round(2) for limit in (np.inf, 2)] == [0.06, 0.32]


def test_the_wiring_adds_almost_nothing_to_anatomy_in_the_size_of_responses(worm, atlas, trials_of):
    """The reference leaves its regression open, so its 11% and 0.1% hold in size and not in digits."""
    pairs = scored_pairs(worm, atlas)
    trials = [values.clip(-0.5, 0.5) for values in trials_of(pairs)]
    means = np.array([values.mean() for values in trials])
    weights = pairs.trials.to_numpy()
    predicted = predictions(worm, pairs)
    kinds = dict(zip(worm.names, worm.neurons.types, strict=True))
    types = [pd.get_dummies(pairs[end].map(kinds)) for end in ("stimulated", "responder")]
    anatomy = np.column_stack([np.log1p(-predicted.distance), *types])
    responder = pd.factorize(pairs.responder)[0]
    excess = means - np.average(means, weights=weights)

    def explained(features):
        errors = np.empty(len(pairs))
        for rows in pairs.groupby("stimulated_class").indices.values():
            seen = weights.copy()
            seen[rows] = 0
            # A responder's level comes from its other pairs, and is shrunk by 20 trials.
            others = np.bincount(responder, seen)[responder] - seen
            total = np.bincount(responder, seen * excess)[responder] - seen * excess
            design = np.column_stack([total / (others + 20), features])
            fit = LinearRegression().fit(design, means, seen)
            errors[rows] = means[rows] - fit.predict(design[rows])
        return 1 - (weights @ errors**2) / (weights @ excess**2)

    by_anatomy = explained(anatomy)
    wiring = np.column_stack([predicted.steps == -1, predicted.flow, predicted.dynamics])
    assert by_anatomy == pytest.approx(0.11, abs=0.01)
    assert explained(np.column_stack([anatomy, wiring])) - by_anatomy == pytest.approx(
        0.001, abs=0.005
    )


def test_the_ceiling_of_the_mean_responses(worm, atlas, trials_of):
    """Only all measured pairs give the reference's 31%; those with four trials are less noisy."""
    pairs = scored_pairs(worm, atlas.assign(responds=0))
    trials = [values.clip(-0.5, 0.5) for values in trials_of(pairs)]
    noise = sum(values.var() * len(values) for values in trials) / (pairs.trials - 1).sum()
    means = [values.mean() for values in trials]
    variance = np.cov(means, aweights=pairs.trials, ddof=0)
    assert round(1 - noise / pairs.trials.mean() / variance, 2) == 0.31
