"""Which of the defaults suit a study's wiring. They are about the worm, and the wiring may be any network."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import getitem
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wormsym._support.errors import WormsymError, listing
from wormsym._support.mappings import laid_over
from wormsym._support.notes import Notes
from wormsym.core.network import Connectome
from wormsym.io.options import ReadOptions
from wormsym.settings._validation import default_config
from wormsym.steps._worm import has_much_of_worm, is_worm_wiring

if TYPE_CHECKING:
    from wormsym._experiments.subject import Subject

Config = Mapping[str, Any]
# A larger file is no worm's wiring, and would hold up the planning of every run.
LARGEST_WIRING_BYTES = 10_000_000
UNREAD = "the wiring and its neurons could not be read before the run, as when a rule makes them or the file is large"
SECOND_WIRING = "robustness.check_connectome"
# The keys whose defaults are data of the worm, and their values for another network.
WITHOUT_WORM: Config = {
    "activity.reference": None,
    "symmetry.described": [],
    "dynamics.positions": None,
    "track_record.wirings": [],
    "prediction.published": [],
    "prediction.compare": [],
    "prediction.further.wirings": [],
    "prediction.further.relations": [],
    "prediction.further.rivals": [],
}


def _value(config: Config, key: str) -> Any:
    return reduce(getitem, key.split("."), config)


def _with_value(config: Config, key: str, value: Any) -> dict[str, Any]:
    for name in reversed(key.split(".")):
        value = {name: value}
    return laid_over(config, value)


def _is_default(config: Config, key: str) -> bool:
    return bool(_value(config, key) == _value(default_config(), key))


def _labels(value: Any) -> list[str]:
    """Return the names in a list, in a list of lists, or in a mapping of lists."""
    if isinstance(value, str):
        return [value]
    parts = value.values() if isinstance(value, Mapping) else value
    return [label for part in parts for label in _labels(part)]


@dataclass(frozen=True, eq=False)
class PlannedWiring:
    """What is known of a wiring before any job runs. Of one that is not known, nothing is said to be lacking.

    `file` and the table `neurons` are None if a rule has yet to make them. The default wiring with the
    bundled table `is_default`, and is never read.
    """

    file: str | None
    reading: ReadOptions
    neurons: str | None
    is_default: bool

    @cached_property
    def is_too_large(self) -> bool:
        if self.file is None or not Path(self.file).is_file():
            return False
        return Path(self.file).stat().st_size > LARGEST_WIRING_BYTES

    @cached_property
    def _connectome(self) -> Connectome | None:
        """A file that cannot be read is left for its own rule to report."""
        if self.is_default or self.file is None or self.is_too_large:
            return None
        from wormsym.io.networks.reading import read_connectome

        try:
            return read_connectome(self.file, self.reading, Notes(quiet=True))
        except (WormsymError, OSError):
            return None

    @cached_property
    def is_other(self) -> bool:
        """Whether it is known to be no worm's."""
        if self._connectome is None:
            return self.is_too_large
        return not is_worm_wiring(self._connectome.names)

    @property
    def is_unknown(self) -> bool:
        return not (self.is_default or self.is_too_large) and self._connectome is None

    @cached_property
    def subject(self) -> "Subject | None":
        if self._connectome is None or self.neurons is None:
            return None
        from wormsym._experiments.subject import Subject
        from wormsym.core.parameters import FlowSettings, Parameters
        from wormsym.io.annotations.neurons import read_neuron_table

        try:
            neurons = read_neuron_table(self.neurons).of(self._connectome.names)
        except (WormsymError, OSError):
            return None
        return Subject(self._connectome, neurons, FlowSettings.tau, Parameters())

    def has_at_most(self, neurons: int) -> bool:
        """Tell whether it is known to be this small. The default wiring counts as small."""
        if self._connectome is None:
            return self.is_default
        return len(self._connectome.names) <= neurons

    def lacks_any(self, labels: Iterable[str]) -> bool:
        if self.subject is None:
            return self.is_other
        return not all(map(self.subject.roster.find, labels))

    def lacks_all(self, labels: Iterable[str]) -> bool:
        return all(self.lacks_any([label]) for label in labels)

    def lacks_whole_brain(self) -> bool:
        if self._connectome is None:
            return self.is_too_large
        return not has_much_of_worm(self._connectome.names)


