"""Which fibers split or merge when one or two neurons are ablated?"""

import math
from itertools import combinations

import pandas as pd

from wormsym._support import limits
from wormsym._support.progress import progress
from wormsym.core.information import variation_of_information
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.symmetry.coloring import fibers


def _scattered(groups: Partition, over: Partition) -> list[str]:
    """Describe each group that lies in several groups of the other partition."""
    parts = (over.restrict(group) for group in groups.groups() if len(group) > 1)
    return [str(part) for part in parts if part.count > 1]


def predict_ablations(network: Network, sources: Partition | None = None) -> pd.DataFrame:
    """Rank ablations by the variation of information between the fibers before and after.

    Neurons left without any input count as one fiber, since the model leaves them all at rest.
    `sources` only supply inputs: they keep these colors and are not ablated.
    """
    inner = [name for name in network.names if not (sources and name in sources.names)]
    limits.check(math.comb(len(inner), 2), limits.PREDICTED_PAIRS, "pairs of neurons to ablate")
    coloring = Partition.from_groups([inner, *(sources.groups() if sources else [])])
    intact = fibers(network, within=coloring)
    rows = []
    sets = [group for size in (1, 2) if size < len(inner) for group in combinations(inner, size)]
    for removed in progress(sets, "predictions"):
        ablated = network.ablate(removed)
        left = [name for name in inner if name not in removed]
        before = intact.restrict(left)
        after = fibers(ablated, within=coloring).restrict(left)
        splits = _scattered(before, after)
        merges = _scattered(after, before)
        change = variation_of_information(before, after)
        rows.append(
            (
                " ".join(removed),
                len(removed),
                change,
                len(splits),
                len(merges),
                "; ".join(splits),
                "; ".join(merges),
            )
        )
    columns = [
        "ablated",
        "neurons",
        "variation",
        "fibers_split",
        "merged_groups",
        "splits",
        "merges",
    ]
    table = pd.DataFrame(rows, columns=columns).sort_values(
        ["variation", "neurons"], ascending=[False, True], kind="stable"
    )
    table.insert(0, "rank", table.variation.rank(ascending=False, method="min").astype(int))
    return table.reset_index(drop=True)
