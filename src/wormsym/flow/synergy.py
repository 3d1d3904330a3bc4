"""Pairs whose ablation does more than their single ablations predict (Eqs. 15 and 16)."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.stats import hypergeom

from wormsym._support.arrays import Array
from wormsym._support.progress import progress
from wormsym.flow.ablation import Ablations

# Dense in the upper tail, where the top pairs are told apart.
QUANTILES = np.array(
    [0.01, 0.05, 0.1, 0.25, 0.5, 0.7, 0.8, 0.9, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998]
)


@dataclass(frozen=True, eq=False)
class Pairs:
    """`table` has a row a pair and partition, `lines` the fits, `enrichment` a row a neuron."""

    table: pd.DataFrame
    lines: pd.DataFrame
    enrichment: pd.DataFrame

    def types(self, neurons: pd.DataFrame) -> pd.DataFrame:
        """Return the share of the top pairs, and of all pairs, that have a neuron of each type."""
        kind = neurons.set_index("neuron")["type"]
        tables = []
        for name in sorted(set(kind)):
            has = 100.0 * (
                (self.table["first"].map(kind) == name) | (self.table.second.map(kind) == name)
            )
            shares = self.table.assign(
                type=name, top_percent=has.where(self.table.top), all_percent=has
            )
            tables.append(
                shares.groupby(["partition", "scope", "type"])[
                    ["top_percent", "all_percent"]
                ].mean()
            )
        return pd.concat(tables).sort_index().reset_index()

    def top(self) -> pd.DataFrame:
        """Return the top pairs with the partitions that each is top for, the most first (Table I)."""
        top = self.table[self.table.top].groupby(["first", "second", "scope"], as_index=False)
        table = top.agg(
            count=("partition", "size"),
            partitions=("partition", " ".join),
            lowest_quantile=("quantile", "min"),
        )
        return table.sort_values(["count", "lowest_quantile"], ascending=False, kind="stable")


def quantile_lines(x: Array, y: Array) -> Array:
    """Return the intercept and slope of each quantile of y given x."""
    from statsmodels.regression.quantile_regression import QuantReg

    if np.ptp(x) == 0 or np.ptp(y) == 0:
        return np.column_stack([np.quantile(y, QUANTILES), np.zeros(len(QUANTILES))])
    model = QuantReg(y, np.column_stack([np.ones(len(x)), x]))
    with warnings.catch_warnings():
        # They concern the standard errors, which are not used, and the last digits of the fit.
        warnings.simplefilter("ignore")
        return np.array([model.fit(q=quantile, max_iter=2000).params for quantile in QUANTILES])


def quantile_scores(x: Array, y: Array, lines: Array) -> tuple[Array, Array]:
    """Return each point's conditional quantile, and its height above the median line.

    Lines are fitted one by one and may cross, so their values are sorted at each x.
    """
    fitted = np.sort(lines[:, 0] + x[:, None] * lines[:, 1], axis=1)
    scores = np.array(
        [np.interp(value, row, QUANTILES) for value, row in zip(y, fitted, strict=True)]
    )
    return scores, y - fitted[:, np.searchsorted(QUANTILES, 0.5)]


def analyse_pairs(pairs: Ablations, singles: Ablations, top_share: float) -> Pairs:
    names = np.array(pairs.names, dtype=object)
    ends = pairs.removed
    single = np.full((len(names), len(pairs.partitions)), np.nan)
    single[singles.removed[:, 0]] = singles.variation
    scope = "all" if len(ends) == math.comb(len(names), 2) else "sample"
    tables = []
    lines = []
    enrichment = []
    for k, partition in enumerate(progress(pairs.partitions, "quantile regressions")):
        x = single[ends, k].mean(axis=1)
        y = pairs.variation[:, k]
        fit = quantile_lines(x, y)
        scores, excess = quantile_scores(x, y, fit)
        top = np.zeros(len(y), bool)
        top[np.lexsort((-excess, -scores))[: math.ceil(top_share * len(y))]] = True
        top &= excess > 1e-6
        tables.append(
            pd.DataFrame(
                {
                    "first": names[ends[:, 0]],
                    "second": names[ends[:, 1]],
                    "partition": partition,
                    "community_variation": y,
                    "mean_single_variation": x,
                    "quantile": scores,
                    "top": top,
                    "scope": scope,
                }
            )
        )
        lines.append(
            pd.DataFrame(
                {
                    "partition": partition,
                    "quantile": QUANTILES,
                    "intercept": fit[:, 0],
                    "slope": fit[:, 1],
                }
            )
        )
        among, hits = (
            np.bincount(part.ravel(), minlength=len(names)) for part in (ends, ends[top])
        )
        # The upper hypergeometric tail is Fisher's one-sided exact test.
        p = hypergeom.sf(hits - 1, len(y), top.sum(), among)
        counts = pd.DataFrame(
            {
                "neuron": names,
                "partition": partition,
                "pairs": among,
                "top_pairs": hits,
                "p_value": p,
                "scope": scope,
            }
        )
        enrichment.append(counts[among > 0].sort_values("p_value", kind="stable"))
    return Pairs(*(pd.concat(parts, ignore_index=True) for parts in (tables, lines, enrichment)))


def confirmed_pairs(
    pairs: Ablations,
    singles: Ablations,
    top_share: float,
    rescan: Callable[[Array], Array] | None,
) -> Pairs:
    """Scan the top pairs again and refit, until every top pair has been `rescanned`.

    A quick scan that misses an optimum overstates the variation, so its errors gather at the top.
    """
    pairs, done = (
        replace(pairs, variation=pairs.variation.copy()),
        np.zeros(len(pairs.removed), bool),
    )
    while True:
        analysis = analyse_pairs(pairs, singles, top_share)
        waiting = analysis.table.top.to_numpy().reshape(-1, len(done)).any(axis=0) & ~done
        if rescan is None or not waiting.any():
            marks = np.tile(done, len(pairs.partitions))
            return replace(analysis, table=analysis.table.assign(rescanned=marks))
        pairs.variation[waiting] = rescan(pairs.removed[waiting])
        done |= waiting
