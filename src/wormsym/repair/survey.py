"""Repair every partition on every connectome, and test the ones that Table 1 reports."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wormsym._support.arrays import stream
from wormsym._support.progress import progress
from wormsym.core.partition import Partition
from wormsym.repair.permutation import PermutationTest, Shuffles, permutation_test
from wormsym.repair.problem import Rules
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair

CONSENSUS = "consensus"


@dataclass(frozen=True, eq=False)
class Candidate:
    """A partition on a connectome, with the penalties that repair it in the fewest edits."""

    name: str
    connectome: str
    clusters: Partition
    remove_cost: float
    add_cost: float

    @property
    def is_consensus(self) -> bool:
        return family(self.name) == CONSENSUS

    def rules(self, setup: RepairSetup, constraint: str) -> Rules:
        return setup.rules(
            self.connectome,
            constraint=constraint,
            remove_cost=self.remove_cost,
            add_cost=self.add_cost,
        )


@dataclass(frozen=True, eq=False)
class Survey:
    constraint: str
    repairs: pd.DataFrame
    candidates: tuple[Candidate, ...]


@dataclass(frozen=True, eq=False)
class Significance:
    """`tests[k]` belongs to `candidates[k]`. All tests use the same shuffles.

    `merged_tests` are the same with section 2.7's measure as the cost, in place of the penalties.
    """

    constraint: str
    candidates: tuple[Candidate, ...]
    tests: tuple[PermutationTest, ...]
    merged_tests: tuple[PermutationTest, ...] = ()


def family(name: str) -> str:
    """Group partitions as Table 1 does: consensus, or a method with LoS or with correlations."""
    method, _, metric = name.partition("-")
    if method == CONSENSUS:
        return method
    return f"{method}-{'los' if metric.startswith('los') else 'correlation'}"


def unique_partitions(partitions: Mapping[str, Partition]) -> dict[str, Partition]:
    """Keep the first of equal partitions within each family."""
    first: dict[tuple[str, Partition], str] = {}
    for name, partition in partitions.items():
        first.setdefault((family(name), partition), name)
    return {name: partitions[name] for name in first.values()}


def survey_repairs(
    setup: RepairSetup,
    partitions: Mapping[str, Partition],
    connectomes: Iterable[str],
    penalties: Sequence[Sequence[float]],
    constraint: str,
) -> Survey:
    """Solve each unique partition, connectome and (remove, add) pair of penalties.

    Once a repair has used up its time without a proof, those with as many clusters or more get no
    time for one, and stand as `feasible` with their bound unless they are easy.
    """
    circuit = setup.circuit
    rows = []
    too_many = np.inf
    partitions = unique_partitions(partitions)
    for connectome in connectomes:
        network = circuit.network(connectome)
        rules = setup.rules(connectome, constraint=constraint)
        merged = {(a, b): count for a, b, count in circuit.merged_edges(connectome)}
        for name, clusters in progress(partitions.items(), f"repairs, {connectome}", alike=False):
            coloring = circuit.coloring(clusters, connectome)
            for remove, add in penalties:
                cost_rules = replace(rules, remove_cost=remove, add_cost=add)
                result = repair(network, coloring, cost_rules, prove=clusters.count < too_many)
                if result.status in ("feasible", "timeout"):
                    too_many = min(too_many, clusters.count)
                solved = result.network is not None
                rows.append(
                    {
                        "partition": name,
                        "connectome": connectome,
                        "clusters": clusters.count,
                        "remove_cost": remove,
                        "add_cost": add,
                        "status": result.status,
                        "cost": result.cost,
                        "bound": result.bound,
                        "edits": result.edits,
                        "added": len(result.added) if solved else None,
                        "removed": len(result.removed) if solved else None,
                        "weighted_cost": result.weighted_cost,
                        "merged_cost": len(result.added)
                        + sum(merged.get(edge, 1) for edge in result.removed)
                        if solved
                        else None,
                    }
                )
    counted = ["cost", "edits", "added", "removed", "weighted_cost", "merged_cost"]
    table = pd.DataFrame(rows).astype(dict.fromkeys(counted, float))
    own_edges = table.connectome.map(lambda name: circuit.network(name).edge_count)
    whole = table.connectome.map(circuit.edges_for_percent)
    table["edits_percent"] = 100 * table.edits / whole
    table["edits_of_own_edges_percent"] = 100 * table.edits / own_edges
    synapses = table.connectome.map(lambda name: circuit.network(name).adjacency.sum())
    table["weighted_percent"] = 100 * table.weighted_cost / synapses
    table["merged_percent"] = 100 * table.merged_cost / whole
    # Every consensus cut is a candidate; each other family sends its shortest repair.
    group = table.partition.map(lambda name: name if family(name) == CONSENSUS else family(name))
    best = table.edits.fillna(np.inf).groupby([table.connectome, group], sort=False).idxmin()
    candidates = tuple(
        Candidate(
            row.partition, row.connectome, partitions[row.partition], row.remove_cost, row.add_cost
        )
        for row in table.loc[best].itertuples()
    )
    return Survey(constraint, table, candidates)


def assess_candidates(
    setup: RepairSetup, candidates: Sequence[Candidate], constraint: str, shuffles: Shuffles
) -> Significance:
    tests = []
    for item in progress(candidates, "permutation tests", alike=False):
        coloring = setup.circuit.coloring(item.clusters, item.connectome)
        network = setup.circuit.network(item.connectome)
        tests.append(permutation_test(network, coloring, item.rules(setup, constraint), shuffles))
    return Significance(constraint, tuple(candidates), tuple(tests))


def assess_survey(
    setup: RepairSetup, survey: Survey, constraint: str, permutations: int, seed: int
) -> Significance:
    """Shuffle the clustered neurons; fixed classes and unrecorded neurons keep their colors."""
    names = survey.candidates[0].clusters.names
    shuffles = Shuffles.draw(names, permutations, stream(seed, "permutations"))
    assessed = assess_candidates(setup, survey.candidates, constraint, shuffles)
    merged = replace(setup, measure="merged")
    tests = []
    for item, test in zip(assessed.candidates, assessed.tests, strict=True):
        plain = replace(item, remove_cost=1, add_cost=1)
        if plain.rules(merged, constraint) != item.rules(setup, constraint):
            (test,) = assess_candidates(merged, [plain], constraint, shuffles).tests
        tests.append(test)
    return replace(assessed, merged_tests=tuple(tests))
