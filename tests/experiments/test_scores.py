"""A lab's own table of responses, and the scores."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import wormsym as ws
from wormsym._experiments.scores import _Outcomes

ALONE = {"track_record": {"wirings": [], "bootstraps": 50}}
PAIRS = [("ASH", "AVA"), ("ASH", "RIA"), ("ASH", "PLM"), ("PLM", "PVC"), ("PLM", "RIA")]


def text(header, cells, separator=","):
    rows = [header, *(f"{a},{b},{cell}" for (a, b), cell in zip(PAIRS, cells, strict=True))]
    return "\n".join(rows).replace(",", separator) + "\n"


CLEAN = text("stimulated,responder,response", ["yes", "no", "no", "yes", "yes"])


def test_a_resampled_auc_is_that_of_the_repeated_classes():
    rng = np.random.default_rng(1)
    responds = rng.random(200) < 0.3
    classes = rng.integers(6, size=200)
    predicted = np.where(rng.random(200) < 0.1, -np.inf, rng.integers(5, size=200))
    weights = np.array([[1] * 6, [0, 3, 0, 1, 2, 0]])
    expected = [
        roc_auc_score(responds, predicted.clip(-1), sample_weight=row[classes]) for row in weights
    ]
    assert _Outcomes(responds, classes, weights).areas(predicted) == pytest.approx(expected)


def test_a_class_is_stimulated_together_and_read_as_a_mean(write, varshney):
    table = ws.score(write("lab.csv", CLEAN), config=ALONE).table.set_index("model")
    flows = {
        label: ws.stimulate(varshney, label).table.set_index("neuron").response
        for label in ("ASH", "PLM")
    }
    predicted = [flows[a][[f"{b}L", f"{b}R"]].mean() for a, b in PAIRS]
    assert table.auc["flow"] == pytest.approx(roc_auc_score([1, 0, 0, 1, 1], predicted))
    assert table.loc["flow", ["strain", "pairs", "responding"]].tolist() == ["lab", 5, 3]
    assert table.auc_low.isna().all()


@pytest.mark.parametrize(
    ("content", "threshold"),
    [
        (text("Stimulated neuron,Responder,Responded", ["TRUE", 0, "No", 1, "1.0"], ";"), None),
        (
            "My screen\n\n"
            + CLEAN.lower()
            + "ash,ava,no\nASH,AVA,yes\nASH,AIB,\nASHL,ASHR,yes\nASH,NSM,no\n",
            None,
        ),
        (
            text("stimulated,responder,response,q", ["1,0.01", "1,0.2", "1,0.05", "0,0", "0,0.04"]),
            None,
        ),
        (text("stimulated,responder,response", [0.3, 0.1, -0.1, -0.4, 1]) + "ASH,RIA,0.25\n", 0.2),
    ],
    ids=["spellings", "trials and strays", "q-values", "threshold"],
)
def test_each_form_of_a_table_gives_the_same_scores(write, content, threshold):
    expected = ws.score(write("lab.csv", CLEAN), config=ALONE).table
    assert ws.score(write("lab.csv", content), threshold=threshold, config=ALONE).table.equals(
        expected
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text("stimulated,responder,response", [0.3, 0, 1, 0, 1]), "set the `threshold`"),
        (CLEAN + "ASH,AVAA,no\n", r"but in lab: AVAA \(did you mean AVA"),
        (CLEAN + "ASH,AIB,perhaps\n", "line 7, column 3: 'perhaps' is not a number"),
        (
            "stimulated,responder,q\nASH,AVA,0.1\nASH,AVA,0.2\n",
            "line 3: this pair has another q_value",
        ),
        ("stimulated,responder,q\nASH,AVA,7\n", "between 0 and 1"),
        ("stimulated,response\nASH,yes\n", "needs a row for each pair"),
        ("stimulated,responder,response\n", "no pair has a value"),
        (
            "stimulated,responder,response\nASHL,ASHR,yes\n",
            "no judged pair of two different classes",
        ),
        (
            "stimulated,responder,response\nASH,AVA,yes\nASH,AVB,yes\n",
            "pairs that responded and pairs that did not",
        ),
    ],
)
def test_a_doubtful_table_is_refused(write, content, cause):
    with pytest.raises(ws.InputError, match=cause):
        ws.score(write("lab.csv", content), config=ALONE)


def test_responses_that_follow_the_wiring_beat_distance(varshney):
    rows = []
    for neuron in ("ASHL", "PLMR", "AVM", "AWAL", "FLPL", "PHBR", "ADLL"):
        table = ws.stimulate(varshney, neuron).table
        rows.append(
            table.assign(stimulated=neuron, responded=table.response > 0.02, strain="simulated")
        )
    simulated = (
        pd.concat(rows).rename(columns={"neuron": "responder"}).drop(columns=["response", "path"])
    )
    flow = ws.score(simulated, config=ALONE).table.set_index("model").loc["flow"]
    assert (flow.auc, flow.auc_low, flow.strain) == (1, 1, "simulated")
    assert flow.lead_low > 0


def test_a_network_without_positions_has_no_score_for_distance():
    network = ws.Network.from_edges([("a", "b", 1), ("b", "c", 1), ("d", "c", 1)])
    table = pd.DataFrame({"stimulated": "a", "responder": [*"bcd"], "response": [1, 1, 0]})
    record = ws.score(table, network)
    assert record.table.auc.tolist() == pytest.approx([np.nan, 1, 1, 1], nan_ok=True)
    assert "no model is compared with distance" in repr(record)
