"""The papers' further analyses: section 2.7, Eq. 20b, Figs. 9 and 15, rivals of flow, and the ledger's terms."""

import itertools
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from helpers import groups, names, network, optimal_repairs, random_case
from workflows import table

from wormsym.arrays import stream
from wormsym.dynamics.connectome.impulses import consistency
from wormsym.dynamics.connectome.nulls import null_connectome
from wormsym.errors import InputError
from wormsym.flow.ablation import Scanner
from wormsym.flow.anatomy import overlaps, pagerank_test
from wormsym.flow.crossings import cubic_weights
from wormsym.flow.diffusion import Diffusion
from wormsym.flow.rivals import regular_equivalence, rival_partitions
from wormsym.flow.stability import Selection, find_communities
from wormsym.network import Network
from wormsym.partition import Partition
from wormsym.readers.networks import read_network
from wormsym.readers.positions import read_positions
from wormsym.readers.recordings import read_recordings
from wormsym.recording import Cohort
from wormsym.repair.locomotion import described_network
from wormsym.repair.problem import Rules
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.robustness.closed_loop import separation
from wormsym.robustness.edit_support import edit_support
from wormsym.symmetry.analysis import Symmetries, analyse
from wormsym.synchrony.triggered import summarise_activity


def every_balanced(graph, coloring):
    """Yield every balanced network without new loops, with its counts."""
    n, labels = len(graph), coloring.labels_of(graph.names)
    free = (graph.dense() > 0) | ~np.eye(n, dtype=bool)
    every = np.zeros((2 ** free.sum(), n, n), bool)
    every[:, free] = list(itertools.product([False, True], repeat=free.sum()))
    inputs = every.transpose(0, 2, 1) @ np.eye(coloring.count, dtype=int)[labels]
    counts = inputs[:, np.unique(labels, return_index=True)[1]]
    balanced = (inputs == counts[:, labels]).all(axis=(1, 2))
    return zip(every[balanced], counts[balanced], strict=True)


@pytest.mark.parametrize("seed", range(8))
def test_merged_edges_cost_their_number(seed):
    rng = np.random.default_rng(seed)
    graph, coloring = random_case(rng, 4)
    present, price = graph.dense() > 0, rng.integers(1, 4, (4, 4))
    merged = frozenset(
        (graph.names[i], graph.names[j], int(price[i, j])) for i, j in np.argwhere(present)
    )
    rules = Rules("balanced", add_cost=2, require_input=False, merged=merged)
    every = np.array([own for own, _ in every_balanced(graph, coloring)])
    costs = (price * (present & ~every) + 2 * (every & ~present)).sum(axis=(1, 2))
    assert repair(graph, coloring, rules).cost == costs.min()
    changed = every[costs == costs.min()] != present
    for row in edit_support(graph, coloring, rules).itertuples():
        own = changed[:, graph.names.index(row.source), graph.names.index(row.target)]
        assert row.changed_in == ("all" if own.all() else "some" if own.any() else "none")


def test_section_2_7_measures_the_seven_clusters_as_the_reference_does(circuit):
    clusters = groups(
        "DA07 VA04 VA05 VA06 VA07 VA08 | DA03 VA02 | DA02 VA03 | DA08 DA09 VA11 VA12 | VA01 |"
        "DA04 VA09 VA10 | DA01 DA05 DA06"
    )
    rules = RepairSetup(circuit, measure="merged").rules("collapsed", constraint="distinct")
    assert 57 + sum(count - 1 for *_, count in rules.merged) == 96
    assert repair(circuit.collapsed, circuit.coloring(clusters, "collapsed"), rules).cost == 20


@pytest.mark.parametrize("seed", range(8))
def test_eq_20b_equals_brute_force(seed):
    graph, coloring = random_case(np.random.default_rng(seed), 4)

    def apart(counts, a, b):
        signs = np.sign(counts[a] - counts[b])
        return np.abs(np.delete(signs, [a, b])).sum() + abs(signs[a] + signs[b]) >= 1

    costs = [
        (own != (graph.dense() > 0)).sum()
        for own, counts in every_balanced(graph, coloring)
        if all(apart(counts, *pair) for pair in itertools.combinations(range(len(counts)), 2))
    ]
    assert repair(graph, coloring, Rules("distinct-20b", require_input=False)).cost == min(costs)


def test_eq_20b_is_stronger_than_20a():
    graph, coloring = network("a-b c-d"), groups("a b | c d")
    assert optimal_repairs(graph, coloring, Rules("distinct"))[0] == 0
    assert repair(graph, coloring, Rules("distinct-20b")).cost == 2


