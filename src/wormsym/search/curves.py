"""Is a wiring nearer to symmetry than random networks with its degrees are?"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wormsym._support.arrays import stream
from wormsym._support.progress import progress
from wormsym.core.information import adjusted_rand_index
from wormsym.core.network import Connectome, Network
from wormsym.core.parameters import SEED, SearchSettings
from wormsym.core.partition import Partition
from wormsym.dynamics.connectome.nulls import null_network
from wormsym.repair.problem import Rules
from wormsym.repair.solve import repair
from wormsym.search.symmetrize import Symmetrized, symmetrize

# A search that is not compared with random networks gets this many times the effort.
THOROUGH = 10
COLUMNS = [
    "clusters",
    "edits",
    "status",
    "bound",
    "null_median",
    "null_low",
    "null_high",
    "p_value",
]


@dataclass(frozen=True)
class Effort:
    """The wiring and each of its `null_networks` get the same search, or its p would not be valid."""

    effort: float = SearchSettings.effort
    null_networks: int = SearchSettings.null_networks
    slack: float = SearchSettings.slack
    seed: int = SEED

    def search(
        self,
        network: Network,
        clusters: int,
        rules: Rules,
        fixed: Partition | None = None,
        **options: Any,
    ) -> Symmetrized:
        colors = clusters + (fixed.count if fixed else 0)
        options = {"effort": self.effort, **options}
        return symmetrize(network, colors, rules, fixed=fixed, seed=self.seed, **options)


def _cost(result: Symmetrized) -> float:
    return np.inf if result.cost is None else result.cost


def edit_curve(
    network: Network,
    counts: Iterable[int],
    rules: Rules,
    effort: Effort,
    fixed: Partition | None = None,
) -> pd.DataFrame:
    """Return the fewest edits found for each number of clusters, which leaves out the fixed colors."""
    free = len(network) - (len(fixed.names) if fixed else 0)
    nulls = [
        null_network(
            network, "degree-preserving", rules.undirected, stream(effort.seed, "search", k)
        )
        for k in range(effort.null_networks)
    ]
    rows = []
    for count in progress(sorted({k for k in counts if k < free}), "numbers of colors"):
        searched = effort.search(network, count, rules, fixed)
        null = np.sort([_cost(effort.search(other, count, rules, fixed)) for other in nulls])
        p = ((null <= _cost(searched)).sum() + 1) / (len(null) + 1)
        rows.append(
            (
                count,
                _cost(searched),
                searched.status,
                searched.bound,
                np.median(null),
                null[0],
                null[-1],
                p,
            )
        )
    return pd.DataFrame(rows, columns=COLUMNS)


def locomotion_curves(
    connectome: Connectome,
    items: Iterable[Mapping[str, Any]],
    counts: Iterable[int],
    effort: Effort,
) -> pd.DataFrame:
    """Add, at the published fibers' number, their own least edits and their likeness to a thorough search's best."""
    tables = []
    counts = list(counts)
    for item in items:
        published = Partition.from_groups(item["fibers"])
        gap = item["kind"] == "gap"
        raw = (connectome.gap if gap else connectome.chemical).subnetwork(published.names)
        rules = Rules("distinct", require_input=item.get("require_input", True), undirected=gap)
        table = edit_curve(raw, [*counts, published.count], rules, effort)
        is_published = table.clusters == published.count
        best = effort.search(
            raw, published.count, rules, start=published, effort=THOROUGH * effort.effort
        )
        table.loc[is_published, "thorough_edits"] = _cost(best)
        table.loc[is_published, "published_fibers_edits"] = repair(raw, published, rules).cost
        table.loc[is_published, "adjusted_rand_index"] = (
            adjusted_rand_index(published, best.coloring) if best.coloring else np.nan
        )
        table.insert(0, "network", item["name"])
        tables.append(table)
    return pd.concat(tables, ignore_index=True)
