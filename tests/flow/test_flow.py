from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import groups, names, network
from scipy.linalg import expm
from scipy.stats import fisher_exact
from workflows import table

from wormsym._numerics import threads
from wormsym._support.arrays import stream
from wormsym._support.errors import InputError
from wormsym.core.information import variations
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.flow.ablation import Ablations, Scanner, choose_pairs, choose_singles
from wormsym.flow.anatomy import describe_neurons, layout, make_up, overlaps, pagerank_test
from wormsym.flow.diffusion import Diffusion, autocovariances, time_grid
from wormsym.flow.outliers import analyse_singles, epoch_share, percentile_limit, sustained
from wormsym.flow.propagation import propagate, spread
from wormsym.flow.rivals import regular_equivalence, rival_partitions
from wormsym.flow.roles import find_roles, role_similarity
from wormsym.flow.stability import (
    Selection,
    epoch,
    find_communities,
    mean_variation,
    plateaus,
    scan_stability,
)
from wormsym.flow.synergy import analyse_pairs, confirmed_pairs

REFERENCE = {
    3: (0.253998, [9, 22, 30, 44, 70, 104]),
    4: (0.183224, [23, 30, 84, 142]),
    6: (0.100226, [47, 88, 144]),
    16.6: (0.00605031, [3, 127, 149]),
    30: (0.000194357, [129, 150]),
}


@pytest.fixture(scope="module")
def diffusion(varshney):
    return Diffusion.on(varshney.combined())


@pytest.fixture(scope="module")
def scanner(varshney, diffusion):
    intact = find_communities(
        diffusion, time_grid(2, 32, 6), 100, Selection(times=[4, 6, 16.6]), seed=1
    )
    return Scanner(varshney.combined(), intact, per_doubling=3)


def test_pagerank_matches_networkx_and_the_reference(varshney, diffusion, neurons):
    expected = nx.pagerank(
        nx.from_numpy_array(varshney.combined().dense(), create_using=nx.DiGraph),
        tol=1e-13,
        max_iter=500,
    )
    assert diffusion.pagerank == pytest.approx(list(expected.values()))
    assert diffusion.transition_matrix().sum(axis=1) == pytest.approx(1)
    assert np.median(diffusion.pagerank) == pytest.approx(0.00183, abs=1e-5)
    assert np.median(diffusion.pagerank[np.isin(neurons.classes, ["DD", "VD"])]) == pytest.approx(
        0.00921, abs=1e-5
    )


def test_squaring_along_the_grid_matches_expm(diffusion):
    times, pi = [0.01, 1.5, 3, 5, 6, 24, 60], diffusion.pagerank
    generator = diffusion.transition_matrix() - np.eye(279)
    for time, matrix in zip(times, autocovariances(diffusion, times), strict=True):
        flow = expm(time * generator)
        exact = pi[:, None] * flow - np.outer(pi, pi)
        assert np.abs(matrix - (exact + exact.T) / 2).max() < 1e-7 * np.abs(exact).max()
        assert spread(diffusion, np.eye(279)[5], np.array([time]))[0] == pytest.approx(
            flow[5], abs=1e-11
        )


def test_stability_is_never_below_the_reference(diffusion):
    scan = scan_stability(diffusion, list(REFERENCE), 100, seed=1)
    for k, (stability, sizes) in enumerate(REFERENCE.values()):
        assert stability * (1 - 3e-6) <= scan.stability[k] < stability * 1.001
        assert sorted(scan.partition(k).sizes()) == pytest.approx(sizes, abs=2)
    assert min(scan.partition(3).groups(), key=len) == ("AVFL", "AVFR", "AVHR")


def test_a_time_at_which_nothing_is_left_is_refused(diffusion):
    with pytest.raises(InputError, match="stationary"):
        scan_stability(diffusion, [1e6], 1, seed=1)


def test_the_mean_variation_is_over_different_runs():
    runs = np.array([[0, 0, 1, 1], [1, 1, 0, 0], [0, 1, 0, 1], [0, 1, 2, 2]])
    assert mean_variation(runs) == pytest.approx(variations(runs, runs).sum() / 12)


