"""The numbers that a figure shows, as one tidy table."""

from collections.abc import Iterator
from itertools import repeat
from typing import Any

import numpy as np
from matplotlib.category import StrCategoryLocator
from matplotlib.collections import LineCollection, PathCollection, PolyCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Annotation
from matplotlib.ticker import FixedLocator, ScalarFormatter

from wormsym.figures._columns import columns_of

HEADER = ["panel", "mark", "series", "x", "y", "value"]
# Its kind, then the arrays of x, of y and of values, if it has any.
Mark = tuple[Any, ...]
# The rows of one mark. A column is a list, or one value for all of them.
_Block = dict[str, Any]


def _line(ax: Any, line: Any) -> Mark:
    """A line across the whole panel has only one coordinate."""
    x, y = line.get_xydata().T
    if line.get_transform() is ax.get_yaxis_transform():
        return "line", [np.nan], y[:1], None
    if line.get_transform() is ax.get_xaxis_transform():
        return "line", x[:1], [np.nan], None
    return "line", x, y, None


def _bars(bars: Any) -> Mark:
    """A bar's place is the middle of its far end."""
    boxes = [(*bar.get_xy(), bar.get_width(), bar.get_height()) for bar in bars]
    left, bottom, width, height = np.reshape(boxes, (-1, 4)).T
    if bars.orientation == "horizontal":
        return "bar", left + width, bottom + height / 2, bars.datavalues
    return "bar", left + width / 2, bottom + height, bars.datavalues


def _collection(ax: Any, collection: Any) -> Mark | None:
    if isinstance(collection, QuadMesh):
        corners = np.asarray(collection.get_coordinates())
        centres = (corners[:-1, :-1] + corners[1:, 1:]).reshape(-1, 2) / 2
        return (
            "cell",
            *centres.T,
            np.ma.filled(np.ma.ravel(np.ma.asarray(collection.get_array())), np.nan),
        )
    if isinstance(collection, PathCollection):
        return "point", *np.asarray(collection.get_offsets()).T, collection.get_array()
    if not (isinstance(collection, LineCollection | PolyCollection) and collection.get_paths()):
        return None
    x, y = np.vstack([path.vertices for path in collection.get_paths()]).T
    if collection.get_transform() is ax.get_xaxis_transform():
        y = np.full(len(x), np.nan)
    return "segment" if isinstance(collection, LineCollection) else "band", x, y, None


def _marks(ax: Any) -> Iterator[tuple[Any, Mark]]:
    for line in ax.lines:
        yield line, _line(ax, line)
    for image in ax.images:
        if (values := image.get_array()).ndim == 2:
            rows, columns = np.indices(values.shape).reshape(2, -1)
            yield image, ("cell", columns, rows, values.astype(float).filled(np.nan).ravel())
    for bars in ax.containers:
        if hasattr(bars, "datavalues"):
            yield bars, _bars(bars)
    for collection in ax.collections:
        if mark := _collection(ax, collection):
            yield collection, mark
    for patch in ax.patches:
        if isinstance(patch, FancyArrowPatch):
            yield patch, ("arrow", [np.nan], [np.nan], None)
    for text in ax.texts:
        x, y = text.xy if isinstance(text, Annotation) else text.get_position()
        if words := _one_line(text.get_text()):
            yield text, ("text", [x], [y], [words])
        elif columns_of(text):
            yield text, ("arrow", [np.nan], [np.nan], None)
    for table in ax.tables:
        cells = table.get_celld()
        rows, columns = np.array(list(cells)).T
        texts = [_one_line(cell.get_text().get_text()) for cell in cells.values()]
        yield table, ("text", columns, rows, texts)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _names(axis: Any) -> dict[float, str]:
    """Return the ticks' labels by their places, if they are names. A shared axis hides its labels."""
    formatter = axis.get_major_formatter()
    has_fixed_ticks = isinstance(axis.get_major_locator(), FixedLocator | StrCategoryLocator)
    if isinstance(formatter, ScalarFormatter) or not has_fixed_ticks:
        return {}
    places = axis.get_majorticklocs()
    return dict(zip(places, map(_one_line, formatter.format_ticks(places)), strict=True))


