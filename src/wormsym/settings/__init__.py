"""The settings of a study or of one of its cohorts, as one typed object."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass, replace
from functools import reduce
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

from wormsym._support.arrays import check_unique
from wormsym.core import parameters
from wormsym.core.parameters import SHIPPED
from wormsym.io.options import ReadOptions

STAGES = (
    "synchrony",
    "repair",
    "symmetry",
    "simulation",
    "flow",
    "ablation",
    "dynamics",
    "robustness",
    "search",
    "prediction",
)


@dataclass(frozen=True)
class Settings:
    """A field for each key of the config. `Settings.of` makes one from what a user wrote.

    `sources` tells for each dotted key whether its value is the `default`, was `written`, or is the
    `whole_brain` value, which suits a cohort of that size.
    """

    seed: int = parameters.SEED
    stages: Sequence[str] = STAGES
    recordings: str | None = "config/recordings.tsv"
    connectome: str = parameters.WIRING
    neurons: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)
    network_reading: ReadOptions = field(default_factory=ReadOptions)
    third_party: Mapping[str, Any] = field(default_factory=dict, metadata=SHIPPED)
    circuit: Mapping[str, Any] = field(default_factory=dict, metadata=SHIPPED)
    cohorts: Mapping[str, Any] = field(default_factory=dict, metadata=SHIPPED)
    whole_brain: Mapping[str, Any] = field(default_factory=parameters.WHOLE_BRAIN.copy)
    planted: parameters.PlantedSettings = parameters.PlantedSettings()
    preprocessing: parameters.Preprocessing = parameters.Preprocessing()
    synchrony: parameters.SynchronySettings = parameters.SynchronySettings()
    activity: parameters.ActivitySettings = parameters.ActivitySettings()
    states: Mapping[str, Any] = field(default_factory=dict, metadata=SHIPPED)
    clustering: parameters.ClusteringSettings = parameters.ClusteringSettings()
    consensus: parameters.ConsensusSettings = parameters.ConsensusSettings()
    repair: parameters.RepairSettings = parameters.RepairSettings()
    permutation: parameters.PermutationSettings = parameters.PermutationSettings()
    selection: parameters.Acceptance = parameters.Acceptance()
    locomotion: Sequence[Mapping[str, Any]] = field(default=(), metadata=SHIPPED)
    symmetry: parameters.SymmetrySettings = parameters.SymmetrySettings()
    model: parameters.Parameters = parameters.Parameters()
    simulation: parameters.SimulationSettings = parameters.SimulationSettings()
    flow: parameters.FlowSettings = parameters.FlowSettings()
    ablation: parameters.AblationSettings = parameters.AblationSettings()
    dynamics: parameters.DynamicsSettings = parameters.DynamicsSettings()
    robustness: parameters.RobustnessSettings = parameters.RobustnessSettings()
    search: parameters.SearchSettings = parameters.SearchSettings()
    prediction: parameters.PredictionSettings = parameters.PredictionSettings()
    sources: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def of(cls, config: Mapping[str, Any] | None = None, cohort: str | None = None) -> "Settings":
        """Check a config and lay it over the defaults, for the study or for one of its cohorts."""
        from wormsym.settings._resolution import Resolution

        resolution = Resolution(config or {}, cohorts=[cohort] if cohort else [])
        typed = _typed(cls(), resolution.values(cohort))
        return replace(typed, sources=resolution.sources(cohort))

    @classmethod
    def only(cls, values: Mapping[str, Any]) -> "Settings":
        """Return settings that have these dotted keys and no others.

        A job gets only the keys that its rule declares. A step that reads another one then fails,
        where a default would silently stand in for the user's value.
        """
        defaults = cls()
        settings = SimpleNamespace()
        for key, value in values.items():
            *sections, name = key.split(".")
            owner = settings
            for section in sections:
                owner = vars(owner).setdefault(section, SimpleNamespace())
            setattr(owner, name, _typed(reduce(getattr, key.split("."), defaults), value))
        return cast(Settings, settings)


def _typed(default: Any, value: Any) -> Any:
    """Give a section of the config the class of its default."""
    if not (is_dataclass(default) and isinstance(value, Mapping)):
        return value
    changes = {key: _typed(getattr(default, key), item) for key, item in value.items()}
    return replace(cast(Any, default), **changes)


def wiring_names(connectome: str, check_connectome: str) -> list[str]:
    """Name the study's wiring and, if it is another, the second one."""
    names = [connectome, check_connectome]
    stems = [Path(name).stem for name in names]
    return list(dict.fromkeys(names if stems[0] == stems[1] else stems))


def relation_label(entry: str) -> str:
    """Name a wiring or a relation in the tables: a file goes by its stem."""
    return Path(entry).stem


def relation_files(
    relations: Sequence[str], features: Sequence[str], rival: Sequence[str]
) -> dict[str, str]:
    """Return each label's file or bundled name. A rival that is not listed otherwise is a network."""
    entries = [*relations, *features]
    labels = list(map(relation_label, entries))
    entries += [entry for entry in rival if entry not in entries and entry not in labels]
    check_unique(
        list(map(relation_label, entries)), "the names of the relations, features and rivals"
    )
    return {relation_label(entry): entry for entry in entries}


def further_relations(relations: Sequence[str], rivals: Sequence[str]) -> dict[str, str]:
    return {name: name for name in (*relations, *rivals)}
