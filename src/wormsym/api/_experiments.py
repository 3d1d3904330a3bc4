"""The verbs of virtual experiments."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from wormsym._experiments.checks import Checker
from wormsym._experiments.results import Removals, Responses, TrackRecord
from wormsym._experiments.subject import Subject
from wormsym._support.errors import InputError
from wormsym._support.mappings import laid_over
from wormsym._support.names import Labels, as_list
from wormsym._support.notes import Notes
from wormsym.api._inputs import as_connectome, as_study
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import _ExperimentSettings
from wormsym.io.annotations._responses import STRAINS, grid_responses, read_atlas
from wormsym.io.annotations.neurons import _grid_neurons
from wormsym.io.containers._frames import read_table
from wormsym.io.containers.columns import frame_columns
from wormsym.io.containers.grid import Grid
from wormsym.io.names import is_bundled
from wormsym.io.options import ReadOptions
from wormsym.settings import Settings, _wirings_by_label, relation_label
from wormsym.settings._validation import checked_experiment
from wormsym.steps import _experiments as steps
from wormsym.steps import _track_record
from wormsym.steps._worm import is_worm_wiring

Config = Mapping[str, Any] | None
MODEL = _ExperimentSettings.models[0]


def _plan(model: str, **keys: Any) -> _ExperimentSettings:
    return checked_experiment({"name": "experiment", "models": [model], **keys})


def _grid(table: Any, options: ReadOptions, notes: Notes) -> Grid:
    if isinstance(table, pd.DataFrame):
        return frame_columns(Path("the DataFrame"), table).grid()
    return read_table(table, options, notes)


def _study(
    network: Any, neuron_table: Any, config: Config
) -> tuple[Settings, Connectome, NeuronTable]:
    settings, wiring, neurons = as_study(network, config)
    source = settings.neurons
    if neuron_table is not None:
        grid = _grid(neuron_table, ReadOptions(), Notes())
        source = str(grid.path)
        neurons = _grid_neurons(grid)
    if source:
        steps.note_coverage(neurons, wiring, source, Notes())
    return settings, wiring, neurons


def _is_comparable(other: str, names: Sequence[str]) -> bool:
    """A bundled wiring is the worm's, and so is read only beside the worm's neurons."""
    return is_worm_wiring(names) or not is_bundled(other)


def _checker(subject: Subject, second: Any, neurons: NeuronTable, settings: Settings) -> Checker:
    default = settings.robustness.check_connectome
    if second is None and _is_comparable(default, subject.names):
        second = default
    reading = settings.network_reading._for_any_wiring()
    is_named = isinstance(second, str | os.PathLike)
    name = relation_label(os.fspath(second)) if is_named else "the second wiring"
    wiring = None if second is None else as_connectome(second, options=reading)
    return Checker(subject, wiring, name, neurons, settings.scan_checks, settings.seed)


def _atlas(settings: Settings, strains: Iterable[str] = STRAINS) -> pd.DataFrame:
    from wormsym.workflow.downloads import _local_file

    if settings.track_record.atlas is None:
        raise InputError("there is no atlas, since track_record.atlas is null")
    file = _local_file(settings.track_record.atlas, settings.third_party)
    return read_atlas(file, settings.track_record, list(strains))


def stimulate(
    network: Any,
    neurons: Labels,
    remove: Labels = (),
    model: str = MODEL,
    *,
    read: Labels = (),
    cut: Iterable[tuple[str, str]] = (),
    gap_junctions: bool = _ExperimentSettings.gap_junctions,
    atlas: bool = False,
    strain: str = STRAINS[0],
    neuron_table: Any = None,
    config: Config = None,
) -> Responses:
    """Return each neuron's response to a stimulus, intact and after a lesion, on one scale.

    Args:
        network: The wiring, in any form that `read_network` takes.
        neurons: The neurons or classes to stimulate.
        remove: The neurons or classes to remove.
        model: `flow`, or `dynamics` for Kunert's model near rest.
        read: The neurons or classes whose response the findings sum up, and the plot shows.
        cut: Pairs of a source and a target, whose synapses and gap junctions are cut.
        gap_junctions: False removes them all.
        atlas: Add the responses that Randi et al. 2023 measured. The first use downloads them.
        strain: The atlas's strain: `wt` or `unc31`.
        neuron_table: A file or a DataFrame with each `neuron`, and any of its `class`, `inhibitory` and position.
        config: Any keys of a study's config, such as `flow` or `model`.

    Examples:
        >>> responses = ws.stimulate("varshney", "ASH", remove="AVA").to_frame()
        >>> responses.set_index("neuron").path["DA03"]
        'ASHR > AVDL > DA03'
    """
    pairs = list(cut)
    if any(isinstance(pair, str) for pair in pairs):
        raise InputError("`cut` is a list of pairs, as in [(source, target)]")
    plan = _plan(
        model,
        stimulate=as_list(neurons),
        read=as_list(read),
        remove=as_list(remove),
        cut=list(map(as_list, pairs)),
        gap_junctions=gap_junctions,
    )
    settings, wiring, table = _study(network, neuron_table, config)
    responses = steps.stimulate(steps.subject(wiring, table, settings), plan, model)
    if not atlas:
        return responses
    return _track_record.beside_atlas(responses, _atlas(settings, [strain]))


def ablate(
    network: Any,
    stimulate: Labels = (),
    read: Labels = (),
    size: int = _ExperimentSettings.size,
    each: str = _ExperimentSettings.each,
    model: str = MODEL,
    *,
    top: int | None = _ExperimentSettings.top,
    time: float | None = None,
    check: bool = False,
    second: Any = None,
    neuron_table: Any = None,
    config: Config = None,
) -> Removals:
    """Rank every set of classes or neurons by how much of the response its removal takes away.

    Args:
        network: The wiring, in any form that `read_network` takes.
        stimulate: The neurons or classes to stimulate.
        read: The neurons or classes whose response counts.
        size: How many are removed at a time: 1, 2 or 3.
        each: Whether each of them is a `class` or a `neuron`.
        model: `flow`, or `dynamics` for Kunert's model near rest.
        top: List only this many sets. None lists all.
        time: Instead of a stimulus, rank by the change of the flow communities at this Markov time.
        check: Add the ranks in a second wiring and with redrawn synapse counts, and the test against degree.
        second: The second wiring, which implies `check`. The default is cook, or varshney for cook.
        neuron_table: A file or a DataFrame with each `neuron`, and any of its `class`, `inhibitory` and position.
        config: Any keys of a study's config, such as `seed` or `scan_checks`.

    Examples:
        >>> ws.ablate("varshney", stimulate="PLM", read=["DB", "VB"], top=2).to_frame().round(3)
          removed   loss
        0     PVC  0.457
        1     AVA  0.366
    """
    plan = _plan(
        model, stimulate=as_list(stimulate), read=as_list(read), size=size, each=each, top=top
    )
    check = check or second is not None
    if time is not None and (plan.stimulate or plan.read or check or model != MODEL):
        raise InputError(
            "`time` scans the communities, and takes no stimulate, read, model or check"
        )
    if time is None and not (plan.stimulate and plan.read):
        raise InputError("name the neurons to `stimulate` and to `read`, or give a Markov `time`")
    settings, wiring, table = _study(network, neuron_table, config)
    subject = steps.subject(wiring, table, settings)
    if time is not None:
        return steps.ablate_communities(subject, plan, time, settings)
    checker = _checker(subject, second, table, settings) if check else None
    return steps.ablate(subject, plan, model, checker)


def score(
    responses: Any = None,
    network: Any = None,
    *,
    threshold: float | None = None,
    neuron_table: Any = None,
    config: Config = None,
) -> TrackRecord:
    """Score each model and wiring on which neurons really responded, beside the distance between somas.

    Args:
        responses: A file or a DataFrame with the columns `stimulated`, `responder` and `response`.
            None takes the atlas of Randi et al. 2023, which the first use downloads.
        network: The wiring whose pairs are scored, in any form that `read_network` takes. The default is varshney.
        threshold: A pair responds if its mean response is at least this in size. It is not needed
            for responses of yes or no, nor with a column `q_value`.
        neuron_table: A file or a DataFrame with each `neuron`, and any of its `class`, `inhibitory` and position.
        config: Any keys of a study's config, such as `track_record`.

    Examples:
        >>> tried = pd.DataFrame({"stimulated": "ASH", "responder": ["AVA", "RIA", "PLM"], "response": [1, 1, 0]})
        >>> ws.score(tried).to_frame().query("wiring == 'varshney'").auc.tolist()
        [1.0, 1.0, 1.0, 0.5]
    """
    if threshold is not None and responses is None:
        raise InputError("a `threshold` is for your own table; the atlas has q-values")
    if threshold is not None:
        config = laid_over(config or {}, {"track_record": {"threshold": threshold}})
    settings, wiring, table = _study(network, neuron_table, config)
    rules = settings.track_record
    notes = Notes()
    if responses is None:
        measured = _atlas(settings)
    else:
        measured = grid_responses(
            _grid(responses, settings.reading.for_text(), notes), rules, notes
        )
    (own_label, _), *others = _wirings_by_label(settings.connectome, rules.wirings).items()
    wirings = {own_label: wiring}
    for label, name in others:
        if _is_comparable(name, wiring.names):
            wirings[label] = as_connectome(name)
    return _track_record.track_record(wirings, table, [measured], settings, notes)