def test_a_plateau_ends_when_the_count_or_the_partition_changes():
    distance = np.abs(np.subtract.outer(*[np.array([0, 0.05, 0.3, 0.3, 0.3])] * 2))
    assert plateaus(np.array([3, 3, 3, 2, 2]), distance, 0.1) == [
        slice(0, 2),
        slice(2, 3),
        slice(3, 5),
    ]


def test_the_selection_finds_both_levels_of_a_hierarchy():
    fine, coarse = np.arange(24) // 6, np.arange(24) // 12
    weights = np.where(fine[:, None] == fine, 30, np.where(coarse[:, None] == coarse, 3, 0.1)) * (
        1 - np.eye(24)
    )
    found = find_communities(
        Diffusion.on(Network(names(24), weights)), time_grid(0.5, 40, 4), 10, Selection(), 1
    )
    assert found.partitions() == {
        "A": Partition(names(24), fine),
        "B": Partition(names(24), coarse),
    }
    assert found.conditional_entropy[-1, 0] > found.conditional_entropy[0, -1] == 0


def test_the_roles_include_the_escape_neurons_of_table_2(varshney):
    roles = find_roles(varshney.combined(), 0.95, 0.5, 30, 100, seed=1)
    assert roles.similarity_graph.edge_count == 2 * 677
    assert sorted(roles.partition.sizes()) == pytest.approx([13, 70, 85, 111], abs=3)
    assert (
        " ".join(roles.partition.groups()[0])
        == "FLPL FLPR PHBL PHBR PHCR PLMR PQR PVDL PVDR SAAVL SAAVR SDQL VD11"
    )
    assert roles.flow.sum() == 6394 + 2 * 887


def test_sources_and_sinks_have_orthogonal_profiles():
    assert role_similarity(network("a>x b>y"), 0.95) == pytest.approx(
        1.0 * groups("a b | x y").together()
    )


def test_strong_responders_match_the_reference(diffusion, settings):
    found = propagate(
        diffusion, {item["name"]: item["neurons"] for item in settings["flow"]["stimuli"]}, 5 / 3
    )
    assert found.responses.query("response == 'strong'").groupby("stimulus").size().tolist() == [
        26,
        29,
        25,
        40,
    ]
    assert found.flow.sum(axis=2) == pytest.approx(1)


def test_depth_falls_by_one_along_a_chain():
    assert layout(network("a>b b>c"))[1] == pytest.approx([1, 0, -1])


def test_the_make_up_counts_types_and_positions(neurons):
    table = describe_neurons(network("ALML>AVAL AVAL>DA01 DA01>DA09"), neurons, 0.85)
    first, second = make_up({"P": groups("ALML AVAL | DA01 DA09")}, table).itertuples()
    assert (first.sensory_percent, first.inter_percent, second.motor_percent) == (50, 50, 100)
    assert second.position_mean == pytest.approx(neurons.of(["DA01", "DA09"]).position.mean())
    assert table.betweenness.tolist() == [0, 2, 2, 0]


def test_short_epochs_get_their_steps_and_no_time_twice(scanner):
    epochs = [(4, 2**2.25), (6, 6), (8, 32)]
    robust = tuple(
        replace(item, markov_time=start, start=start, stop=stop)
        for item, (start, stop) in zip(scanner.intact.robust, epochs, strict=True)
    )
    plain = replace(
        scanner, intact=replace(scanner.intact, robust=robust), per_doubling=6, margin=4
    )
    fine = replace(plain, epoch_steps=8).times
    assert np.setdiff1d(fine, plain.times) == pytest.approx(
        4 * 2 ** (np.array([1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12]) / 48)
    )
    assert np.isin(plain.times, fine).all()


def test_removing_nothing_varies_nothing(scanner):
    assert scanner.scan([], 10)[0].tolist() == [0, 0, 0]


@pytest.mark.deployment
def test_the_shortcut_is_close_to_a_cold_scan_on_random_pairs(scanner):
    pairs = np.array(scanner.network.names)[choose_pairs(choose_singles(279, "all", 1), 10, 1)]
    quick = np.array([scanner.scan(pair, 10, sparing=True)[0] for pair in pairs])
    cold = np.array([scanner.scan(pair, 100, warm=False)[0] for pair in pairs])
    assert np.abs(quick - cold).mean() < 0.2 * cold.mean()


