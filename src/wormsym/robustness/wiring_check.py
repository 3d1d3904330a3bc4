"""Does a second connectome have the edges that a repair adds, and lack those that it removes?"""

import numpy as np
import pandas as pd
from scipy.stats import hypergeom

from wormsym.core.circuit import Circuit
from wormsym.core.network import Network

COLUMNS = [
    "edit",
    "edits_tested",
    "edits",
    "agree",
    "expected",
    "p_value",
    "expected_by_source",
    "p_by_source",
    "status",
]


def _not_checked(reason: str) -> pd.DataFrame:
    """Return the table of a study that has no second wiring."""
    rows = [
        {"edit": edit, "edits_tested": tested, "status": f"not run: {reason}"}
        for edit in ("added", "removed")
        for tested in ("reported", "in all optima")
    ]
    return pd.DataFrame(rows, columns=COLUMNS).assign(wiring_lacks="")


def _chance(candidates: pd.DataFrame, strata: pd.Series) -> tuple[float, float]:
    """Return the expected agreement, and its exact upper tail, of edits drawn within strata."""
    mass = np.ones(1)
    for _, stratum in candidates.groupby(strata):
        drawn = int(stratum.edited.sum())
        mass = np.convolve(
            mass, hypergeom.pmf(np.arange(drawn + 1), len(stratum), stratum.agrees.sum(), drawn)
        )
    observed = int((candidates.edited & candidates.agrees).sum())
    return float(mass @ np.arange(len(mass))), min(float(mass[observed:].sum()), 1.0)


def check_edits(
    support: pd.DataFrame, circuit: Circuit, connectome: str, other: Network
) -> pd.DataFrame:
    """Test the reported edits, and those in all optima, against the edges that could be edited.

    `p_value` is Fisher's one-sided test. `p_by_source` draws each edit from the same source neuron,
    since an interneuron that reaches most motor neurons agrees with nearly any addition.
    """
    network = circuit.network("uncollapsed" if connectome == "collapsed" else connectome)
    shared = [name for name in network.names if name in other.names]
    second = other.subnetwork(shared)
    inner = [name in circuit.uncollapsed.names for name in shared]
    second = Network(second.names, second.dense() * inner)
    same = (
        len(shared) == len(network)
        and (second.binary().adjacency != network.binary().adjacency).nnz == 0
    )
    if connectome == "collapsed":
        second = second.merge({group.name: group.members for group in circuit.fixed})
    wired = {edge[:2] for edge in second.edges()}
    table = support[support.source.isin(second.names) & support.target.isin(second.names)]
    present = np.array(
        [edge in wired for edge in zip(table.source, table.target, strict=True)], bool
    )
    table = table.assign(agrees=present == (table.edit == "added"))
    rows = []
    for edit in ("added", "removed"):
        for tested, edited in (
            ("reported", table.in_reported_repair),
            ("in all optima", table.changed_in == "all"),
        ):
            candidates = table.assign(edited=edited)[table.edit == edit]
            count = int(candidates.edited.sum())
            if same or not count:
                reason = (
                    "the two wirings are the same"
                    if same
                    else "no such edit among the shared neurons"
                )
                rows.append((edit, tested, count, *[np.nan] * 5, f"not run: {reason}"))
                continue
            agree = int((candidates.edited & candidates.agrees).sum())
            rows.append(
                (
                    edit,
                    tested,
                    count,
                    agree,
                    *_chance(candidates, candidates.edit),
                    *_chance(candidates, candidates.source),
                    "tested",
                )
            )
    lacking = " ".join(name for name in circuit.uncollapsed.names if name not in other.names)
    return pd.DataFrame(rows, columns=COLUMNS).assign(wiring_lacks=lacking)
