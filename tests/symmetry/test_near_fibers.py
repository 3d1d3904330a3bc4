"""Near fibers. All networks but the worm's and the larva's are simulated."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import wormsym as ws
from benchmarks.near_fibers import planted_types
from wormsym._numerics import threads
from wormsym.robustness.near_fibers import best_overlaps
from wormsym.symmetry.near import search
from wormsym.symmetry.near.profiles import Ties, imbalance


def lift(seed, fibers=5, size=4):
    """Each neuron gets its fiber's inputs from a random member of each other fiber."""
    rng = np.random.default_rng(seed)
    base = rng.integers(1, 9, (fibers, fibers))
    labels = np.repeat(np.arange(fibers), size)
    adjacency = np.zeros((len(labels),) * 2)
    for target, fiber in enumerate(labels):
        adjacency[np.arange(fibers) * size + rng.integers(size, size=fibers), target] = base[
            :, fiber
        ]
    return ws.Network([f"n{k:02}" for k in range(len(labels))], adjacency)


@pytest.mark.parametrize("seed", range(5))
def test_by_inputs_the_exact_fibers_come_back(seed):
    exact = ws.fibers(lift(seed), weighted=True)
    near = ws.fibers(lift(seed), near=exact.count, by="inputs")
    assert near == exact
    assert (near.imbalance, near.fit.min()) == (0, 1)
    assert near.base().sd.max() == 0


@pytest.mark.parametrize("count", [1, 2, 7, 19, 20])
@pytest.mark.parametrize("by", ["inputs", "outputs", "both"])
def test_there_are_exactly_as_many_groups_as_asked(count, by):
    assert ws.fibers(lift(0), near=count, by=by).count == count
    assert ws.fibers(ws.Network.from_edges([], lift(0).names), near=count, by=by).count == count


def test_the_imbalance_and_the_base_by_hand():
    network = ws.Network.from_edges([("hub", "a", 1), ("hub", "b", 16)])
    profiles = Ties.of(network, "inputs", True).profiles(np.array([0, 0, 1]))
    # The profiles are 1, 2 and 0, and the first two have a mean of 1.5.
    assert imbalance(profiles, np.array([0, 0, 1])) == pytest.approx(0.5 / 5)
    base = ws.fibers(network, near=1).base()
    assert (base["mean"][0], base.sd[0]) == pytest.approx((17 / 3, np.std([1, 16, 0])))


def test_the_descent_lowers_the_imbalance_of_a_spoilt_answer():
    network, types = planted_types(300, 23, 9000, seed=1)
    ties = Ties.of(network, "both", True)
    spoilt = np.where(np.arange(300) % 7 == 0, (types + 1) % 23, types)
    assert np.array_equal(search.descend(ties, spoilt, np.arange(300)), types)


def test_names_order_and_threads_carry_no_information(varshney):
    network = varshney.chemical
    order = np.random.default_rng(1).permutation(len(network))
    disguised = ws.Network(
        [f"x{k:03}" for k in range(len(order))], network.adjacency[order][:, order]
    )
    with threads.using(2):
        theirs = ws.fibers(disguised, near=60)
    assert adjusted_rand_score(ws.fibers(network, near=60).labels[order], theirs.labels) == 1


def test_the_worms_classes_are_found_better_than_by_the_peer(varshney, neurons):
    classes = neurons.by_class()
    assert (
        adjusted_rand_score(classes.labels, ws.fibers(varshney.chemical, near=classes.count).labels)
        > 0.355
    )


def test_planted_types_are_found_also_above_the_limit_for_dense_matrices():
    network, types = planted_types(5200, 40, 180_000, seed=1)
    assert adjusted_rand_score(types, ws.fibers(network, near=40).labels) > 0.95


def test_known_labels_spread_with_a_confidence(wormsym, write):
    network, types = planted_types(300, 23, 9000, seed=1)
    known = {network.names[k]: f"type {types[k]}" for k in range(0, 300, 5)}
    table = ws.fibers(network, known=known).to_frame()
    assert table.fiber.tolist() == [f"type {label}" for label in types]
    assert table.confidence.between(0.5, 1).all()
    files = [
        write("n.csv", network.to_frame().to_csv(index=False)),
        write("k.csv", pd.Series(known).to_csv(header=False)),
    ]
    in_shell = pd.read_csv(
        io.StringIO(wormsym("fibers", files[0], "--near", "--known", files[1])[1]), sep="\t"
    )
    assert in_shell.fiber.tolist() == table.fiber.tolist()
    fewer = {name: label for name, label in known.items() if label != "type 5"}
    assert adjusted_rand_score(types, ws.fibers(network, near=23, known=fewer).labels) == 1


def test_the_checks_suggest_about_the_planted_number_and_support_its_groups():
    network = planted_types(160, 20, 4000, seed=1)[0]
    doubled = ws.Network(network.names, 2 * network.adjacency)
    checks = ws.check_fibers(network, near=20, second=doubled)
    # The numbers that are tried lie a factor of 1.4 apart.
    assert 20 / 1.4 < checks.suggested < 20 * 1.4
    assert checks.groups.support.min() > 0.9
    assert checks.groups.agreement.tolist() == [1] * 20
    assert len(checks.plot().axes) == 6


@pytest.mark.parametrize(
    ("graph", "exact_count"),
    [(nx.cycle_graph(30), 1), (nx.cycle_graph(5001), 1), (nx.balanced_tree(2, 4), 5)],
)
def test_no_more_groups_are_suggested_than_the_exact_fibers_need(graph, exact_count):
    near = ws.fibers(graph, near="auto")
    assert (near.count, near.imbalance) == (exact_count, 0)


def test_overlaps_by_hand():
    first = ws.Partition.from_groups([["a", "b"], ["c"], ["d"]])
    assert best_overlaps(first, ws.Partition.from_groups([["a", "b", "c"]])) == pytest.approx(
        [2 / 3, 1 / 3, np.nan], nan_ok=True
    )


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        ("a,b,1", ["--near", "0"], "from 1 to the 2 neurons"),
        ("a,b,1", ["--near", "3"], "from 1 to the 2 neurons"),
        ("a,b,1", ["--near", "many"], "whole number"),
        ("a,b,-1", ["--near", "1"], "negative"),
        ("a,b,1", ["--near", "--known", "known.csv"], "not in the network: z"),
        ("a,b,1", ["--by", "inputs"], "go with --near"),
    ],
)
def test_a_mistake_gets_a_clear_error(wormsym, write, monkeypatch, edges, options, message):
    monkeypatch.chdir(write("known.csv", "neuron,color\nz,1\n").parent)
    code, output, error = wormsym(
        "fibers", write("n.csv", f"source,target,weight\n{edges}\n"), *options
    )
    assert (code, output) == (1, "")
    assert message in error