def _nearest_names(names: dict[float, str], places: list[float]) -> list[str | None]:
    """Name each place by the tick that it stands at or beside."""
    ticks = np.array(list(names))
    distances = np.abs(np.array(places)[:, None] - ticks)
    return [names[ticks[row.argmin()]] if row.min() < 0.5 else None for row in distances]


def _series(ax: Any, artist: Any, kind: str) -> str:
    """Return a mark's label, or else the quantity that it shows."""
    owners = [group for group in ax.containers if artist in group.get_children()]
    labels = [str(owner.get_label() or "_") for owner in (artist, *owners)]
    if labelled := [label for label in labels if not label.startswith("_")]:
        return labelled[0]
    if kind == "text":
        return "label"
    if colorbar := getattr(artist, "colorbar", None):
        return colorbar.ax.get_ylabel()
    if kind == "line" and artist.get_transform() is not ax.transData:
        return "reference"
    is_sideways = getattr(artist, "orientation", "") == "horizontal"
    return ("" if is_sideways else ax.get_ylabel()) or ax.get_xlabel() or kind


def _panel(ax: Any, number: int) -> str:
    quantities = " by ".join(filter(None, [ax.get_ylabel(), ax.get_xlabel()]))
    return _one_line(ax.get_title("left") or ax.get_title() or quantities or str(number))


def _as_list(values: Any) -> Any:
    return values if np.ndim(values) == 0 else np.asarray(values, object).tolist()


def _blocks(figure: Figure) -> Iterator[tuple[int, _Block]]:
    """Yield each mark's number of rows, and its columns."""
    panels = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    for number, ax in enumerate(panels, 1):
        names = {"x": _names(ax.xaxis), "y": _names(ax.yaxis)}
        named_axes = [axis for axis in names if names[axis]]
        for artist, (kind, x, y, values) in _marks(ax):
            places = {"x": np.asarray(x, float).tolist(), "y": np.asarray(y, float).tolist()}
            block: _Block = {
                "panel": _panel(ax, number),
                "mark": kind,
                "series": _one_line(_series(ax, artist, kind)),
                "value": np.nan if values is None else values,
            }
            for axis, known in names.items():
                if known and kind == "bar":
                    # The bars of a group stand beside their tick.
                    block[axis] = _nearest_names(known, places[axis])
                else:
                    block[axis] = [known.get(round(place, 9), place) for place in places[axis]]
            described = columns_of(figure) | columns_of(ax) | columns_of(artist)
            if len(named_axes) == 1 and kind != "cell" and "name" not in described:
                block["name"] = _nearest_names(names[named_axes[0]], places[named_axes[0]])
            yield len(x), {key: _as_list(column) for key, column in (block | described).items()}


def _rows(count: int, block: _Block, header: list[str]) -> Iterator[list[Any]]:
    columns = (block.get(key) for key in header)
    filled = [column if isinstance(column, list) else repeat(column, count) for column in columns]
    return map(list, zip(*filled, strict=True))


def figure_rows(figure: Figure) -> Iterator[list[Any]]:
    """Yield a row of `HEADER` for each point, cell, bar, corner, arrow and text."""
    for count, block in _blocks(figure):
        yield from _rows(count, block, HEADER)


def _figure_table(figure: Figure, origin: str | None) -> tuple[list[str], Iterator[list[Any]]]:
    """Return the header and the rows, with the origin and every column that the marks were given."""
    label = {"data": origin} if origin else {}
    blocks = [(count, block | label) for count, block in _blocks(figure)]
    further = (key for _, block in blocks for key in block)
    header = list(dict.fromkeys([*HEADER, *label, *further]))
    return header, (row for count, block in blocks for row in _rows(count, block, header))
