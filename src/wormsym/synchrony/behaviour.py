"""The same cohort with its behaviour held still: within one state, or with velocity taken out."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np

from wormsym.core.recording import Cohort, Recording
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.synchrony.metrics import cohort_synchrony

ALL_FRAMES = "all"
WITHOUT_VELOCITY = "velocity-regressed"
FEWEST_FRAMES = 20
MOST_STATES = 8


def regress_velocity(recording: Recording) -> Recording:
    """Subtract each trace's least-squares line on velocity. The mean stays, since LoS needs it."""
    assert recording.velocity is not None
    seen = ~np.isnan(recording.traces + recording.velocity[:, None])
    velocity = np.where(seen, recording.velocity[:, None], 0)
    velocity = seen * (velocity - velocity.sum(axis=0) / seen.sum(axis=0).clip(min=1))
    power = (velocity**2).sum(axis=0)
    slope = (velocity * np.nan_to_num(recording.traces)).sum(axis=0) / np.where(power, power, 1)
    return replace(recording, traces=np.where(seen, recording.traces - slope * velocity, np.nan))


def by_behaviour(cohort: Cohort, state_names: Mapping[str, str]) -> dict[str, Cohort]:
    """Return the cohort itself, its frames in each of its commonest states, and its residuals.

    States with one name count as one. An animal needs `FEWEST_FRAMES` in a state to take part.
    """
    parts: dict[str, list[Recording]] = {}
    for item in cohort.recordings:
        states = np.array([state_names.get(state, state) for state in item.states or ()])
        for state in sorted(set(states.tolist()) - {"", "nan", "NaN"}):
            traces = item.traces[states == state]
            if (~np.isnan(traces)).any(axis=1).sum() >= FEWEST_FRAMES:
                name = f"state {state}" if state in (ALL_FRAMES, WITHOUT_VELOCITY) else state
                parts.setdefault(name, []).append(Recording(item.animal, item.names, traces))
    commonest = sorted(parts, key=lambda name: -sum(len(item.traces) for item in parts[name]))
    parts = {name: parts[name] for name in commonest[:MOST_STATES]}
    if moving := [item for item in cohort.recordings if item.velocity is not None]:
        parts[WITHOUT_VELOCITY] = [regress_velocity(item) for item in moving]
    return {ALL_FRAMES: cohort} | {
        k: replace(cohort, recordings=tuple(v)) for k, v in parts.items()
    }


def behaviour_synchrony(
    cohort: Cohort,
    neurons: Collection[str],
    metrics: Iterable[str],
    state_names: Mapping[str, str],
    min_overlap: int,
) -> dict[str, AnimalSynchrony]:
    """Return these neurons' synchrony for each set of frames. Pearson always comes first."""
    metrics = list(dict.fromkeys(["pearson", *metrics]))
    cohort = cohort.keeping(neurons)
    return {
        frames: cohort_synchrony(part, metrics, min_overlap, cohort.names)
        for frames, part in by_behaviour(cohort, state_names).items()
    }
