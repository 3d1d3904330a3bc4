import numpy as np
import pytest
from helpers import groups, names, network
from sklearn.metrics import adjusted_rand_score, mutual_info_score

from wormsym import progress
from wormsym.errors import InputError
from wormsym.files import PIPELINE
from wormsym.information import adjusted_rand_index, conditional_entropies, variation_of_information
from wormsym.louvain import louvain
from wormsym.network import Network
from wormsym.partition import Partition
from wormsym.readers.networks import read_connectome, read_network


def test_the_bundled_wiring_has_varshneys_counts(varshney, neurons):
    strength = varshney.combined().adjacency.sum(axis=1)
    assert len(varshney.names) == 279
    assert varshney.chemical.adjacency.sum() == 6394
    assert varshney.gap.adjacency.sum() == 2 * 887
    assert varshney.combined().edge_count == 2990
    assert [varshney.names[k] for k in np.flatnonzero(strength == 0)] == ["DD06"]
    assert strength.max() == 256
    assert neurons.inhibitory.sum() == 26


def test_the_cook_wiring_adds_the_pharynx(varshney):
    cook = read_connectome(PIPELINE / "resources/cook.tsv")
    assert len(cook.names) == 300
    assert set(varshney.names) < set(cook.names)


def test_the_backward_circuit_has_the_reference_sizes(circuit):
    whole, merged = circuit.uncollapsed, circuit.collapsed
    assert (len(whole), whole.edge_count, whole.adjacency.sum()) == (27, 96, 365)
    assert (len(merged), merged.edge_count) == (24, 57)
    assert [a for a, b, _ in merged.edges() if a == b] == ["AVA", "AVD"]


@pytest.mark.parametrize("connectome", ["collapsed", "uncollapsed"])
def test_the_circuits_equal_the_authors_files(circuit, mirror, connectome):
    theirs = read_network(mirror / f"avila-repair/{connectome}_varshney.graph.txt")
    assert circuit.network(connectome).binary().edges() == theirs.edges()


def test_ablation_removes_a_neuron_and_its_edges():
    assert network("a>b b>c*2 c>a").ablate(["a"]).edges() == [("b", "c", 2.0)]


def test_a_negative_weight_is_refused():
    with pytest.raises(InputError, match="negative"):
        Network(("a", "b"), np.array([[0, -1], [0, 0]]))


def test_partitions_are_equal_whatever_their_order_and_labels():
    assert Partition(("c", "a", "b"), np.array([7, 2, 7])) == groups("a | b c") != groups("a b | c")


@pytest.mark.parametrize("seed", range(10))
def test_partition_distances_match_scikit_learn(seed):
    a, b = np.random.default_rng(seed).integers([[3], [7]], size=(2, 40))
    first, second = Partition(names(40), a), Partition(names(40), b)
    shared, own = mutual_info_score(a, b), [mutual_info_score(x, x) for x in (a, b)]
    assert variation_of_information(first, second) == pytest.approx(
        (sum(own) - 2 * shared) / np.log(40)
    )
    assert conditional_entropies(a[None], b[None]) == pytest.approx((own[1] - shared) / np.log(40))
    assert adjusted_rand_index(first, second) == pytest.approx(adjusted_rand_score(a, b))


@pytest.mark.parametrize("scale", [1, 1e-12])
@pytest.mark.parametrize("seed", range(8))
def test_louvain_finds_the_brute_force_optimum_at_any_scale(seed, scale):
    rng = np.random.default_rng(seed)
    matrix = rng.standard_normal((6, 6)) * scale
    matrix += matrix.T
    every = np.array(list(np.ndindex(1, 2, 3, 4, 5, 6)))
    qualities = ((every[:, :, None] == every[:, None]) * matrix).sum(axis=(1, 2))
    found = louvain(matrix, 50, rng)
    assert found.quality / scale == pytest.approx(qualities.max() / scale)
    assert matrix[found.labels[:, None] == found.labels].sum() / scale == pytest.approx(
        found.quality / scale
    )


def test_a_long_loop_reports_its_progress(monkeypatch, caplog):
    monkeypatch.setattr(progress, "INTERVAL_S", 0)
    with caplog.at_level("INFO", "wormsym"):
        assert list(progress.progress("ab", "letters")) == ["a", "b"]
    assert caplog.messages[0].startswith("letters: 1 of 2")
