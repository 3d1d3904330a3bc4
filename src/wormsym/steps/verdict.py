"""A cohort's one verdict."""

import numpy as np
import pandas as pd

from wormsym.inference.prediction.result import Prediction
from wormsym.inference.verdict import verdict as pairwise_verdict
from wormsym.settings import Settings


def chosen_verdict(
    prediction: Prediction,
    pairwise: pd.DataFrame | None,
    baselines: pd.DataFrame | None,
    settings: Settings,
) -> pd.DataFrame:
    """Return the prediction's verdict, or the test over pairs' if the settings ask for it and it was run."""
    if pairwise is None or baselines is None:
        return prediction.to_frame()
    over_pairs = pairwise_verdict(pairwise, baselines)
    if settings.prediction.verdict == "pairwise":
        return over_pairs.assign(gain=np.nan)
    return prediction.table.assign(p_repair=over_pairs.p_repair)
