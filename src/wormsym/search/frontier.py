"""What synchrony within clusters costs in edits, and whether it holds in other animals.

A coloring that was chosen for its few edits has no valid permutation p, so none is given.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, positions, stream
from wormsym._support.errors import InputError
from wormsym.core.circuit import Circuit
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.repair.problem import Problem, Rules
from wormsym.search.colorings import Space
from wormsym.search.curves import Effort
from wormsym.search.symmetrize import schedule
from wormsym.synchrony.analysis import ClusterSettings, find_consensus
from wormsym.synchrony.consensus import cut
from wormsym.synchrony.matrices import AnimalSynchrony, MeanSynchrony

# The worth of one standard deviation of synchrony, in edits for each neuron.
REWARDS = (0, 0.1, 0.25, 0.5, 1, 2, 5, 20)


def synchrony_within(similarity: Array, labels: Array) -> float:
    """Return the mean over the known pairs of one cluster."""
    values = similarity[np.triu(labels[:, None] == labels, 1) & ~np.isnan(similarity)]
    return float(values.mean()) if len(values) else np.nan


@dataclass(frozen=True, eq=False)
class Landscape:
    """The colorings of a circuit's recorded neurons, `names`; all other nodes keep their own colors."""

    circuit: Circuit
    connectome: str
    names: tuple[str, ...]
    rules: Rules
    metric: str
    effort: Effort

    @property
    def network(self) -> Network:
        return self.circuit.network(self.connectome)

    @cached_property
    def fixed(self) -> Partition:
        whole = self.circuit.coloring(Partition.from_groups([self.names]), self.connectome)
        return whole.restrict([name for name in whole.names if name not in self.names])

    @cached_property
    def _problem(self) -> Problem:
        return Problem.of(self.network, self.rules)

    def _space(self, clusters: int) -> Space:
        return Space.of(
            self._problem,
            clusters + self.fixed.count,
            None,
            self.fixed if self.fixed.names else None,
        )

    def similarity(self, mean: MeanSynchrony) -> Array:
        """Return [node, node] in the problem's order, NaN where there is no value."""
        known = [name for name in self.names if name in mean.names]
        values = mean.select(known).matrix(self.metric).over(self._problem.names)
        np.fill_diagonal(values, np.nan)
        return values

    def labels(self, clusters: Partition) -> Array:
        """Return the nodes' colors. A neuron that the clusters lack is alone."""
        return self._problem.labels(self.circuit.coloring(clusters, self.connectome))

    def score(self, colorings: Array, similarity: Array) -> pd.DataFrame:
        edits = self._space(1).lower_bounds(colorings)
        places = positions(self._problem.names, self.names, "the circuit")
        return pd.DataFrame(
            {
                "clusters": [len(np.unique(row[places])) for row in colorings],
                "edits": [self._problem.cost(units) for units in edits],
                "synchrony": [synchrony_within(similarity, row) for row in colorings],
                "members": [str(Partition(self.names, row[places])) for row in colorings],
            }
        )

    def frontier(self, similarity: Array, start: Partition) -> tuple[pd.DataFrame, Array]:
        """Return the colorings met that none beats in both edits and synchrony, with as many clusters as `start`."""
        space = self._space(start.count)
        known = ~np.isnan(similarity)
        worth = len(self.names) / (similarity[known].std() or 1) if known.any() else 0
        task = space.task._replace(similarity=np.nan_to_num(similarity), known=known.astype(float))
        rng = stream(self.effort.seed, "frontier")
        first = self.labels(start)
        met = [
            space.explore(
                *schedule(space, self.effort.effort),
                rng,
                first,
                task._replace(reward=float(reward * worth)),
            )
            for reward in REWARDS
        ]
        colorings = np.vstack(met)
        table = self.score(colorings, similarity).sort_values(
            ["edits", "synchrony"], ascending=[True, False], kind="stable"
        )
        synchrony = table.synchrony.fillna(-1e300)
        table = table[
            (synchrony > synchrony.cummax().shift(fill_value=-np.inf)) & np.isfinite(table.edits)
        ]
        return table.reset_index(drop=True), colorings[table.index]


def frontier_table(
    landscape: Landscape, mean: MeanSynchrony, marks: Mapping[str, Partition]
) -> pd.DataFrame:
    """Return the frontier for each number of clusters among the marks, and the marks themselves."""
    similarity = landscape.similarity(mean)
    starts = dict[int, Partition]()
    for mark in marks.values():
        starts.setdefault(mark.count, mark)
    tables = [
        landscape.frontier(similarity, start)[0].assign(partition="frontier")
        for start in starts.values()
    ]
    tables += [
        landscape.score(landscape.labels(mark)[None], similarity).assign(partition=name)
        for name, mark in marks.items()
    ]
    return pd.concat(tables, ignore_index=True)[
        ["partition", "clusters", "edits", "synchrony", "members"]
    ]


def held_out(
    landscape: Landscape,
    animals: AnimalSynchrony,
    settings: ClusterSettings,
    clusters: int,
    folds: int,
    position: Partition | None = None,
) -> pd.DataFrame:
    """Choose each partition on the other folds' animals, and score its synchrony on one fold's.

    `cheaper` is the frontier's fewest edits at the consensus's synchrony or above. `all pairs` is chance.
    """
    order = stream(landscape.effort.seed, "folds").permutation(len(animals.animals))
    seed = landscape.effort.seed
    rows = []
    for fold, test in enumerate(
        np.array_split(order, min(folds, len(order))) if len(order) > 1 else [], 1
    ):
        train = animals.mean(np.setdiff1d(order, test).tolist())
        try:
            consensus = find_consensus(train.paired(landscape.names), settings, seed)
        except InputError:
            continue
        seen = landscape.similarity(train)
        unseen = landscape.similarity(animals.mean(test.tolist()))
        start = cut(consensus.names, consensus.linkage, clusters)
        chosen = {"consensus": landscape.labels(start)}
        table, colorings = landscape.frontier(seen, start)
        if len(table):
            chosen["fewest edits"] = colorings[0]
        for k in table.index[
            table.synchrony >= synchrony_within(seen, chosen["consensus"]) - 1e-12
        ][:1]:
            chosen["cheaper"] = colorings[k]
        if position:
            chosen["position"] = landscape.labels(position)
        for name, labels in chosen.items():
            edits = landscape.score(labels[None], seen).edits[0]
            rows.append(
                (
                    fold,
                    len(test),
                    name,
                    edits,
                    *(synchrony_within(matrix, labels) for matrix in (seen, unseen)),
                )
            )
        everyone = np.zeros(len(seen), int)
        rows.append(
            (
                fold,
                len(test),
                "all pairs",
                np.nan,
                *(synchrony_within(matrix, everyone) for matrix in (seen, unseen)),
            )
        )
    return pd.DataFrame(
        rows,
        columns=[
            "fold",
            "animals",
            "partition",
            "edits",
            "synchrony_chosen_on",
            "synchrony_held_out",
        ],
    )
