import itertools
import math

import numpy as np
import pytest
from helpers import groups, naive_fibers, names, network

from wormsym._support.errors import InputError
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.io.networks.reading import read_network
from wormsym.repair.locomotion import (
    described_network,
    fiber_weights,
    published_network,
    repaired_network,
)
from wormsym.symmetry.analysis import Symmetries, analyse
from wormsym.symmetry.base import base_graph, has_lifting_property, input_tree, layer_sizes
from wormsym.symmetry.blocks import (
    branching_ratio,
    building_blocks,
    composition,
    count_trails,
    fibonacci_base,
)
from wormsym.symmetry.coloring import fibers
from wormsym.symmetry.orbits import Automorphisms

# Neurons, directed edges, fibers, orbits, automorphisms, and the edits of the hand repair.
REFERENCE = {
    "forward-chemical": (20, 38, 6, 6, 29_030_400, 7),
    "backward-chemical": (30, 133, 10, 13, 276_480, 37),
    "forward-gap": (22, 122, 9, 9, 7_680, 16),
    "backward-gap": (29, 118, 8, 8, 367_873_228_800, 20),
}


@pytest.fixture(params=range(4), ids=list(REFERENCE))
def entry(request, settings):
    return settings["locomotion"][request.param]


def test_the_published_networks_match_the_reference(entry, mirror, varshney):
    weighted = read_network(mirror / entry["published"].split(":")[1])
    graph = weighted.binary()
    group, edits = (
        Automorphisms(graph),
        published_network(varshney, entry["name"], entry["kind"], weighted).edits(),
    )
    measured = (
        len(graph),
        graph.edge_count,
        fibers(graph).count,
        group.orbits().count,
        group.order(),
        sum(edits),
    )
    assert measured == REFERENCE[entry["name"]]
    assert fibers(graph) == fibers(weighted) == Partition.from_groups(entry["fibers"])
    assert math.prod(factor.order for factor in group.factors()) == group.order()


def test_our_repairs_have_the_published_fibers_and_no_more_edits(entry, varshney):
    item = repaired_network(
        varshney, entry["name"], entry["kind"], entry["fibers"], entry.get("require_input", True)
    )
    assert item.status == "optimal"
    assert (
        fibers(item.network)
        == fibers(item.network.binary())
        == Partition.from_groups(entry["fibers"])
    )
    assert sum(item.edits()) <= REFERENCE[entry["name"]][5]
    assert item.network.is_symmetric() == (entry["kind"] == "gap")


def test_weights_between_fibers_are_the_rounded_up_mean():
    weighted = fiber_weights(
        network("a>x b>y x>a y>b"), network("a>x*2 a>y*5 b>b"), groups("a b | x y")
    )
    assert weighted.edges() == network("a>x*4 b>y*4 x>a y>b").edges()


@pytest.mark.parametrize("seed", range(40))
def test_the_fibers_of_a_random_lift_are_those_of_its_base(seed):
    rng = np.random.default_rng(seed)
    base = rng.integers(3, size=(5, 5)) * (rng.random((5, 5)) < 0.5)
    labels = rng.permutation(np.repeat(np.arange(5), rng.integers(2, 7, size=5)))
    lift = np.zeros((len(labels),) * 2)
    for target, source in itertools.product(range(len(labels)), range(5)):
        lift[
            rng.choice(
                np.flatnonzero(labels == source), base[source, labels[target]], replace=False
            ),
            target,
        ] = 1
    graph, planted = Network(names(len(lift)), lift), Partition(names(len(lift)), labels)
    assert fibers(graph) == Partition(graph.names, naive_fibers([base])[labels])
    order = [labels[graph.names.index(group[0])] for group in planted.groups()]
    assert np.array_equal(base_graph(graph, planted).dense(), base[np.ix_(order, order)])


@pytest.mark.parametrize("seed", range(60))
def test_coloring_matches_the_definition_with_weights_types_and_given_colors(seed):
    rng, n = np.random.default_rng(seed), 30
    layers = [
        rng.integers(1, 2 + seed % 2, (n, n)) * (rng.random((n, n)) < 0.03)
        for _ in range(1 + seed % 3)
    ]
    layers = [np.maximum(layer, layer.T) for layer in layers] if seed % 4 == 0 else layers
    start = rng.integers(1 + seed % 2, size=n)
    found = fibers(
        [Network(names(n), layer) for layer in layers], within=Partition(names(n), start)
    )
    assert found == Partition(names(n), naive_fibers(layers, start))


def test_a_long_path_needs_no_pass_for_each_step():
    n = 100_000
    path = Network.from_edges((f"{k:06d}", f"{k + 1:06d}", 1) for k in range(n - 1))
    assert fibers(path).count == n


def test_sources_may_be_kept_apart():
    assert fibers(network("a>x b>y")) == groups("a b | x y")
    assert fibers(network("a>x b>y"), sources_share_fiber=False).count == 4


def test_decimal_weights_add_up_exactly():
    assert fibers(network("a>x*0.1 b>x*0.2 a>y*0.3")) == groups("a b | x y")


def test_an_unbalanced_coloring_has_no_base():
    graph = network("a>x a>y b>y")
    assert not has_lifting_property(graph, groups("a b | x y"), network("a>x"))
    with pytest.raises(InputError, match="not balanced"):
        base_graph(graph, groups("a b | x y"))