def test_separation_tells_circuits_apart_where_the_los_ties():
    clusters, volts = Partition(names(12), np.arange(12) // 4), 20.0 * np.arange(12)
    near = separation(np.abs(volts[:, None] - volts), clusters, stream(1))
    volts = volts.reshape(4, 3).T.ravel()
    mixed = separation(np.abs(volts[:, None] - volts), clusters, stream(1))
    assert near["separation"] == pytest.approx(1 - (5 / 3) / (16 / 3))
    assert near["p_value"] < 0.01 < 0.5 < mixed["p_value"]


def test_resamples_leave_out_neurons_and_stand_beside_the_null(smoke):
    rates = table(smoke[0], "robustness/planted/qualifying.tsv").set_index("scheme")
    assert rates.runs.to_dict() == {"bootstrap": 3, "leave-one-out": 4, "without-neuron": 2}
    assert (rates.qualifies_under_null < 0.5).all()


def test_ava_rises_at_the_recorded_reversals(mirror):
    files = sorted((mirror / "sample-recordings").glob("*.csv"))
    cohort = Cohort("two", tuple(own for file in files for own in read_recordings(file)))
    averages = summarise_activity(cohort, "AVAL", 30, ["2", "3"]).triggered
    onset, offset = averages.mean[:, [30, -1], averages.names.index("AVAL")]
    assert onset[1] > 3 * onset[0]
    assert offset[1] < offset[0] / 2
    with pytest.raises(InputError, match="none of the states"):
        summarise_activity(cohort, "AVAL", 30, ["back"])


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


def test_the_thresholds_mirror_each_other_about_the_drive_that_cancels_the_leak(smoke):
    rows = table(smoke[0], "simulation/instability.tsv").query(
        "model == 'type-I' and driven == 'PVC'"
    )
    assert rows.crossing_pa.tolist() == pytest.approx([0.35, 0.35], abs=1e-4)
    assert (rows.threshold_pa + rows.negative_threshold_pa).tolist() == pytest.approx([0.7, 0.7])


def test_a_cubic_is_interpolated_exactly():
    times, at = np.array([0, 0.5, 0.5 + 1e-9, 1.2, 2, 3]), np.linspace(0, 3, 7)
    assert cubic_weights(times, at) @ (times**3 - times) == pytest.approx(at**3 - at, abs=1e-6)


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


def test_random_networks_place_synapses_one_by_one(varshney):
    null = null_connectome(varshney, "random", stream(1))
    assert (null.chemical.adjacency.sum(), null.gap.adjacency.sum()) == (6394, 2 * 887)
    assert null.chemical.edge_count > 6000


def test_consistency_ignores_the_sign_and_other_modes():
    modes = pd.DataFrame({"network": "c", "instance": 1, "modes": 2, "mode": [1, 2, 1, 2]})
    vectors = np.array([[1, 0], [0, 1], [-1, 0], [0.8, 0.6]])
    assert consistency(modes, vectors).tolist() == [1, 0.6, 1, 0.6]


def test_positions_come_from_the_database_or_say_what_is_wrong(tmp_path):
    def database(name, rows, columns="cell_name, soma_pos"):
        with closing(sqlite3.connect(tmp_path / name)) as file, file:
            file.execute(f"CREATE TABLE cells ({columns})")
            file.executemany("INSERT INTO cells VALUES (?, ?)", rows)
        return tmp_path / name

    assert read_positions(database("a ?#é.db", [("va2", 0.25)])) == {"VA02": 0.25}
    for file, cause in (
        (database("b.db", [("VA2", 0.2), ("VA02", 0.3)]), "VA02 appears twice"),
        (database("c.db", [("VA2", 25)]), "between 0"),
        (database("d.db", [], "a, b"), "expected a table cells"),
    ):
        with pytest.raises(InputError, match=cause):
            read_positions(file)


def test_offline_the_wave_falls_back_and_the_run_says_so(smoke):
    assert set(table(smoke[0], "dynamics/waves.tsv").positions) == {"neuron table"}
    assert "Skipped WormAtlas's soma positions" in smoke[1]


def test_a_claim_that_was_not_run_gives_its_reason(smoke):
    notes = table(smoke[0], "claims.tsv").set_index("id").note
    assert "cohort avila" in notes["repair-best-clusters"]
    assert "ablated a sample" in notes["ablation-table-d"]
    assert "authors' locomotion networks" in notes["instability-pvc-negative"]
    assert "WormAtlas" in notes["dynamics-wavenumber"]