class Suitable:
    """What the user wrote always runs, and stops on a wrong name. A default must not stop a run.

    A value that equals its default counts as one, since a study starts from a full copy of them.
    `remarks` say which experiments and scores were left out, and `left_out` which other defaults.
    """

    def __init__(self, config: Config, wiring: PlannedWiring, flow_wiring: PlannedWiring) -> None:
        self._config = config
        self.wiring = wiring
        self.flow_wiring = flow_wiring
        self.remarks: list[str] = []
        self._left_out: set[str] = set()

    @property
    def has_no_worm(self) -> bool:
        """Whether neither of the study's wirings is the worm's."""
        return self.wiring.is_other and self.flow_wiring.is_other

    def applies(self, key: str) -> bool:
        """Tell whether a key names neurons, and is either the user's or has them all in the wiring."""
        value = _value(self._config, key)
        if _is_default(self._config, key) and self.wiring.lacks_any(_labels(value)):
            self._left_out.add(key)
            return False
        return bool(value)

    def applies_to_flow(self, key: str) -> bool:
        """The flow's steps do with any part of the neurons that a key names."""
        value = _value(self._config, key)
        labels = _labels([item["neurons"] if isinstance(item, Mapping) else item for item in value])
        if _is_default(self._config, key) and self.flow_wiring.lacks_all(labels):
            self._left_out.add(key)
            return False
        return bool(labels)

    def flow_has_anatomy(self) -> bool:
        """Tell whether any neuron of the flow's wiring may have a type or a position."""
        if not self._config["neurons"]:
            return not self.flow_wiring.is_other
        if self.flow_wiring.subject is None:
            return True
        neurons = self.flow_wiring.subject.neurons
        return set(neurons.types) != {"unknown"} or not np.isnan(neurons.position).all()

    def takes_published(self, cohort: str) -> bool:
        """Tell whether the wiring has the neurons of a cohort that wormsym ships, or the user has set it up."""
        shipped = default_config()["cohorts"].get(cohort, {})
        if self._config["cohorts"].get(cohort, {}) != shipped:
            return True
        if "circuit" in shipped:
            is_suited = not self.wiring.lacks_whole_brain()
        else:
            is_suited = not self.wiring.is_other and self.applies("circuit.neurons")
        if not is_suited:
            self._left_out.add("recordings")
        return is_suited

    def with_circuit(self, written: Config) -> Config:
        """Return a user's config, with the recorded neurons in place of a default circuit that is lacking."""
        if self.applies("circuit.neurons"):
            return written
        return _with_value(written, "circuit.neurons", "recorded")

    def suited(self, config: dict[str, Any], has_own_second: bool) -> dict[str, Any]:
        """Return a study's or a cohort's settings without the defaults that the jobs could not use."""
        if self.wiring.is_default:
            return config
        values: dict[str, Any] = {
            "locomotion": [
                circuit
                for circuit in config["locomotion"]
                if circuit not in default_config()["locomotion"]
                or not self.wiring.lacks_any(_labels(circuit["fibers"]))
            ],
            "circuit.fixed": [
                group
                for group in config["circuit"]["fixed"]
                if group not in default_config()["circuit"]["fixed"]
                or not self.wiring.lacks_all(group["neurons"])
            ],
        }
        if self.wiring.is_other:
            values |= {key: WITHOUT_WORM[key] for key in WITHOUT_WORM if _is_default(config, key)}
            if not has_own_second:
                values[SECOND_WIRING] = ""
        for key, value in values.items():
            if value != _value(config, key):
                self._left_out.add(key)
                config = _with_value(config, key, value)
        return config

    def left_out(self) -> list[str]:
        """Return the remark on the defaults that were left out, or none."""
        if not self._left_out:
            return []
        if self.wiring.is_too_large:
            megabytes = LARGEST_WIRING_BYTES // 10**6
            which = f"they name neurons and data that a file above {megabytes} MB is taken to lack"
        elif self.wiring.is_other:
            which = "they are about another network"
        else:
            which = f"it lacks neurons of {listing(sorted(self._left_out), None)}"
        return [
            f"Left out the defaults that do not suit this wiring: {which}. What you write always applies."
        ]

    def _suits(self, entry: Config) -> bool:
        if self.wiring.is_default or entry not in default_config()["experiments"]:
            return True
        from wormsym._experiments.paths import has_path
        from wormsym._experiments.subject import Probe

        subject = self.wiring.subject
        labels = [label for key in entry.keys() - {"name"} for label in entry[key]]
        if subject is None or self.wiring.lacks_any(labels):
            return False
        probe = Probe.on(subject, entry["stimulate"], entry["read"])
        return has_path(subject.edges, probe)

    @cached_property
    def experiments(self) -> list[str]:
        """The names of the experiments to run."""
        entries = self._config["experiments"]
        names = [entry["name"] for entry in entries if self._suits(entry)]
        unsuited = [entry["name"] for entry in entries if entry["name"] not in names]
        if unsuited and self.wiring.is_other:
            self._left_out.add("experiments")
        elif unsuited:
            is_read = self.wiring.subject is not None
            cause = "their neurons or paths are not in this wiring" if is_read else UNREAD
            self.remarks.append(
                f"Left out the default experiments {listing(unsuited)}: {cause}. "
                "List your own under `experiments`; under other names they always run."
            )
        return names

    def atlas(self) -> list[str]:
        """Return the atlas's file as the config names it, or none."""
        file = self._config["track_record"]["atlas"]
        return [file] if file and self._suits_atlas else []

    @cached_property
    def _suits_atlas(self) -> bool:
        if self.wiring.is_default:
            return True
        if self.wiring.subject is None and not self.wiring.is_other:
            self.remarks.append(
                f"Left out the scores on the atlas: {UNREAD}. `wormsym score --network FILE` gives them."
            )
            return False
        return not self.wiring.lacks_whole_brain()
