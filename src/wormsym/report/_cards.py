"""A stage's answer on the first screen: a sentence and a small chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wormsym.report.answers import origin_of
from wormsym.report.results import Results

MOST_BARS = 7
# A sentence speaks of this many cohorts, and leaves the others to the section.
MOST_SPOKEN = 2


@dataclass(frozen=True)
class Bar:
    """A value that is unknown or infinite has its text and no bar."""

    label: str
    value: float
    text: str
    is_marked: bool = True


@dataclass(frozen=True)
class Card:
    """`quantity` says what the bars measure, and `limit` is a line across them."""

    sentence: str
    quantity: str
    bars: Sequence[Bar]
    limit: float | None = None

    def chart(self) -> dict[str, Any]:
        """Place the bars and the lines, in percent of a width that always includes 0."""
        bars = self.bars[:MOST_BARS]
        ends = [0, self.limit or 0, *(bar.value for bar in bars if np.isfinite(bar.value))]
        span = max(ends) - min(ends) or 1

        def place(value: float) -> float:
            return round(100 * (value - min(ends)) / span, 2)

        rows = []
        for bar in bars:
            left, right = sorted([place(0), place(bar.value if np.isfinite(bar.value) else 0)])
            rows.append({"bar": bar, "left": left, "width": round(right - left, 2)})
        return {
            "rows": rows,
            "zero": place(0),
            "limit": None if self.limit is None else place(self.limit),
            "left_out": len(self.bars) - len(bars),
        }


@dataclass(frozen=True)
class Run:
    """The results, with the cohorts in their order and the user's own among them."""

    results: Results
    cohorts: Sequence[str]
    own_cohorts: Sequence[str]

    def having(self, table: str) -> list[str]:
        """Return the cohorts that have a table, given as a path with `{}` for the cohort."""
        return [name for name in self.cohorts if table.format(name) in self.results.files]

    def foremost(self, cohorts: Sequence[str]) -> list[str]:
        """Of these cohorts, return the user's own, or else the real ones, or else all."""
        own = [name for name in cohorts if name in self.own_cohorts]
        real = [name for name in cohorts if origin_of(self.results, name) == "real"]
        return own or real or list(cohorts)

    def label(self, cohort: str) -> str:
        is_simulated = origin_of(self.results, cohort) == "simulated"
        return f"{cohort} (simulated)" if is_simulated else cohort
