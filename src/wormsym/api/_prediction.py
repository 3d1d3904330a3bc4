"""How much of each neuron's activity its wiring predicts, beyond anatomy."""

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from wormsym._numerics.threads import one_blas_thread
from wormsym._support.errors import InputError
from wormsym._support.mappings import laid_over
from wormsym._support.notes import Notes
from wormsym.api._inputs import as_cohort, as_connectome, as_study
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Network
from wormsym.core.recording import Cohort
from wormsym.inference.prediction.relations import likeness
from wormsym.inference.prediction.result import Prediction
from wormsym.io.annotations.features import grid_features, read_features
from wormsym.io.containers.columns import frame_columns
from wormsym.io.options import ReadOptions
from wormsym.settings import Settings, further_relations, relation_files, relation_label
from wormsym.steps import data, prediction
from wormsym.steps._worm import is_worm_wiring
from wormsym.steps.prediction import Structure
from wormsym.steps.relations import read_relations

# Files or bundled names, or a mapping from a label to a file or an object.
Relations = Sequence[Any] | Mapping[str, Any]


def _entries(relations: Relations | str | os.PathLike[str]) -> list[str]:
    """Return what the config would list: the files, or the labels of a mapping."""
    listed = [relations] if isinstance(relations, str | os.PathLike) else relations
    if not all(isinstance(entry, str | os.PathLike) for entry in listed):
        raise InputError(
            "a list of relations, features or rivals holds names and files; give a table or a network "
            "in a dict under `features` or `relations`, and its label under `rival`"
        )
    return [os.fspath(entry) for entry in listed]


def _as_likeness(table: Any, neurons: NeuronTable, options: ReadOptions) -> Network:
    if isinstance(table, str | os.PathLike):
        return likeness(*read_features(table, neurons, Notes(), options.for_text()))
    grid = frame_columns(Path("the features"), table).grid()._spelled_out()
    return likeness(*grid_features(grid, neurons, Notes()))


@dataclass(frozen=True, eq=False)
class Question:
    """The settings and the structure, which any number of cohorts can be held against."""

    settings: Settings
    structure: Structure

    @classmethod
    def of(
        cls,
        network: Any,
        config: Mapping[str, Any] | None,
        relations: Relations = (),
        features: Relations = (),
        rival: Sequence[Any] = (),
    ) -> "Question":
        lists = {
            "relations": _entries(relations),
            "features": _entries(features),
            "rival": _entries(rival),
        }
        if written := {key: entries for key, entries in lists.items() if entries}:
            config = laid_over(config or {}, {"prediction": written})
        settings, wiring, neurons = as_study(network, config)
        in_memory: dict[str, Network] = {}
        if isinstance(relations, Mapping):
            in_memory |= {
                relation_label(key): as_connectome(value).combined()
                for key, value in relations.items()
            }
        if isinstance(features, Mapping):
            in_memory |= {
                relation_label(key): _as_likeness(value, neurons, settings.reading)
                for key, value in features.items()
            }
        options = settings.prediction
        files = relation_files(options.relations, options.features, options.rival)
        if is_worm_wiring(wiring.names):
            files = further_relations((), options.further.rivals) | files
        files = {label: file for label, file in files.items() if label not in in_memory}
        return cls(
            settings,
            Structure(wiring, neurons, read_relations(files, neurons, settings) | in_memory),
        )

    def admit(
        self,
        recordings: Any,
        names: Sequence[Any] | None = None,
        options: ReadOptions | None = None,
    ) -> tuple[Cohort, tuple[str, ...]]:
        wiring = self.structure.wiring
        notes = Notes()
        cohort = as_cohort(recordings, names, options or self.settings.reading, notes, wiring.names)
        # The fixed classes belong to the repair.
        settings = replace(self.settings, circuit={**self.settings.circuit, "fixed": []})
        cohort, circuit = data.admit(
            cohort,
            wiring,
            settings,
            notes,
            needs_synapse=False,
            neurons=self.structure.neurons,
        )
        return cohort, circuit.free

    def predict(self, cohort: Cohort, neurons: Sequence[str]) -> Prediction:
        if cohort.simulated:
            logging.getLogger("wormsym").warning("This verdict is about simulated data.")
        with one_blas_thread():
            return prediction.predict(cohort, neurons, self.structure, self.settings)

    def predict_further(self, quick: Prediction, cohort: Cohort) -> Prediction:
        from wormsym.steps import further_prediction, near_fibers, paper_models

        settings = self.settings
        further = settings.prediction.further
        wiring = self.structure.wiring
        neurons = self.structure.neurons
        unread = [name for name in further.relations if name not in self.structure.relations]
        bundled = read_relations(further_relations(unread, ()), neurons, settings)
        structure = replace(self.structure, relations=bundled | dict(self.structure.relations))
        others = {relation_label(name): as_connectome(name) for name in further.wirings}
        with one_blas_thread():
            papers = paper_models.wiring_kernels(wiring, neurons, settings)
            near = near_fibers.find(wiring.combined(), settings.symmetry.near, settings.seed)
            return further_prediction.predict_further(
                quick, cohort, structure, others, papers, near, settings
            )

    def difference(self, first: Prediction, second: Prediction) -> pd.DataFrame:
        with one_blas_thread():
            return prediction.difference(
                [("first", first), ("second", second)], self.structure, self.settings
            )


