"""Screen recordings, and say what is dropped and why."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.circuit import Circuit, is_recorded
from wormsym.core.network import Network
from wormsym.core.parameters import SLOW_TREND_FRAMES
from wormsym.core.recording import Cohort, Measured, Recording
from wormsym.core.synchrony import SynchronyMatrix
from wormsym.synchrony._copies import copied_matrices, copied_recordings

FAR_FROM_SCALE = 10
DOMINANT_DRIFT = 0.2
FEWEST_FOR_DRIFT = 10
_BY_CLASS = (
    "these traces are named by class, and the wiring by neuron; name each trace for its one neuron, "
    "or merge the wiring's classes with `Network.merge`"
)


def usable_traces(recording: Recording, min_overlap: int, notes: Notes) -> Recording:
    """Drop empty, short and constant traces, and report missing frames."""
    keep = []
    present = ~np.isnan(recording.traces)
    for name, trace, seen in zip(recording.names, recording.traces.T, present.T, strict=True):
        if seen.sum() < min_overlap:
            short = f"only {seen.sum()} frames, fewer than the minimum overlap of {min_overlap}"
            notes.add(
                recording.animal, name, "dropped", short if seen.any() else "the trace is empty"
            )
        elif np.ptp(trace[seen]) == 0:
            notes.add(recording.animal, name, "dropped", "the trace is constant")
        else:
            keep.append(name)
            if not seen.all():
                notes.add(recording.animal, name, "kept", f"{(~seen).sum()} frames are missing")
    recording = recording.select(keep)
    seen = (~np.isnan(recording.traces)).astype(np.float32)
    if short_pairs := int(np.triu(seen.T @ seen < min_overlap).sum()):
        reason = f"they share fewer than {min_overlap} frames"
        notes.add(recording.animal, f"{short_pairs} pairs", "missing", reason)
    return recording


def check_scale(recording: Recording, widths: Sequence[float], notes: Notes) -> None:
    """Warn when every LoS width is far from the spread of the traces."""
    if not widths or not recording.names:
        return
    scale = float(np.median(np.nanstd(recording.traces, axis=0)))
    if not min(widths) / FAR_FROM_SCALE <= scale <= max(widths) * FAR_FROM_SCALE:
        reason = (
            f"the widths ({min(widths):zg} to {max(widths):zg}) are far from the scale of the traces "
            f"(standard deviation {scale:z.3g}), so LoS will be near 0 or 1; set synchrony.los_widths to auto"
        )
        notes.add(recording.animal, "LoS", "warning", reason)


def shared_drift(recording: Recording) -> float:
    """Return the share of the variance in one drift that the neurons share, rising or falling.

    A drift is a parabola over the whole recording, and the shared one is their first component.
    """
    frames, neurons = recording.traces.shape
    if frames < 2 * SLOW_TREND_FRAMES or neurons < FEWEST_FOR_DRIFT:
        return 0.0
    traces = recording.traces
    scores = np.nan_to_num((traces - np.nanmean(traces, axis=0)) / np.nanstd(traces, axis=0))
    parabolas = np.linalg.qr(np.vander(np.linspace(-1, 1, frames), 3))[0]
    return float(np.linalg.norm(parabolas.T @ scores, 2) ** 2 / scores.size)


def check_drift(cohort: Cohort, notes: Notes) -> None:
    share = np.median([shared_drift(animal) for animal in cohort.recordings])
    if share > DOMINANT_DRIFT:
        reason = (
            f"a slow drift that the neurons share is {share:z.0%} of the variance, so unrelated "
            f"neurons correlate; set preprocessing.trend_frames to {SLOW_TREND_FRAMES} to see the result without it"
        )
        notes.add(cohort.name, "drift", "warning", reason)


def distinct_recordings(recordings: Sequence[Recording], notes: Notes) -> list[Recording]:
    """Drop copies, whatever the order of their neurons, and also if they are rescaled, rounded or shortened."""
    first: dict[bytes, Recording] = {}
    for recording in recordings:
        ordered = recording.select(sorted(recording.names))
        content = repr(ordered.names).encode() + np.nan_to_num(ordered.traces, nan=1e300).tobytes()
        original = first.setdefault(hashlib.sha256(content).digest(), recording)
        if original is not recording:
            notes.add(recording.animal, "recording", "dropped", f"a duplicate of {original.animal}")
    copies = copied_recordings(list(first.values()))
    for copy, original in copies.items():
        reason = f"a copy of {original.animal}, rescaled, rounded or shortened"
        notes.add(copy.animal, "recording", "dropped", reason)
    return [recording for recording in first.values() if recording not in copies]


def _distinct_matrices(
    matrices: Sequence[SynchronyMatrix], names: tuple[str, ...]
) -> list[SynchronyMatrix]:
    distinct = list({matrix.over(names).tobytes(): matrix for matrix in matrices}.values())
    copies = copied_matrices(distinct)
    return [matrix for matrix in distinct if matrix not in copies]


def usable_cohort(
    cohort: Cohort, min_overlap: int, widths: Sequence[float], notes: Notes
) -> Cohort:
    """Keep the distinct animals that have two usable traces, where there is no wiring to match."""
    cohort.require_traces("this analysis")
    with notes._summed():
        animals = [
            usable_traces(recording, min_overlap, notes)
            for recording in distinct_recordings(cohort.recordings, notes)
        ]
        for animal in animals:
            check_scale(animal, widths, notes)
    kept = tuple(animal for animal in animals if len(animal.names) > 1)
    if not kept:
        raise InputError(f"{cohort.name}: fewer than two neurons have a usable trace")
    return replace(cohort, recordings=kept)


def _named_by_class(cohort: Cohort, wired: Sequence[str]) -> list[str]:
    """Return the recorded names that stand for neurons of the wiring, but are none of them."""
    roster = Roster(wired)
    return [name for name in cohort.names if name not in wired and roster.find(name)]


def screen_cohort(
    cohort: Cohort,
    circuit: Circuit,
    wired: Sequence[str],
    min_overlap: int,
    widths: Sequence[float],
    notes: Notes,
) -> Cohort:
    """Keep the distinct animals' usable traces of the circuit's neurons."""
    inside = set(circuit.uncollapsed.names)
    recorded = set(cohort.names)
    unrecorded = [name for name in wired if name not in recorded]
    classes = _named_by_class(cohort, wired)
    if classes:
        notes.add(cohort.name, classes, "dropped", _BY_CLASS)
    for name in cohort.names:
        if name not in wired and name not in classes:
            reason = f"not in the wiring{suggestion(name, unrecorded)}"
            notes.add(cohort.name, name, "dropped", reason)
    if outside := [name for name in cohort.names if name in wired and name not in inside]:
        notes.add(cohort.name, " ".join(outside), "dropped", "not in the circuit")
    kept = []
    for recording in distinct_recordings(cohort.recordings, notes):
        recording = recording.select(sorted(inside.intersection(recording.names)))
        recording = usable_traces(recording, min_overlap, notes)
        if len(recording.names) < 2:
            notes.add(recording.animal, "recording", "dropped", "under two usable circuit neurons")
        else:
            check_scale(recording, widths, notes)
            kept.append(recording)
    screened = Cohort(cohort.name, tuple(kept), cohort.simulated)
    usable = set(screened.names)
    if len(usable & set(circuit.free)) < 3:
        raise InputError(
            f"cohort {cohort.name}: fewer than three neurons of the circuit ({listing(circuit.free)}) "
            f"have usable traces; the recordings have {listing(cohort.names)}. "
            "Check circuit.neurons, or set it to recorded"
        )
    strangers = [name for name in cohort.names if name not in wired and name not in classes]
    for name in circuit.free:
        if name not in usable:
            reason = f"in the circuit but never recorded{suggestion(name, strangers)}"
            notes.add(cohort.name, name, "own color", reason)
    if 3 * len(unseen := set(circuit.free) - usable) > len(circuit.free):
        reason = (
            f"{len(unseen)} of its neurons were never recorded; set circuit.neurons to recorded"
        )
        notes.add(cohort.name, "circuit", "warning", reason)
    check_drift(screened, notes)
    notes.add(cohort.name, "cohort", "read", f"{len(kept)} animals, {len(screened.names)} neurons")
    return screened


def _screen_matrices(
    cohort: Cohort, circuit: Circuit, wired: Sequence[str], notes: Notes
) -> Cohort:
    """Keep the distinct matrices, and say which of their neurons will not count."""
    if classes := _named_by_class(cohort, wired):
        notes.add(cohort.name, classes, "dropped", _BY_CLASS)
    if strangers := [name for name in cohort.names if name not in wired and name not in classes]:
        notes.add(cohort.name, " ".join(strangers), "dropped", "not in the wiring")
    if outside := [
        name for name in cohort.names if name in wired and name not in circuit._predicted
    ]:
        notes.add(cohort.name, " ".join(outside), "dropped", "not in the circuit")
    names = tuple(name for name in cohort.names if name in circuit._predicted)
    if len(names) < 3:
        raise InputError(
            f"cohort {cohort.name}: fewer than three neurons of the circuit ({listing(circuit.free)}) are "
            "in the matrix. Check circuit.neurons, or set it to recorded"
        )
    distinct = _distinct_matrices(cohort.matrices, names)
    if copies := len(cohort.matrices) - len(distinct):
        notes.add(cohort.name, f"{copies} matrices", "dropped", "copies of others")
    notes.add(
        cohort.name, "cohort", "read", f"{len(distinct)} ready matrices, {len(names)} neurons"
    )
    return replace(cohort, matrices=tuple(distinct))


def recorded_neurons(cohort: Cohort, min_animals: int | None, min_overlap: int) -> list[str]:
    """Return the neurons with a usable trace in this many distinct animals, or in most of them."""
    quiet = Notes(quiet=True)
    distinct = distinct_recordings(cohort.recordings, quiet)
    animals: list[Measured] = [usable_traces(animal, min_overlap, quiet) for animal in distinct]
    animals += _distinct_matrices(cohort.matrices, cohort.names)
    seen = Counter(name for recording in animals for name in recording.names)
    return sorted(name for name in seen if seen[name] >= (min_animals or len(animals) // 2 + 1))


def admit_cohort(
    cohort: Cohort,
    wiring: Network,
    description: Mapping[str, Any],
    min_overlap: int,
    widths: Sequence[float] | str,
    notes: Notes,
    needs_synapse: bool = True,
) -> tuple[Cohort, Circuit]:
    """Cut the cohort's circuit from the wiring, and screen the cohort for it."""
    classes = _named_by_class(cohort, wiring.names)
    if classes and len(set(cohort.names).intersection(wiring.names)) < 3:
        raise InputError(f"cohort {cohort.name}: {listing(classes)}: {_BY_CLASS}")
    if is_recorded(rule := description["neurons"]):
        least = None if rule == "recorded" else rule["recorded_in"]
        recorded = recorded_neurons(cohort, least, min_overlap)
        neurons = [name for name in recorded if name in wiring.names]
        where = f"at least {least} animals" if least else "most animals"
        if len(neurons) < 3:
            raise InputError(
                f"cohort {cohort.name}: only {len(neurons)} neurons of the wiring are recorded in "
                f"{where}; its {len(cohort.recordings or cohort.matrices)} recordings have {listing(cohort.names)}. "
                "Check the wiring and the names, or lower circuit.neurons.recorded_in"
            )
        notes.add(cohort.name, "circuit", "read", f"the {len(neurons)} neurons recorded in {where}")
        if not least and 2 * len(neurons) < len(wired := set(cohort.names) & set(wiring.names)):
            reason = (
                f"only {len(neurons)} of {len(wired)} neurons are recorded in most animals, and the others are "
                "left out; to keep more, set circuit.neurons.recorded_in"
            )
            notes.add(cohort.name, "circuit", "warning", reason)
        description = {**description, "neurons": neurons}
    circuit = Circuit.described(wiring, description, needs_synapse and not cohort.matrices)
    if cohort.matrices:
        return _screen_matrices(cohort, circuit, wiring.names, notes), circuit
    fixed_widths = [] if isinstance(widths, str) else widths
    return screen_cohort(cohort, circuit, wiring.names, min_overlap, fixed_widths, notes), circuit
