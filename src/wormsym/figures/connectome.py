"""The whole network on the layout of Varshney et al., and scatter plots against centralities."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from wormsym._support._apart import side_by_side
from wormsym._support.arrays import Array
from wormsym.core.network import Network
from wormsym.figures import graphs, style
from wormsym.figures._columns import describe

CENTRALITIES = {
    "pagerank": "PageRank",
    "in_degree": "In-degree",
    "out_degree": "Out-degree",
    "betweenness": "Betweenness",
    "clustering": "Clustering coefficient",
}
STRONGEST_EDGES = 1000
_MOST_NAMED = 20


def draw_layout(
    ax: Any,
    neurons: pd.DataFrame,
    fills: Sequence[str],
    network: Network | None = None,
    sizes: Any = 14,
    groups: Any = None,
) -> None:
    """`groups` says what each neuron's color stands for."""
    points = side_by_side(neurons[["laplacian_eigenvector", "processing_depth"]].to_numpy())
    if network:
        edges = network.adjacency.tocoo()
        strongest = np.argsort(-edges.data, kind="stable")[:STRONGEST_EDGES]
        ends = np.column_stack([edges.row, edges.col])[strongest]
        graphs.draw_lines(
            ax,
            dict(zip(network.names, points, strict=True)),
            [(network.names[source], network.names[target]) for source, target in ends],
            color="#DDDDDD",
            linewidth=0.3,
            rasterized=True,
        )
    dots = ax.scatter(*points.T, c=fills, s=sizes, linewidths=0.2, edgecolors="white", zorder=2)
    describe(dots, series="neuron", name=neurons.neuron, group=groups)
    for name, point in (
        zip(neurons.neuron, points, strict=True) if len(points) <= _MOST_NAMED else []
    ):
        ax.annotate(
            name, tuple(point), (0, 5), textcoords="offset points", size=7, rotation=90, ha="center"
        )
    ax.set(xlabel="Normalised Laplacian eigenvector", ylabel="Processing depth")
    if len(points) <= _MOST_NAMED:
        ax.margins(y=0.2)
    ax.locator_params(nbins=4)


def type_legend(target: Any, neurons: pd.DataFrame, **options: Any) -> None:
    kinds = sorted(set(neurons["type"]))
    target.legend(
        handles=[Patch(color=style.type_color(kind), label=kind) for kind in kinds], **options
    )


def draw_against_centralities(axes: Any, neurons: pd.DataFrame, values: Array, label: str) -> None:
    """Draw one row of panels, with the rank correlation above each."""
    fills = neurons["type"].map(style.type_color)
    for ax, (column, name) in zip(axes, CENTRALITIES.items(), strict=True):
        dots = ax.scatter(neurons[column], values, c=fills, s=5, linewidths=0, rasterized=True)
        describe(dots, series=f"{label} by {name}", name=neurons.neuron, group=neurons["type"])
        ranks = (
            pd.DataFrame({"x": neurons[column].to_numpy(), "y": values}).corr("spearman").iloc[0, 1]
        )
        ax.set(xlabel=name, title=f"Spearman {ranks:z.2f}")
        ax.locator_params(axis="x", nbins=3)
    axes[0].set_ylabel(label)