def test_neurons_share_a_fiber_exactly_if_their_input_trees_are_isomorphic():
    def shape(tree):
        return tuple(sorted(shape(branch) for _, branch in tree.branches))

    graph = network("a>b b>c c>a a>x b>x b>y c>y x>z")
    trees = Partition.from_mapping(
        {name: shape(input_tree(graph, name, 5)) for name in graph.names}
    )
    assert trees == fibers(graph) == groups("a b c | x y | z")


@pytest.mark.parametrize("seed", range(25))
def test_orbits_and_order_match_all_permutations(seed):
    rng = np.random.default_rng(seed)
    layers = [rng.integers(1, 3, (6, 6)) * (rng.random((6, 6)) < 0.08) for _ in range(1 + seed % 2)]
    layers = [np.maximum(layer, layer.T) for layer in layers] if seed % 3 else layers
    kept = [
        p
        for p in map(list, itertools.permutations(range(6)))
        if all((a[p][:, p] == a).all() for a in layers)
    ]
    group = Automorphisms([Network(names(6), layer) for layer in layers])
    assert group.order() == len(kept) == math.prod(factor.order for factor in group.factors())
    assert group.orbits() == Partition(names(6), np.min(kept, axis=0))


def test_factors_have_disjoint_supports_and_keep_coupled_orbits_together():
    factors = Automorphisms(network("h>a h>b h>c g>g g>p g>q p>r q>s")).factors()
    assert {(factor.name, " ".join(factor.neurons)) for factor in factors} == {
        ("S3", "a b c"),
        ("S2", "p q r s"),
    }


def test_the_papers_example_block_has_its_fiber_numbers():
    base = network("A>D*2 E>D A>E*2 D>E D>A*2 E>A*2")
    assert layer_sizes(base, "D", 2) == [1, 3, 11]
    assert branching_ratio(base, "D") == pytest.approx((1 + math.sqrt(33)) / 2)
    assert count_trails(base, "D", 100) == count_trails(base, "D", 6) == (6, False)
    assert count_trails(base, "D", 5) == (5, True)


@pytest.mark.parametrize(
    ("m", "ratio"),
    [(1, 1.618), (2, 2), (3, 2.302), (4, 2.561), (6, 3), (8, 3.372), (9, 3.541), (12, 4)],
)
def test_the_fibonacci_bases_have_the_ratios_of_figure_10(m, ratio):
    sizes = layer_sizes(fibonacci_base(m), "a", 6)
    assert sizes[6] == sizes[5] + m * sizes[4]
    assert branching_ratio(fibonacci_base(m), "a") == pytest.approx(ratio, abs=1e-3)


def test_blocks_follow_the_four_rules():
    graph = network("f>p p>q q>f u>q f>z")
    block = building_blocks(graph, groups("f | p | q | u | z"), 100)[0]
    assert (block.neurons, block.regulators, block.composite) == (("f", "p", "q"), ("q",), False)
    graph = network("h>a h>b a>x b>y")
    blocks = building_blocks(graph, fibers(graph), 100)
    assert (blocks[2].neurons, blocks[2].composite) == (graph.names, True)
    assert composition(blocks[2], blocks) == "|0, 0⟩ ⊕ |0, 1⟩ ⊕ |0, 2⟩"


def test_the_published_blocks_match_figure_8_and_the_reference(mirror):
    def numbers(file):
        graph = read_network(mirror / "locomotion-networks" / file).binary()
        return {
            block.fiber[0]: block.numbers for block in building_blocks(graph, fibers(graph), 1000)
        }

    forward = numbers("FCVWLRHS.tsv")
    assert [forward[name] for name in ("RIBL", "PVCL", "AVBL", "DB02", "VB06")] == [
        "|0, 0⟩",
        "|1, 0⟩",
        "|1, 2⟩",
        "|1, 1⟩",
        "|1, 2⟩",
    ]
    assert numbers("BCVWLRHS.tsv")["AVDL"] == "|3.791, 6⟩"


def test_a_group_order_of_more_than_4300_digits(write, wormsym):
    code, output, _ = wormsym(
        "fibers", write("star.txt", "".join(f"hub leaf{k}\n" for k in range(1600)))
    )
    assert (code, {line.split("\t")[2] for line in output.splitlines()[1:]}) == (0, {"1", "2"})


def test_the_described_network_has_the_papers_blocks(mirror, varshney, settings):
    (item,) = settings["symmetry"]["described"]
    file = read_network(mirror / item["file"].removeprefix("third-party:"))
    graph = described_network(varshney, item["name"], file, item["add"]).network
    blocks = Symmetries(tuple(analyse("s", "n", [graph], True, 1000))).tables()["blocks"]
    found = {
        row.neurons[:4]: (round(row.feedback_ratio, 3), row.feedback_trails)
        for row in blocks.itertuples()
    }
    expected = {
        "AIBL": (2, 0),
        "AVDL": (3.372, 6),
        "AVEL": (3.372, 10),
        "VA01": (0, 1),
        "VA02": (1, 3),
        "DA01": (0, 3),
        "DA05": (0, 2),
    }
    assert expected.items() <= found.items()
