"""One look for every figure, and saving as PNG and SVG."""

import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from wormsym.arrays import Array
from wormsym.files import write_bytes

# The palettes of Okabe and Ito and of Paul Tol, both made for color-blind readers.
PALETTE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#F0E442",
    "#332288",
    "#999933",
    "#882255",
    "#44AA99",
    "#DDCC77",
    "#117733",
    "#AA4499",
    "#BBCCEE",
    "#663333",
)
BLUE, ORANGE, GREEN, PINK, SKY, RED = PALETTE[:6]
INK, GREY, PALE = "#222222", "#888888", "#CCCCCC"
TYPE_COLORS = {"sensory": BLUE, "inter": RED, "motor": GREEN}
MOST_LABELS = 45
WIDTH = 10.0

mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "figure.titlesize": 11,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(color=PALETTE),
        "legend.frameon": False,
        "legend.fontsize": 8,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
        "lines.linewidth": 1.2,
        "lines.markersize": 4,
        "image.cmap": "cividis",
        "image.interpolation": "nearest",
        "savefig.dpi": 150,
        "svg.fonttype": "none",
        "svg.hashsalt": "wormsym",
        # Users' names are text, even with a dollar sign in them.
        "text.parse_math": False,
    }
)


def color(label: int) -> str:
    return PALETTE[label % len(PALETTE)]


def type_color(kind: str) -> str:
    return TYPE_COLORS.get(kind, GREY)


def text_color(background: str) -> str:
    return "white" if np.dot(to_rgb(background), (0.3, 0.59, 0.11)) < 0.5 else "black"


def panels(
    title: str, rows: int, columns: int, height: float, **options: Any
) -> tuple[Figure, Any]:
    """Return a figure and a two-dimensional array of its axes."""
    figure = titled(title, height)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def mosaic(title: str, layout: Any, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = titled(title, height)
    return figure, figure.subplot_mosaic(layout, **options)


def titled(title: str, height: float) -> Figure:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    FigureCanvasAgg(figure)
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure


def log_axis(axis: Any) -> None:
    """Make an axis logarithmic, with plain numbers as its labels."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    axis.set_major_formatter(lambda value, _: f"{value:g}")
    axis.set_minor_locator(mpl.ticker.NullLocator())
    low, high = sorted(axis.get_view_interval())
    if high < 150 * low:
        axis.set_major_locator(mpl.ticker.LogLocator(subs=(1, 2, 5)))


def nothing(ax: Any, reason: str) -> None:
    ax.text(
        0.5, 0.5, reason, ha="center", va="center", color=GREY, transform=ax.transAxes, wrap=True
    )
    ax.set_axis_off()


def name_axes(ax: Any, names: Sequence[str], size: float = 6.5) -> None:
    if len(names) <= MOST_LABELS:
        ax.set_xticks(range(len(names)), names, rotation=90, fontsize=size)
        ax.set_yticks(range(len(names)), names, fontsize=size)
        ax.tick_params(length=0)
    else:
        ax.set(xticks=[], yticks=[], xlabel=f"{len(names)} neurons")


def heatmap(
    ax: Any,
    values: Array,
    names: Sequence[str],
    label: str | None,
    size: float = 6.5,
    **options: Any,
) -> Any:
    """Draw a neuron by neuron matrix, with missing pairs in white."""
    image = ax.imshow(values, **options)
    name_axes(ax, names, size)
    ax.spines[:].set_visible(False)
    if label:
        ax.figure.colorbar(image, ax=ax, label=label, shrink=0.75)
    return image


def outline_blocks(ax: Any, labels: Array, **options: Any) -> None:
    """Box each run of equal labels along the diagonal of a matrix."""
    edges = np.flatnonzero(np.diff(labels, prepend=-1, append=-1))
    for start, size in zip(edges, np.diff(edges), strict=False):
        ax.add_patch(mpl.patches.Rectangle((start - 0.5,) * 2, size, size, fill=False, **options))


def save(figure: Figure, paths: Iterable[Path], origin: str | None = None) -> None:
    """Write a figure in each path's format. Simulated data is marked as such."""
    if origin == "simulated":
        title = f"SIMULATED DATA. {figure.get_suptitle()}"
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    engine = figure.get_layout_engine()
    assert engine is not None
    engine.execute(figure)
    figure.set_layout_engine(None)
    for path in paths:
        image = io.BytesIO()
        undated = {"Date": None} if path.suffix == ".svg" else {}
        figure.savefig(image, format=path.suffix[1:], metadata=undated)
        write_bytes(path, image.getbuffer())


def save_all(
    figures: Mapping[str, Figure], paths: Iterable[str], origin: str | None = None
) -> None:
    """Write each figure to the paths that have its name as their stem."""
    for name, figure in figures.items():
        save(figure, [path for path in map(Path, paths) if path.stem == name], origin)
