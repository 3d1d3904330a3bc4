"""Near fibers: the wiring in the order of the groups, their base, and how far to trust them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from wormsym._support._phrases import from_to
from wormsym.figures import style
from wormsym.figures._columns import describe
from wormsym.symmetry.near.fibers import NearFibers
from wormsym.symmetry.near.profiles import membership

MOST_PIXELS = 400
_MOST_NAMED = 25


def _image(ax: Any, matrix: Any, label: str, names: Sequence[str]) -> None:
    """A large matrix is summed in blocks, which are named by their first and last rows."""
    size = matrix.shape[0]
    block_of = np.arange(size) * min(size, MOST_PIXELS) // size
    blocks = membership(block_of)
    values = (blocks.T @ matrix @ blocks).toarray()
    top = np.quantile(values[values > 0], 0.97) if values.any() else 1
    extent = (-0.5, size - 0.5, size - 0.5, -0.5)
    image = ax.imshow(values, cmap="Greys", norm=PowerNorm(0.5, 0, top), extent=extent)
    members = np.split(np.array(names), np.flatnonzero(np.diff(block_of)) + 1)
    style._name_cells(image, [from_to(block[0], block[-1]) for block in members])
    if size <= _MOST_NAMED:
        style.name_axes(ax, names, 7.5)
    ax.figure.colorbar(image, ax=ax, label=label, shrink=0.6, extend="max")


def _group_order(fibers: NearFibers) -> np.ndarray[Any, Any]:
    """Return each group's rank, from the largest."""
    return np.argsort(np.argsort(-fibers.sizes(), kind="stable"))


def draw_grouped_wiring(ax: Any, fibers: NearFibers) -> None:
    ranks = _group_order(fibers)[fibers.labels]
    order = np.argsort(ranks, kind="stable")
    names = [fibers.names[k] for k in order]
    _image(ax, fibers.network.adjacency[order][:, order], "Synapses and gap junctions", names)
    style.outline_blocks(ax, ranks[order], edgecolor=style.RED, linewidth=0.7)
    ax.set(
        title="The wiring, with each group boxed",
        xlabel="Receiving neuron",
        ylabel="Sending neuron",
    )


def _draw_base(ax: Any, fibers: NearFibers) -> None:
    ranks = _group_order(fibers)[fibers.labels]
    groups = membership(ranks)
    _image(
        ax,
        (groups.T @ fibers.network.adjacency @ groups / np.bincount(ranks)).tocsr(),
        "Mean input to one neuron",
        [f"fiber {label + 1}" for label in np.argsort(_group_order(fibers))],
    )
    ax.set(
        title="The base: a row and a column for each group",
        xlabel="Receiving group, from the largest",
        ylabel="Sending group",
    )


def near_fibers_figure(fibers: NearFibers, curve: pd.DataFrame, groups: pd.DataFrame) -> Figure:
    title = f"{fibers.count} near fibers of {len(fibers.names):,} neurons"
    figure, axes = style.panels(title, 2, 2, 7.4, height_ratios=[3, 2])
    draw_grouped_wiring(axes[0, 0], fibers)
    _draw_base(axes[0, 1], fibers)
    ax = axes[1, 0]
    ax.plot(curve.groups, curve.imbalance, "o-", color=style.BLUE, label="This wiring")
    ax.errorbar(
        curve.groups,
        curve.null_imbalance,
        curve.null_sd,
        color=style.GREY,
        label="Random, same degrees",
    )
    ax.axvline(
        curve.groups[curve.suggested].iloc[0], color=style.RED, linestyle=":", label="Suggested"
    )
    ax.set(
        title="How many groups?",
        xlabel="Groups",
        ylabel="Imbalance (0 for exact fibers)",
        ylim=(0, None),
    )
    style.log_axis(ax.xaxis)
    ax.legend()
    ax = axes[1, 1]
    bins = np.linspace(0, 1, 11)
    shares = {"Synapses resampled": groups.support, "A second wiring": groups.agreement.dropna()}
    shares = {label: values for label, values in shares.items() if len(values)}
    ax.hist(list(shares.values()), bins, label=list(shares))
    for bars, label in zip(ax.containers, shares, strict=True):
        describe(bars, series=label, low=bins[:-1], high=bins[1:])
    ax.set(
        title="Does a group come back?",
        xlabel="Overlap with its best match (1 is the same group)",
        ylabel="Groups",
        ymargin=0.3,
    )
    ax.locator_params(axis="y", integer=True)
    ax.legend(loc="upper left")
    return figure
