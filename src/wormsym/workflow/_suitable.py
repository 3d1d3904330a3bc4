"""Which of the default experiments, and whether the atlas, suit a study's wiring."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wormsym._support.errors import WormsymError, listing
from wormsym._support.names import is_worm_neuron
from wormsym._support.notes import Notes
from wormsym.core.parameters import WIRING
from wormsym.io.options import ReadOptions
from wormsym.settings._validation import default_config

if TYPE_CHECKING:
    from wormsym._experiments.subject import Subject

# A larger file is no worm's wiring, and would hold up the planning of every run.
LARGEST_WIRING_BYTES = 10_000_000
# The atlas has too few pairs of a smaller part of the worm.
FEWEST_WORM_NEURONS = 150
UNREAD = "the wiring and its neurons could not be read before the run, as when a rule makes them or the file is large"


class Suitable:
    """An experiment that the user wrote always runs, and stops on a wrong name. A default one must not stop a run.

    `wiring` is None for a file that a rule has yet to make. `remarks` say what was left out.
    """

    def __init__(
        self, config: Mapping[str, Any], wiring: str | None, reading: ReadOptions, neurons: str
    ) -> None:
        self._config = config
        self._wiring = wiring
        self._reading = reading
        self._neurons = neurons
        self._is_default = config["connectome"] == WIRING and not config["neurons"]
        self.remarks: list[str] = []

    @cached_property
    def _subject(self) -> "Subject | None":
        """A file that cannot be read is left for its own rule to report."""
        from wormsym._experiments.subject import Subject
        from wormsym.core.parameters import FlowSettings, Parameters
        from wormsym.io.annotations.neurons import read_neuron_table
        from wormsym.io.networks.reading import read_connectome

        try:
            if not self._wiring or Path(self._wiring).stat().st_size > LARGEST_WIRING_BYTES:
                return None
            wiring = read_connectome(self._wiring, self._reading, Notes(quiet=True))
            neurons = read_neuron_table(self._neurons).of(wiring.names)
        except (WormsymError, OSError):
            return None
        return Subject(wiring, neurons, FlowSettings.tau, Parameters())

    def _suits(self, entry: Mapping[str, Any]) -> bool:
        if self._is_default or entry not in default_config()["experiments"]:
            return True
        from wormsym._experiments.paths import has_path
        from wormsym._experiments.subject import Probe

        subject = self._subject
        labels = [label for key in entry.keys() - {"name"} for label in entry[key]]
        if subject is None or not all(map(subject.roster.find, labels)):
            return False
        probe = Probe.on(subject, entry["stimulate"], entry["read"])
        return has_path(subject.edges, probe)

    @cached_property
    def experiments(self) -> list[str]:
        """The names of the experiments to run."""
        entries = self._config["experiments"]
        names = [entry["name"] for entry in entries if self._suits(entry)]
        if unsuited := [entry["name"] for entry in entries if entry["name"] not in names]:
            cause = "their neurons or paths are not in this wiring" if self._subject else UNREAD
            self.remarks.append(
                f"Left out the default experiments {listing(unsuited)}: {cause}. "
                "List your own under `experiments`; under other names they always run."
            )
        elif not entries:
            self.remarks.append("No experiment was run, since `experiments` lists none.")
        return names

    def atlas(self) -> list[str]:
        """Return the atlas's file as the config names it, or none."""
        file = self._config["track_record"]["atlas"]
        return [file] if file and self._is_worm else []

    @cached_property
    def _is_worm(self) -> bool:
        if self._is_default:
            return True
        if self._subject is None:
            self.remarks.append(
                f"Left out the scores on the atlas: {UNREAD}. `wormsym score --network FILE` gives them."
            )
            return False
        return sum(map(is_worm_neuron, self._subject.names)) >= FEWEST_WORM_NEURONS
