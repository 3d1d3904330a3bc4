"""Which fibers split or merge when one or two neurons are ablated?"""

import math
from itertools import combinations

import pandas as pd

from wormsym import limits
from wormsym.information import variation_of_information
from wormsym.network import Network
from wormsym.partition import Partition
from wormsym.progress import progress
from wormsym.symmetry.coloring import fibers


def _scattered(groups: Partition, over: Partition) -> list[str]:
    """Describe each group that lies in several groups of the other partition."""
    parts = (over.restrict(group) for group in groups.groups() if len(group) > 1)
    return [str(part) for part in parts if part.count > 1]


def predict_ablations(network: Network) -> pd.DataFrame:
    """Rank ablations by the variation of information between the fibers before and after.

    Neurons left without any input count as one fiber, since the model leaves them all at rest.
    """
    limits.check(math.comb(len(network), 2), limits.PREDICTED_PAIRS, "pairs of neurons to ablate")
    intact, rows = fibers(network), []
    sets = [
        group
        for size in (1, 2)
        if size < len(network)
        for group in combinations(network.names, size)
    ]
    for removed in progress(sets, "predictions"):
        ablated = network.ablate(removed)
        before, after = intact.restrict(ablated.names), fibers(ablated)
        splits, merges = _scattered(before, after), _scattered(after, before)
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
