"""The instability thresholds of the locomotion networks (Table 1 and Fig. 15)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym.dynamics.locomotion.cases import Case
from wormsym.dynamics.neuron._fibers import driven_fibers
from wormsym.dynamics.neuron._modes import Instability, Linearisation
from wormsym.dynamics.neuron.stability import eigenvalues, instability_threshold

_KEYS = ["source", "model", "network", "driven", "weights"]
_DRIVES = ["threshold_pa", "negative_threshold_pa", "crossing_pa"]
_THRESHOLD_COLUMNS = [*_KEYS, *_DRIVES, "direction", "onset", "breaks"]


@dataclass(frozen=True, eq=False)
class Stability:
    """`spectra` has the largest real parts against the drive, for each case's first group."""

    thresholds: pd.DataFrame
    spectra: pd.DataFrame


def case_threshold(case: Case, neurons: Sequence[str], max_drive_pa: float) -> float:
    return instability_threshold(
        case.model, neurons, np.append(0, np.geomspace(1e-3, 1, 40)) * max_drive_pa
    )


def crossing(case: Case, neurons: Sequence[str], low_pa: float, high_pa: float) -> float:
    """Return the drive at which the eigenvalues that turn unstable at the two thresholds are equal.

    Each is followed back along its slope at its threshold, which is exact where they are linear.
    """
    if not (np.isfinite([low_pa, high_pa]).all() and low_pa < 0 < high_pa):
        return np.nan
    falling, rising = (
        eigenvalues(case.model, neurons, 1.01 * drive)[0].real / (0.01 * drive)
        for drive in (low_pa, high_pa)
    )
    return float((rising * high_pa - falling * low_pa) / (rising - falling))


def _instability(case: Case, neurons: Sequence[str], threshold_pa: float) -> Instability:
    if np.isinf(threshold_pa):
        return Instability()
    driven = np.isin(case.model.names, neurons)
    linear = Linearisation(case.model, driven, driven_fibers(case.model, driven))
    return linear.instability(threshold_pa)


def analyse_stability(cases: Iterable[Case], max_drive_pa: float) -> Stability:
    thresholds = []
    spectra = []
    for case in cases:
        for rank, (label, neurons) in enumerate(case.driven.items()):
            key = {**case.key, "driven": label}
            threshold = case_threshold(case, neurons, max_drive_pa)
            negative = -abs(case_threshold(case, neurons, -max_drive_pa))
            instability = _instability(case, neurons, threshold)
            thresholds.append(
                {
                    **key,
                    "threshold_pa": threshold,
                    "negative_threshold_pa": negative,
                    "crossing_pa": crossing(case, neurons, negative, threshold),
                    "direction": instability.direction,
                    "onset": instability.onset,
                    "breaks": " ".join(instability.breaks),
                }
            )
            reach = min(2 * threshold, max_drive_pa) or 1
            for drive in np.linspace(-reach, reach, 41 if rank == 0 else 0):
                values = eigenvalues(case.model, neurons, drive).real[:8]
                spectra += [
                    {**key, "drive_pa": drive, "rank": k + 1, "real_per_s": v}
                    for k, v in enumerate(values)
                ]
    return Stability(
        pd.DataFrame(thresholds, columns=_THRESHOLD_COLUMNS),
        pd.DataFrame(spectra, columns=[*_KEYS, "drive_pa", "rank", "real_per_s"]),
    )