def test_results_do_not_depend_on_the_chunks(scanner):
    pairs = choose_pairs(choose_singles(279, 6, 1), 4, 1)
    whole, joined = (
        scanner.scan_all(pairs, 1),
        Ablations.join([scanner.scan_all(pairs[k::5], 1) for k in range(5)][::-1]),
    )
    assert np.array_equal(whole.removed, joined.removed)
    assert np.array_equal(whole.variation, joined.variation)
    assert len(choose_pairs(choose_singles(279, "all", 1), "all", 1)) == 38_781


def test_the_outlier_rules_by_hand():
    assert percentile_limit(np.arange(101.0)) == 170
    times = 2.0 ** np.arange(7)
    assert sustained(times, np.array([0, 1, 1, 1, 1, 0, 0]), 2, 32)
    assert not sustained(times, np.array([1, 1, 1, 1, 0, 1, 1]), 2, 32)


@pytest.mark.parametrize("points", [5, 9, 33])
def test_a_duration_does_not_depend_on_the_grid(points):
    """The excess is positive from 2^1.1 to 2^3.9, which is 2.8 doublings."""
    doublings = np.linspace(0, 5, points + 2)
    excess = 1.4 - np.abs(doublings - 2.5)
    assert epoch_share(2**doublings, excess, 1, 32) == pytest.approx(2.8 / 5)
    assert sustained(2**doublings, excess, 2**-0.25, 2**5.25)
    assert not sustained(2**doublings, excess, 2**-0.35, 2**5.35)


def test_a_chosen_time_lasts_as_long_as_the_optimum_stays_near_it():
    counts, distances = np.array([7, 6, 6, 6, 6, 5]), np.array([0.1, 0.11, 0.07, 0, 0.01, 0.08])
    assert epoch(counts, distances, 3, 0.1) == slice(2, 5)
    assert epoch(counts[2:5], distances[2:5], 1, 0.1) == slice(0, 3)


def test_a_planted_sustained_outlier_is_the_only_one(scanner):
    times, intact = scanner.times, scanner.intact
    curves = np.interp(times, intact.scan.times, intact.scan.mean_vi) + stream(1).uniform(
        -0.002, 0.002, (60, len(times))
    )
    curves[7, times > 9] += 0.05
    variation = stream(2).random((60, 3)) + 5 * (np.arange(60) == 9)[:, None]
    table = analyse_singles(
        Ablations(names(60), tuple("ABC"), times, np.arange(60)[:, None], variation, curves), intact
    ).table
    assert table.query("robustness_change != 'none'")[
        ["neuron", "partition", "robustness_change"]
    ].values.tolist() == [["n07", "C", "less robust"]]
    assert set(table[table.outlier].neuron) == {"n09"}
    assert (table.epoch_share > 0.5).tolist() == (table.robustness_change != "none").tolist()


def planted_synergist():
    singles = choose_singles(40, "all", 1)
    pairs, alone = choose_pairs(singles, "all", 1), stream(1).random((40, 1))
    planted = (pairs[:, 0] == 3) & (pairs[:, 1] > 31)
    both = alone[pairs].mean(axis=1) + 0.05 * stream(2).random((780, 1)) + 0.2 * planted[:, None]
    scans = (
        Ablations(names(40), ("A",), np.ones(1), removed, values, np.zeros(0))
        for removed, values in ((pairs, both), (singles, alone))
    )
    return *scans, planted


def test_errors_of_the_quick_scan_leave_the_top():
    true, singles, planted = planted_synergist()
    wrong = np.isin(np.arange(780), np.arange(300, 320))
    quick, asked = replace(true, variation=true.variation + 0.5 * wrong[:, None]), []

    def rescan(removed):
        asked.extend(rows := [true.removed.tolist().index(pair) for pair in removed.tolist()])
        return true.variation[rows]

    plain = confirmed_pairs(quick, singles, 0.01, None).table
    assert not plain.rescanned.any()
    assert not plain.top[planted].all()
    table = confirmed_pairs(quick, singles, 0.01, rescan).table
    assert table.top.tolist() == planted.tolist()
    assert sorted(asked) == np.flatnonzero(table.rescanned).tolist()
    assert table.rescanned[planted | wrong].all()
    assert len(asked) < 60
    assert (quick.variation > true.variation).sum() == 20


