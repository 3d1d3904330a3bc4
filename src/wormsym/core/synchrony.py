"""The synchrony of each pair of neurons."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from wormsym._support.arrays import Array, positions

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

UNITS = {"units": "1; covariance is in the traces' unit squared"}
# The metric of a matrix that a lab computed itself.
READY = "ready-made"


@dataclass(frozen=True, eq=False)
class SynchronyMatrix:
    """One metric for every pair of neurons. NaN marks a pair that was never seen together."""

    metric: str
    names: tuple[str, ...]
    values: Array = field(metadata=UNITS)

    def __repr__(self) -> str:
        return f"{self.metric} synchrony of {len(self.names):,} neurons"

    def over(self, names: tuple[str, ...]) -> Array:
        """Return the values for these neurons, with NaN for one that the matrix lacks."""
        shared = [name for name in names if name in self.names]
        mine = positions(self.names, shared, "the matrix")
        theirs = positions(names, shared, "the neurons")
        values = np.full((len(names), len(names)), np.nan)
        values[np.ix_(theirs, theirs)] = self.values[np.ix_(mine, mine)]
        return values

    def to_frame(self) -> "DataFrame":
        """Return the matrix with the names on both axes."""
        from pandas import DataFrame

        return DataFrame(self.values, list(self.names), list(self.names))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw a heat map."""
        from wormsym.figures.single import draw_matrix

        return draw_matrix(ax, self.values, self.names, self.metric)
