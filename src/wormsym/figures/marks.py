"""The numbers that a figure shows, as one tidy table."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PathCollection, PolyCollection, QuadMesh
from matplotlib.figure import Figure

HEADER = ["panel", "mark", "series", "x", "y", "value"]
# Its kind, then the arrays of x, of y and of values, if it has any.
Mark = tuple[Any, ...]


def _marks(ax: Any) -> Iterator[tuple[Any, Mark]]:
    for line in ax.lines:
        yield line, ("line", *line.get_xydata().T, None)
    for image in ax.images:
        if (values := image.get_array()).ndim == 2:
            rows, columns = np.indices(values.shape).reshape(2, -1)
            yield image, ("cell", columns, rows, values.astype(float).filled(np.nan).ravel())
    for bars in ax.containers:
        if hasattr(bars, "datavalues"):
            yield (
                bars,
                (
                    "bar",
                    *np.reshape([bar.get_center() for bar in bars], (-1, 2)).T,
                    bars.datavalues,
                ),
            )
    for collection in ax.collections:
        if isinstance(collection, QuadMesh):
            corners = np.asarray(collection.get_coordinates())
            centres = (corners[:-1, :-1] + corners[1:, 1:]).reshape(-1, 2) / 2
            yield (
                collection,
                (
                    "cell",
                    *centres.T,
                    np.ma.filled(np.ma.ravel(np.ma.asarray(collection.get_array())), np.nan),
                ),
            )
        elif isinstance(collection, PathCollection):
            yield (
                collection,
                ("point", *np.asarray(collection.get_offsets()).T, collection.get_array()),
            )
        elif isinstance(collection, LineCollection | PolyCollection) and collection.get_paths():
            kind = "segment" if isinstance(collection, LineCollection) else "band"
            yield (
                collection,
                (kind, *np.vstack([path.vertices for path in collection.get_paths()]).T, None),
            )


def _names(axis: Any) -> dict[float, str]:
    """Return the ticks' labels by their places, if they are names."""
    ticks = {
        tick: label.get_text()
        for tick, label in zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=False)
    }
    named = (
        any(any(map(str.isalpha, text)) for text in ticks.values()) and axis.get_scale() == "linear"
    )
    return ticks if named else {}


def figure_rows(figure: Figure) -> Iterator[list[Any]]:
    """Yield a row for each point, cell, bar or corner. A series without a label has a number."""
    panels = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    for number, ax in enumerate(panels, 1):
        panel = " ".join((ax.get_title("left") or ax.get_title() or str(number)).split())
        names = _names(ax.xaxis), _names(ax.yaxis)
        for count, (artist, (kind, x, y, values)) in enumerate(_marks(ax), 1):
            label = str(artist.get_label() or "_")
            shown = [np.nan] * len(x) if values is None else np.asarray(values, float).tolist()
            places = (
                [known.get(place, place) for place in np.asarray(axis, float).tolist()]
                for known, axis in zip(names, (x, y), strict=True)
            )
            for row in zip(*places, shown, strict=False):
                yield [panel, kind, count if label.startswith("_") else label, *row]
        for table in ax.tables:
            for (y, x), cell in table.get_celld().items():
                yield [panel, "text", 0, x, y, cell.get_text().get_text()]
        # A panel without axes is a table in words, a graph with its names, or a reason to be empty.
        for text in () if ax.axison else ax.texts:
            if text.get_text():
                yield [panel, "text", 0, *map(float, text.get_position()), text.get_text()]
