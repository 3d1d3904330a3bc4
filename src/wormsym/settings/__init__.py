"""The settings of a study or of one of its cohorts, as one typed object."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass, replace
from functools import reduce
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Any, NotRequired, TypedDict, cast

from wormsym._support.arrays import check_unique
from wormsym.core import _stages, parameters
from wormsym.core._allowed import (
    BY_COHORT,
    NOT_EMPTY,
    Count,
    CountFrom0,
    File,
    Folder,
    Named,
    Neurons,
    Only,
    SomeDifferent,
    Wiring,
    one_of,
)
from wormsym.core.parameters import _Group, _shipped, _StageSections
from wormsym.io.options import NETWORK_OPTIONS, RECORDING_OPTIONS, ReadOptions

STAGES = tuple(stage.name for stage in _stages.STAGES)

_Address = Annotated[str, Only(pattern="^https?://")]
_Checksum = Annotated[str, Only(pattern="^[0-9a-f]{64}$")]
# An animal's name belongs to one file, so only the table of recordings has it.
_RECORDING_KEYS = Only(keys=[name for name in RECORDING_OPTIONS if name != "animal"])
_COHORT_SECTIONS = Only(**{"$ref": "#/$defs/cohort"})


class _Source(TypedDict):
    url: _Address  #: The address of the folder.
    urls: NotRequired[Mapping[str, _Address]]  #: The addresses of files that stand elsewhere.
    #: The SHA-256 of each file.
    files: Annotated[Mapping[str, _Checksum], Only(propertyNames={"pattern": r"^\w[\w. -]*$"})]


class _ThirdParty(TypedDict, total=False):
    cache: Folder  #: Where the downloads are kept.
    #: For each folder: its address, and the SHA-256 of each file.
    sources: Annotated[Mapping[str, _Source], Only(propertyNames={"pattern": r"^\w[\w.-]*$"})]


class _RecordedIn(TypedDict):
    recorded_in: Count  #: The fewest animals that must have a neuron.


class _Circuit(TypedDict, total=False):
    #: The neurons or classes that are clustered by their activity. Instead of a list: `recorded` for those
    #: that most animals have, `{recorded_in: N}` for those that at least N have, or `all` for the
    #: whole wiring.
    neurons: Neurons | Annotated[str, Only(pattern="^(all|recorded)$")] | _RecordedIn
    #: Each class is one fiber, is never shuffled, and is one node in the collapsed connectome.
    fixed: Named[_Group]


@dataclass(frozen=True)
class _StudySections:
    #: Every random step derives its stream from this.
    seed: Annotated[CountFrom0, Only(maximum=2**62)] = parameters.SEED
    #: What the default target builds before the report.
    stages: Annotated[SomeDifferent[Annotated[str, one_of(*STAGES)]], BY_COHORT] = STAGES
    #: Any keys for rules of your own. wormsym only records them.
    custom: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    #: The address or whole path of an image in which `--sdm apptainer` runs wormsym's jobs.
    container: str | None = field(default=None, kw_only=True)
    #: A table with a row for each file; null for the simulated cohort alone.
    recordings: File | None = "config/recordings.tsv"
    #: varshney, cook, pooled, witvliet-7, witvliet-8, white, or the path of a network file.
    connectome: Annotated[Wiring, NOT_EMPTY] = parameters.WIRING
    #: A table of each neuron's class, type, position and sign; null for the bundled one.
    neurons: File | None = None
    #: For recordings that do not speak for themselves. A column of the same name in the table of
    #: recordings overrides an option for one file.
    reading: Annotated[ReadOptions, _RECORDING_KEYS, BY_COHORT] = field(default_factory=ReadOptions)
    #: The same for your own `connectome` and `flow.network`. `wormsym inspect FILE` prints either section.
    network_reading: Annotated[ReadOptions, Only(keys=NETWORK_OPTIONS)] = field(
        default_factory=ReadOptions
    )
    #: Files that are not ours to bundle. Any file key may name one as `third-party:FOLDER/FILE`.
    third_party: Annotated[Mapping[str, Any], _ThirdParty] = _shipped({})
    #: The chemical circuit to repair.
    circuit: Annotated[Mapping[str, Any], _Circuit, BY_COHORT] = _shipped({})
    #: A cohort's own values, under its name. With `stages`, it takes part in those alone.
    cohorts: Mapping[str, Annotated[Any, _COHORT_SECTIONS]] = _shipped({})
    #: These replace the defaults for a cohort whose circuit is `recorded` or `recorded_in`. A value
    #: that you write always stands. A full copy of the default config has each of these keys twice,
    #: here and in its own section; in such a copy, change the value here.
    whole_brain: Annotated[Mapping[str, Any], _COHORT_SECTIONS] = field(
        default_factory=parameters.WHOLE_BRAIN.copy
    )


# A dataclass takes the fields of its last base first.
@dataclass(frozen=True)
class Settings(_StageSections, _StudySections):
    """A field for each key of the config. `Settings.of` makes one from what a user wrote.

    `sources` tells for each dotted key whether its value is the `default`, was `written`, or is the
    `whole_brain` value, which suits a cohort of that size.
    """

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
    if not check_connectome:
        return [relation_label(connectome)]
    names = [connectome, check_connectome]
    stems = [Path(name).stem for name in names]
    return list(dict.fromkeys(names if stems[0] == stems[1] else stems))


def relation_label(entry: str) -> str:
    """Name a wiring or a relation in the tables: a file goes by its stem."""
    return Path(entry).stem


def _wirings_by_label(connectome: str, others: Sequence[str]) -> dict[str, str]:
    """Name the study's wiring, and after it the others. Two with one stem go by their whole names."""
    entries = list(dict.fromkeys([connectome, *others]))
    labels = list(map(relation_label, entries))
    return {
        label if labels.count(label) == 1 else entry: entry
        for label, entry in zip(labels, entries, strict=True)
    }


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
