"""Counterparts of Figs. 3 to 5 and S3 of Bacik et al."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wormsym.figures import style
from wormsym.figures._columns import describe
from wormsym.figures.connectome import draw_against_centralities, type_legend
from wormsym.figures.flow import shade_plateaus
from wormsym.flow.outliers import Singles, percentile_limit
from wormsym.flow.stability import Communities
from wormsym.flow.synergy import Pairs

MOST_NAMED = 10


def _scope(singles: Singles) -> str:
    count = len(singles.ablations.removed)
    return (
        f"all {count} single ablations"
        if singles.table.scope.iloc[0] == "all"
        else f"a SAMPLE of {count} single ablations"
    )


def _names(names: list[str], most: int) -> str:
    return " ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most) or "none"


def robustness_figure(singles: Singles, communities: Communities) -> Figure:
    figure, axes = style.mosaic(
        f"Robustness under {_scope(singles)}", "AB;CC", 5.4, height_ratios=[3, 1.2]
    )
    ablations = singles.ablations
    changed = singles.table[singles.table.robustness_change != "none"]
    times = ablations.times
    names = np.array(ablations.names)[ablations.removed[:, 0]]
    for name, curve in zip(names, ablations.mean_vi, strict=True):
        lines = axes["A"].plot(times, curve, color=style.PALE, linewidth=0.4, rasterized=True)
        describe(lines, series="one neuron removed", name=name)
    axes["A"].plot(times, singles.intact_vi, color=style.BLUE, linewidth=1.8, label="intact")
    axes["B"].fill_between(
        times,
        (singles.gp_mean - 2 * singles.gp_sd).clip(min=0),
        singles.gp_mean + 2 * singles.gp_sd,
        color=style.PALE,
        lw=0,
        label="μ ± 2σ",
    )
    axes["B"].plot(times, singles.gp_mean, color=style.INK, label="μ")
    for k, place in enumerate(np.flatnonzero(np.isin(names, changed.neuron))):
        label = None if k else "sustained outlier"
        curve = ablations.mean_vi[place]
        lines = axes["B"].plot(times, curve, color=style.RED, linewidth=0.5, label=label)
        describe(lines, series="sustained outlier", name=names[place])
    for key, title in (("A", "A  Every ablation"), ("B", "B  The Gaussian process")):
        style.log_axis(axes[key].xaxis)
        axes[key].set(
            title=title, xlabel="Markov time", ylabel="⟨VI(t)⟩", xlim=times[[0, -1]], ymargin=0.1
        )
        axes[key].legend(loc="center right")
        shade_plateaus(axes[key], communities)
    lists = [
        f"{name}: {_names(changed.neuron[changed.partition == name].tolist(), 18)}"
        for name in ablations.partitions
    ]
    axes["C"].text(0, 1, "\n".join(textwrap.fill(line, 150) for line in lists), va="top", size=8)
    axes["C"].set_title("Sustained outliers of each partition")
    axes["C"].set_axis_off()
    return figure


def variation_figure(singles: Singles, neurons: pd.DataFrame) -> Figure:
    figure, ((spread, means),) = style.panels(
        f"Community variation under {_scope(singles)}", 1, 2, 5, width_ratios=[3, 2]
    )
    table = singles.table.merge(neurons)
    partitions = singles.ablations.partitions
    top = table.community_variation.max() or 1
    for k, name in enumerate(partitions):
        rows = table[table.partition == name].sort_values("community_variation", ascending=False)
        values = rows.community_variation
        low, median, high = np.percentile(values, [10, 50, 90])
        bar = spread.bar(k, high - low, 0.3, bottom=low, color=style.PALE)
        describe(bar, series="10th to 90th percentile", low=low, high=high)
        limit = percentile_limit(values.to_numpy())
        for level, line, label in ((median, "-", "median"), (limit, ":", "limit")):
            spread.hlines(level, k - 0.15, k + 0.15, style.INK, line, label=label)
        outliers = rows[rows.outlier]
        height = np.inf
        dots = spread.scatter(
            [k] * len(outliers),
            outliers.community_variation,
            c=outliers["type"].map(style.type_color),
            s=12,
        )
        describe(dots, series="outlier", name=outliers.neuron, group=outliers["type"])
        for row in outliers.head(MOST_NAMED).itertuples():
            height = min(row.community_variation, height - 0.028 * top)
            spread.annotate(
                row.neuron,
                (k, row.community_variation),
                (k + 0.25, height),
                size=6.5,
                va="center",
                arrowprops={"arrowstyle": "-", "lw": 0.3, "relpos": (0, 0.5)},
            )
    spread.set(
        title="A  Median, 10th to 90th percentile, limit and outliers",
        ylabel="Community variation",
        xlim=(-0.4, len(partitions) - 0.1),
        ylim=(-0.05 * top, 1.05 * top),
    )
    kinds = table.groupby("type")
    for rank, (kind, rows) in enumerate(kinds):
        stats = (
            rows.groupby("partition").community_variation.agg(["mean", "sem"]).loc[list(partitions)]
        )
        places, width = style._bar_places_and_width(np.arange(len(partitions)), rank, len(kinds))
        bars = means.bar(
            places,
            stats["mean"],
            width,
            yerr=stats["sem"],
            color=style.type_color(kind),
            label=kind,
            error_kw={"lw": 0.7},
        )
        describe(bars, sem=stats["sem"])
    means.set(title="B  By type", ylabel="Community variation, mean ± SEM")
    means.legend()
    for ax in (spread, means):
        ax.set_xticks(range(len(partitions)), partitions)
        ax.set_xlabel("Partition")
    return figure


def pairs_figure(pairs: Pairs, neurons: pd.DataFrame) -> Figure:
    groups = pairs.table.groupby("partition", sort=False)
    kind = neurons.set_index("neuron")["type"]
    count = len(pairs.table) // len(groups)
    scope = (
        f"all {count:,} pairs"
        if pairs.table.scope.iloc[0] == "all"
        else f"a SAMPLE of {count:,} pairs"
    )
    figure, axes = style.panels(
        f"Supra-additive double ablations among {scope}",
        len(groups),
        3,
        0.7 + 2 * len(groups),
        width_ratios=[3, 2, 3],
    )
    for (cloud, shares, frequent), (name, rows) in zip(axes, groups, strict=True):
        fills = np.where(rows.top, style.RED, style.PALE)
        describe([cloud, shares, frequent], partition=name)
        dots = cloud.scatter(
            rows.mean_single_variation,
            rows.community_variation,
            c=fills,
            s=6,
            linewidths=0,
            rasterized=True,
        )
        series = np.where(rows.top, "top pair", "pair")
        describe(dots, series=series, name=rows["first"] + " " + rows["second"])
        x = np.array([rows.mean_single_variation.min(), rows.mean_single_variation.max()])
        for line in pairs.lines[
            (pairs.lines.partition == name) & pairs.lines["quantile"].isin([0.5, 0.99])
        ].itertuples():
            cloud.plot(
                x,
                line.intercept + line.slope * x,
                "-" if line.quantile == 0.5 else "--",
                color=style.INK,
                linewidth=0.7,
                label=f"{line.quantile:zg} quantile",
            )
        cloud.set(
            title=f"Partition {name}",
            xlabel="Mean variation of the two alone",
            ylabel="Variation of the pair",
        )
        top = rows[rows.top]
        kinds = sorted(set(kind))
        percent = [
            100 * ((top["first"].map(kind) == k) | (top["second"].map(kind) == k)).mean()
            for k in kinds
        ]
        shares.bar(kinds, percent, color=[style.type_color(k) for k in kinds])
        shares.set(
            title=f"The top {len(top)} pairs", ylabel="With such a neuron (%)", ylim=(0, 100)
        )
        best = pairs.enrichment[pairs.enrichment.partition == name].head(6)[::-1]
        frequent.barh(
            best.neuron,
            -np.log10(best.p_value.clip(lower=1e-300)),
            color=best.neuron.map(kind).map(style.type_color),
        )
        frequent.set(title="Most over-represented", xlabel="−log₁₀ p, unadjusted")
    return figure


def centrality_figure(singles: Singles, neurons: pd.DataFrame) -> Figure:
    ablations = singles.ablations
    rows = len(ablations.partitions)
    figure, axes = style.panels(
        f"Community variation against static measures, {_scope(singles)}",
        rows,
        5,
        0.7 + 1.7 * rows,
        sharey="row",
    )
    for row, name, values in zip(axes, ablations.partitions, ablations.variation.T, strict=True):
        draw_against_centralities(
            row, neurons.iloc[ablations.removed[:, 0]], values, f"Variation of {name}"
        )
    type_legend(figure, neurons, loc="outside lower right", ncols=4)
    return figure
