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

from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.figures._columns import describe
from wormsym.figures.marks import _figure_table
from wormsym.io.files import write_bytes
from wormsym.io.tables import format_tsv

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
INK = "#222222"
GREY = "#888888"
PALE = "#CCCCCC"
TYPE_COLORS = {"sensory": BLUE, "inter": RED, "motor": GREEN}
# Names fit half a figure's width up to the first number, and get a larger figure up to the second.
MOST_LABELS = 45
MOST_NAMES = 200
LINE_IN = 0.088
WIDTH = 10.0
SAVING: dict[str, dict[str, Any]] = {
    ".svg": {"metadata": {"Date": None}},
    ".png": {"pil_kwargs": {"compress_level": 2}},
}

LOOK: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    # No axis has labels on top, and a free title has all labels measured at each drawing.
    "axes.titley": 1.0,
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


def color(label: int) -> str:
    return PALETTE[label % len(PALETTE)]


def type_color(kind: str) -> str:
    return TYPE_COLORS.get(kind, GREY)


def text_color(background: str) -> str:
    return "white" if np.dot(to_rgb(background), (0.3, 0.59, 0.11)) < 0.5 else "black"


def panels(
    title: str, rows: int, columns: int, height: float, width: float = WIDTH, **options: Any
) -> tuple[Figure, Any]:
    """Return a figure and a two-dimensional array of its axes."""
    figure = titled(title, height, width)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def mosaic(
    title: str, layout: Any, height: float, width: float = WIDTH, **options: Any
) -> tuple[Figure, Any]:
    figure = titled(title, height, width)
    return figure, figure.subplot_mosaic(layout, **options)


def tall_mosaic(
    title: str, layout: str, neurons: int, heights: Sequence[float | None], **options: Any
) -> tuple[Figure, Any]:
    """Make room for many names: a row whose height is None gets a line for each neuron."""
    side = LINE_IN * min(neurons, MOST_NAMES) + 1.3
    rows = [side if height is None else height for height in heights]
    width = max(WIDTH, side * sum(options.get("width_ratios", [1])) + 1.5)
    return mosaic(title, layout, sum(rows) + 0.4, width, height_ratios=rows, **options)


def titled(title: str, height: float, width: float = WIDTH) -> Figure:
    mpl.rcParams.update(LOOK)
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure


def log_axis(axis: Any) -> None:
    """Make an axis logarithmic, with plain numbers as its labels."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    axis.set_major_formatter(lambda value, _: f"{value:zg}")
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
    if len(names) > MOST_NAMES:
        ax.set(xticks=[], yticks=[], xlabel=f"{len(names)} neurons")
        return
    name_rows(ax, names, size)
    name_columns(ax, names, size)


def name_rows(ax: Any, names: Sequence[str], size: float = 6.5) -> None:
    ax.set_yticks(range(len(names)), names, fontsize=size if len(names) <= MOST_LABELS else 6)
    ax.tick_params("y", length=0)


def name_columns(ax: Any, names: Sequence[str], size: float = 6.5) -> None:
    ax.set_xticks(
        range(len(names)), names, rotation=90, fontsize=size if len(names) <= MOST_LABELS else 6
    )
    ax.tick_params("x", length=0)


def anatomy_margin(ax: Any, neurons: NeuronTable) -> None:
    """Draw the class and the soma position of each row at the right of a matrix.

    A class of one is white. Positions are shown by their rank, from dark in front to pale behind.
    """
    classes = neurons.by_class()
    strips = {}
    if classes.count < len(neurons.names):
        shared = classes.sizes()[classes.labels] > 1
        inks = [
            color(label) if is_shared else "white"
            for label, is_shared in zip(classes.labels, shared, strict=True)
        ]
        strips["class"] = mpl.colors.to_rgba_array(inks)
    if not np.isnan(neurons.position).all():
        ranks = np.searchsorted(np.sort(neurons.position), neurons.position) / len(neurons.names)
        strips["position"] = mpl.colormaps["magma"](
            np.where(np.isnan(neurons.position), np.nan, ranks)
        )
    if strips:
        width = (0.04 if len(neurons.names) <= MOST_LABELS else 0.015) * len(strips)
        margin = ax.inset_axes((1.008, 0, width, 1))
        margin.imshow(np.stack(list(strips.values()), axis=1), aspect="auto")
        margin.set_xticks(range(len(strips)), strips, rotation=90, fontsize=6.5)
        margin.set_yticks([])
        margin.tick_params(length=0)
        margin.spines[:].set_visible(False)


def _name_cells(image: Any, names: Sequence[str]) -> None:
    """The table names a matrix's rows and columns even where the ticks have no room to."""
    describe(image, x=np.tile(names, len(names)), y=np.repeat(names, len(names)))


