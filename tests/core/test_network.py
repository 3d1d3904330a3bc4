import numpy as np
import pytest
from helpers import network

from wormsym._support.errors import InputError
from wormsym.core.network import Network
from wormsym.io.files import PIPELINE
from wormsym.io.networks.reading import read_connectome, read_network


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
    assert len(cook.names) == 302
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