def test_a_rescan_on_threads_is_the_scan_of_singles(scanner):
    coarse = replace(scanner, per_doubling=1)
    pairs = choose_pairs(choose_singles(279, 6, 1), 10, 1)
    with threads.using(2):
        found = coarse.rescan(pairs, 2)
    expected = [coarse.scan(pair, 2)[0] for pair in np.array(scanner.network.names)[pairs]]
    assert np.array_equal(found, expected)


def test_a_planted_synergist_tops_the_pairs():
    *scans, planted = planted_synergist()
    found = analyse_pairs(*scans, top_share=0.01)
    assert found.table.top.tolist() == planted.tolist()
    assert set(found.table.scope) == {"all"}
    assert found.enrichment.neuron[0] == "n03"
    assert found.enrichment.p_value[0] == pytest.approx(
        fisher_exact([[8, 31], [0, 741]], "greater").pvalue, rel=1e-6, abs=0
    )


def test_single_precision_keeps_its_digits_even_where_the_flow_is_faint(varshney):
    diffusion, times = Diffusion.on(varshney.combined()), [0.5, 3, 6, 24, 60, 600]
    pairs = (autocovariances(diffusion, times, own) for own in (np.float32, np.float64))
    for single, double in zip(*pairs, strict=True):
        assert np.abs(single - double).max() < 1e-4 * np.abs(double).max()


def test_an_ablation_does_not_depend_on_the_grid_of_times(varshney):
    graph, times = varshney.combined(), [2.9, 4]
    intact = find_communities(
        Diffusion.on(graph), np.array([2.5, 3.4]), 100, Selection(times=times), 1
    )

    def variation(**grid):
        return Scanner(graph, intact, margin=1.3, **grid).scan(["AIAR"], 20)[0]

    assert variation(refine=False)[0] > 0.06
    assert variation()[0] == pytest.approx(0.007, abs=0.001)
    assert variation().tolist() == variation(per_doubling=12).tolist()


def test_every_rival_finds_planted_blocks():
    rng, labels = np.random.default_rng(0), np.arange(90) % 3
    chance = np.where(labels[:, None] == labels, 0.6, 0.01) * (1 - np.eye(90))
    found = rival_partitions(Network(names(90), rng.random((90, 90)) < chance), 3, 5, 1)
    assert all(
        found[name] == Partition(names(90), labels)
        for name in ("modularity", "infomap", "block-model")
    )


def test_rege_sees_levels_of_a_hierarchy_whatever_their_degrees():
    graph = network("a>b a>c b>d b>e c>f")
    alike = pd.DataFrame(regular_equivalence(graph), graph.names, graph.names)
    assert alike.b.c == alike.d.f == 1
    assert alike.a.d == 0 < alike.a.b < 1


def test_overlaps_and_the_pagerank_test_by_hand():
    found = overlaps({"A": groups("a b | c | d"), "B": groups("a | b c d")}, groups("a b c d"))
    assert found.query("other == 'B'").neurons.tolist() == [1, 1, 1, 1]
    assert found.query("other == 'roles'").neurons.tolist() == [2, 1, 1, 1, 3]
    neurons = pd.DataFrame({"neuron": list("abcde"), "class": list("xxxyy"), "pagerank": range(5)})
    assert pagerank_test(neurons, ["y"]).p_value[0] == pytest.approx(1 / 10)


def test_edge_kinds_and_the_escape_links(smoke):
    (kinds,) = table(smoke[0], "data/connectome.tsv").itertuples()
    assert (kinds.edges_gap_only, kinds.edges_chemical_only, kinds.edges_both) == (796, 1962, 232)
    assert table(smoke[0], "flow/role-links.tsv").edges[0] == 48