def _bar_places_and_width(places: Any, rank: int, count: int) -> tuple[Any, float]:
    """Return the places and the width of one of `count` series of bars, each group centred on its place."""
    width = 0.8 / count
    return np.add(places, width * (rank + 0.5) - 0.4), width


def _grouped_bars(ax: Any, series: Mapping[str, tuple[Any, Any]]) -> list[Any]:
    """Draw each series' (places, heights) side by side."""
    drawn = []
    for k, (label, (places, heights)) in enumerate(series.items()):
        shifted, width = _bar_places_and_width(places, k, len(series))
        drawn.append(ax.bar(shifted, heights, width, label=label))
    return drawn


def _counted_bars(ax: Any, series: Mapping[str, tuple[Any, Any]]) -> None:
    """Draw groups of bars over whole numbers, with a tick under each group while there is room."""
    for bars, (counts, _) in zip(_grouped_bars(ax, series), series.values(), strict=True):
        describe(bars, x=counts)
    ax.xaxis.set_major_locator(mpl.ticker.MaxNLocator(14, integer=True, min_n_ticks=1))


def heatmap(
    ax: Any,
    values: Array,
    names: Sequence[str],
    label: str | None,
    size: float = 6.5,
    neurons: NeuronTable | None = None,
    **options: Any,
) -> Any:
    """Draw a neuron by neuron matrix, with missing pairs in white and anatomy along its side."""
    image = ax.imshow(values, **options)
    _name_cells(image, names)
    name_axes(ax, names, size)
    ax.spines[:].set_visible(False)
    if neurons:
        anatomy_margin(ax, neurons.of(names))
    if label:
        small = len(names) <= MOST_LABELS
        ax.figure.colorbar(
            image, ax=ax, label=label, shrink=0.75 if small else 0.35, pad=0.03 if small else 0.01
        )
    return image


def outline_blocks(ax: Any, labels: Array, **options: Any) -> None:
    """Box each run of equal labels along the diagonal of a matrix."""
    edges = np.flatnonzero(np.diff(labels, prepend=-1, append=-1))
    for start, size in zip(edges, np.diff(edges), strict=False):
        ax.add_patch(mpl.patches.Rectangle((start - 0.5,) * 2, size, size, fill=False, **options))


def save(figure: Figure, paths: Iterable[Path], origin: str | None = None) -> None:
    """Write a figure in each path's format, or its numbers as TSV. Simulated data is marked as such."""
    mpl.rcParams.update(LOOK)
    if origin == "simulated":
        title = f"SIMULATED DATA. {figure.get_suptitle()}"
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    engine = figure.get_layout_engine()
    assert engine is not None
    # At the picture's own resolution, the sizes of texts that the layout measures serve it too.
    figure.set_dpi(mpl.rcParams["savefig.dpi"])
    engine.execute(figure)
    figure.set_layout_engine(None)
    # The layout's last digits differ from run to run, and an SVG's identifiers are hashes of them.
    for ax in figure.axes:
        left, bottom, width, height = np.round(ax.get_position(original=True).bounds, 6)
        ax.set_position((left, bottom, width, height))
    for path in paths:
        if path.suffix == ".tsv":
            write_bytes(path, format_tsv(*_figure_table(figure, origin)).encode())
            continue
        image = io.BytesIO()
        figure.savefig(image, format=path.suffix[1:], **SAVING.get(path.suffix, {}))
        write_bytes(path, image.getbuffer())


def save_all(
    figures: Mapping[str, Figure], paths: Iterable[str], origin: str | None = None
) -> None:
    """Write each figure to the paths that have its name as their stem."""
    for name, figure in figures.items():
        save(figure, [path for path in map(Path, paths) if path.stem == name], origin)
