"""Columns that only some studies have the data for."""

import pandas as pd


def without_unknown(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Drop those of these columns that have no value in any row."""
    unknown = [name for name in columns if name in table and table[name].isna().all()]
    return table.drop(columns=unknown)
