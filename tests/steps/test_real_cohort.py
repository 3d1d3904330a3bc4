import numpy as np
import pytest
from helpers import groups

from wormsym._support.arrays import stream
from wormsym._support.notes import Notes
from wormsym.core.partition import Partition
from wormsym.inference.anatomy import Anatomy
from wormsym.inference.baselines import Rivals, baselines, ward_cuts
from wormsym.inference.pairwise import PairDesign
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_cohort
from wormsym.repair.setup import RepairSetup
from wormsym.synchrony.metrics import cohort_synchrony
from wormsym.synchrony.quality import admit_cohort


@pytest.fixture(scope="module")
def dag(mirror, varshney):
    options = ReadOptions(
        traces="gcamp/traces_array_F_F20",
        names=str(mirror / "dag-2023/NeuroPAL_labels_dict.jld2"),
        state="behavior/reversal_vec",
        velocity="behavior/velocity",
    )
    files = [(path, options, None) for path in sorted(mirror.glob("dag-2023/*.h5"))]
    read = read_cohort("dag", files, Notes(quiet=True))
    described = {"neurons": {"recorded_in": 4}}
    return read, *admit_cohort(read, varshney.chemical, described, 3, "auto", Notes(quiet=True))


def test_the_whole_brain_cohort_and_its_circuit(dag, varshney, neurons):
    read, cohort, circuit = dag
    assert [len(item.names) for item in read.recordings] == [98, 87, 99, 86, 106, 101, 105]
    assert len(set(read.names) & set(varshney.names)) == 126
    assert (len(circuit.free), circuit.uncollapsed.edge_count) == (90, 496)
    assert neurons.of(circuit.free).by_class().count == 42
    supplied = circuit.supplied_by(varshney.chemical, neurons).with_sources
    assert round(1 - circuit.uncollapsed.adjacency.sum() / supplied.adjacency.sum(), 2) == 0.41
    mean = cohort_synchrony(cohort, ["pearson"]).mean()
    for pair, value in {
        "AVAL AVAR": 0.957821,
        "AVAL RIBL": 0.292676,
        "AVEL RIML": 0.562652,
    }.items():
        assert mean.select(pair.split()).values[0, 0, 1] == pytest.approx(value, abs=1e-6)


def test_the_whole_brain_correlations(dag, neurons, varshney):
    _, cohort, circuit = dag
    plain = [0.1535, 0.1353, 0.1500, 0.1030, 0.1932, -0.0851]
    anatomy = Anatomy.of(neurons.of(circuit.free))
    line, curve = (PairDesign(varshney, anatomy, pieces) for pieces in (1, 20))
    animals = cohort_synchrony(cohort, ["pearson"]).values[:, 0, *line.pairs]
    y = np.nanmean(animals, axis=0)
    order = ["input-similarity", "output-similarity", "gap", "synapse", "same-class", "distance"]
    assert [line.correlations(name, y)["r"] for name in order] == pytest.approx(plain, abs=6e-5)
    assert line.correlations(order[0], y)["r_partial"] == pytest.approx(0.0774, abs=6e-5)
    row = curve.test(order[:1], animals, 1999, stream(1))[order[0]]
    assert (row["pairs"], row["r_partial"]) == (4005, pytest.approx(0.075, abs=6e-4))
    assert row["p_value"] < 0.006


def test_the_whole_brain_repairs_and_their_rivals(dag, neurons):
    _, cohort, circuit = dag
    mean = cohort_synchrony(cohort, ["pearson"]).mean().values[0]
    cuts = [Partition(circuit.free, own) for own in ward_cuts(1 - mean, [4, 8, 16, 32, 48])]
    rivals = Rivals(
        RepairSetup(circuit, require_input=False), ["uncollapsed"], "balanced", circuit.free
    )
    table = (
        baselines(rivals, cuts, mean, neurons, 1000, 1)
        .set_index(["clusters_from", "null"])
        .sort_index()
    )
    assert table.edits["activity", "plain"].tolist() == [364, 402, 410, 387, 292]
    assert table.edits["position", "plain"].tolist() == [383, 430, 408, 382, 340]
    for null, expected in {
        "plain": [0.004, 0.008, 0.038, 0.078, 0.022],
        "class-blocks": [0.006, 0.13, 0.67, 0.98, 0.87],
    }.items():
        p = np.array(expected)
        assert (abs(table.p_value["activity", null] - p) < 5 * np.sqrt(p * (1 - p) / 1000)).all()


def test_position_alone_is_repaired_as_cheaply_as_the_recorded_clusters(circuit, neurons):
    rivals = Rivals(RepairSetup(circuit), ["collapsed"], "distinct", circuit.free)
    recorded = groups(
        "DA01 DA05 DA06 | DA02 DA03 VA02 VA03 | DA04 VA09 VA10 | DA07 VA04 VA05 VA06 VA07 VA08 | "
        "DA08 DA09 VA11 VA12 | VA01"
    )
    table = baselines(rivals, [recorded], recorded.together() * 1.0, neurons, 4000, 1)
    table = table.set_index(["clusters_from", "null"])
    assert table.edits["position", "plain"] == table.edits["activity", "plain"] == 18
    assert table.p_value["position", "plain"] < 0.01
    p = [table.p_value["activity", f"regions-{k}"] for k in (1, 2, 3, 4)]
    assert p == pytest.approx([0.010, 0.015, 0.11, 0.27], rel=0.1, abs=0.01)
    assert table.status["activity", "class-blocks"].startswith("not run")