def predict(
    recordings: Any,
    network: Any = None,
    *,
    further: bool = False,
    relations: Relations = (),
    features: Relations = (),
    rival: Sequence[Any] = (),
    config: Mapping[str, Any] | None = None,
    names: Sequence[Any] | None = None,
) -> Prediction:
    """Predict each neuron's synchrony from its wiring while its class is held out, beside anatomy alone.

    Args:
        recordings: A file, DataFrame or array for each animal, or a ready synchrony matrix.
        network: The wiring, in any form that `read_network` takes. The default is `varshney`.
        further: Also score the slower models and other wirings.
        relations: Other networks to try as models: `contact`, `neuropeptides`, `monoamines` or
            files, or a dict from a label to a network.
        features: Tables with a row of numbers for each neuron, such as gene expression, to try as
            models: files, or a dict from a label to a DataFrame.
        rival: The relations or features, by label or file, that join anatomy instead.
        config: Any keys of a study's config, such as `seed` or `prediction`.
        names: The neurons of an array.

    Examples:
        >>> rng = np.random.default_rng(1)
        >>> neurons = ["AVAL", "AVAR", "AVEL", "RIML"]
        >>> noise = pd.DataFrame(rng.normal(size=(100, 4)), columns=neurons)  # simulated, and too few
        >>> ws.predict(noise, "varshney").answer
        'cannot tell'
    """
    question = Question.of(network, config, relations, features, rival)
    cohort, neurons = question.admit(recordings, names)
    result = question.predict(cohort, neurons)
    return question.predict_further(result, cohort) if further else result


def compare(
    first: Any,
    second: Any,
    network: Any = None,
    *,
    config: Mapping[str, Any] | None = None,
    names: Sequence[Any] | None = None,
) -> pd.DataFrame:
    """Return each model's gain in two cohorts on the neurons of both and at equal noise, and the difference.

    Args:
        first: The recordings of one cohort, such as a mutant, in any form that `predict` takes.
        second: Those of the other, whose gains are subtracted.
        network: The wiring. The default is `varshney`.
        config: Any keys of a study's config.
        names: The neurons of the arrays.

    Examples:
        >>> rng = np.random.default_rng(1)
        >>> neurons = ["AVAL", "AVAR", "AVEL", "RIML"]
        >>> mutant, wild = rng.normal(size=(2, 100, 4))  # simulated, and too few
        >>> ws.compare(mutant, wild, names=neurons).note[0]
        'holding a class out needs 8 recorded classes, and there are 3'
    """
    question = Question.of(network, config)
    return question.difference(
        *(question.predict(*question.admit(each, names)) for each in (first, second))
    )
