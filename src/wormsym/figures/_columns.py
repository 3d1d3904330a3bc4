"""What a drawing's places and colors stand for, kept for the figure's table."""

from collections.abc import Mapping
from typing import Any

_KEY = "_wormsym_columns"


def describe(drawn: Any, **columns: Any) -> None:
    """Give columns to the rows of a mark, of a list of marks, or of a whole panel or figure.

    A column is one value, or one for each row. It may replace `series`, `x`, `y` or `value`.
    """
    for artist in drawn if isinstance(drawn, list) else [drawn]:
        setattr(artist, _KEY, columns_of(artist) | columns)


def of_cohort(cohort: str, figures: Mapping[str, Any]) -> Mapping[str, Any]:
    """Name the cohort in every row of these figures' tables."""
    describe(list(figures.values()), cohort=cohort)
    return figures


def columns_of(artist: Any) -> dict[str, Any]:
    return getattr(artist, _KEY, {})
