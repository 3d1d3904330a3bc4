"""What the Snakefile knows before any job starts: settings, cohorts and available data."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from wormsym._support.errors import InputError, listing, suggestion
from wormsym.core.circuit import is_recorded
from wormsym.core.parameters import _DEFAULT_SWEEP_NEURONS, WIRING, Grid
from wormsym.io.annotations.records import SIMULATED_COHORT, RecordingEntry, read_recording_table
from wormsym.io.containers.links import linked_files
from wormsym.io.containers.source import existing
from wormsym.io.files import PIPELINE
from wormsym.io.names import BUNDLED_CONNECTOMES, BUNDLED_RELATIONS, _check_wiring_name
from wormsym.io.options import ReadOptions
from wormsym.settings import further_relations, relation_files, wiring_names
from wormsym.settings._resolution import DEFAULT, Resolution, changed, leaves
from wormsym.settings._validation import cohort_sections, default_config, resolve
from wormsym.workflow import receipts
from wormsym.workflow._suitable import PlannedWiring, Suitable
from wormsym.workflow.downloads import (
    _THIRD_PARTY,
    RemoteFile,
    _remote_file,
    _remote_files,
    obstacle,
)

THIRD_PARTY = _THIRD_PARTY
FETCHED = "results/data/third-party/"
DEFAULT_TABLE = "config/recordings.tsv"
# What a run does without, if the files of that name cannot be had.
OPTIONAL = {
    "states": "the figure of motor states",
    "described": "the networks that the fibration paper's text describes",
    "positions": "WormAtlas's soma positions (the wave uses the neuron table's)",
    "atlas": "the models' scores on the atlas of Randi et al. 2023",
}


_linked_files = cache(linked_files)


def bundled(name: str) -> str:
    """Return the path of a file that ships with wormsym, relative if we run in its folder."""
    return name if Path.cwd().resolve() == PIPELINE else str(PIPELINE / name)


def _shipped_entries() -> list[RecordingEntry]:
    return read_recording_table(PIPELINE / DEFAULT_TABLE, ReadOptions())


def _label_file(entry: RecordingEntry) -> str | None:
    names = entry.options.names or ""
    return names if names.startswith(THIRD_PARTY) or entry.options.names_file() else None


def linked(paths: Iterable[str]) -> list[str]:
    """Return the files that a user's HDF5 files link to, so that a change in one is seen."""
    users = [Path(path) for path in paths if not path.startswith(FETCHED)]
    return sorted({str(target) for path in users for target in _linked_files(path)})


class Study:
    """`overrides` are the part of the config that came from the command line.

    `is_made` tells whether a rule makes a file, which then need not exist yet. A cluster's job sets
    `downloads` to false, since the run that submitted it has asked the servers already.
    """

    def __init__(
        self,
        config: Mapping[str, Any],
        dry_run: bool = False,
        overrides: Mapping[str, Any] | None = None,
        is_made: Callable[[str], bool] = lambda path: False,
        downloads: bool = True,
    ) -> None:
        self._is_made = is_made
        self._downloads = downloads
        self.config = resolve(config)
        self.dry_run = dry_run
        self.remote = _remote_files(self.config["third_party"])
        self.neurons = self.path(self.config["neurons"] or bundled("resources/neurons.tsv"))
        self.connectome = self.wiring(self.config["connectome"])
        wiring = self._planned(self.config["connectome"])
        flow_network = self.config["flow"]["network"]
        flow_wiring = self._planned(flow_network) if flow_network else wiring
        self._suitable = Suitable(self.config, wiring, flow_wiring)
        if self._suitable.has_no_worm and not self.config["neurons"]:
            # A node that happens to be called M1 must not get the type and the place of the worm's M1.
            self.neurons = bundled("resources/no-neurons.tsv")
        self._written = config
        config = self._suitable.with_circuit(config)
        table = self.config["recordings"]
        if table == DEFAULT_TABLE and not Path(table).exists():
            table = bundled(table)
        options = ReadOptions(**self.config["reading"])
        readings = {
            name: replace(options, **cohort_config.get("reading", {}))
            for name, cohort_config in self.config["cohorts"].items()
        }
        entries = read_recording_table(table, options, readings) if table else []
        self.entries = self._suited_entries(entries)
        named = [*dict.fromkeys(entry.cohort for entry in self.entries), SIMULATED_COHORT]
        own_data = {e.cohort for e in self.entries if not e.file.startswith(THIRD_PARTY)}
        self.own_cohorts = sorted(own_data)
        self._resolution = Resolution(config, overrides, named, own_data)
        self.config = self._suited_settings(None)
        self._settings = {name: self._suited_settings(name) for name in named}
        planted = self.config["planted"]["enabled"] and not is_recorded(
            self.settings(SIMULATED_COHORT)["circuit"]["neurons"]
        )
        self.cohorts = named if planted else named[:-1]
        self.companions = self._add_companions(config) if own_data else []
        self._obstacles: dict[str, str | None] = {}
        self.widths = self.los_widths("")
        for cohort in self.cohorts:
            # Each of these raises if the user has made a mistake.
            self.files(cohort)
            self.other_files(cohort)
            self.los_widths(cohort)
            self.relations(cohort)
            self.further_wirings(cohort)
        self._check_compared()

    def _planned(self, name: str) -> PlannedWiring:
        file = self.wiring(name)
        return PlannedWiring(
            file=None if self._is_made(file) else file,
            reading=ReadOptions(**self.network_reading(file)),
            neurons=None if self._is_made(self.neurons) else self.neurons,
            is_default=name == WIRING and not self.config["neurons"],
        )

    def _suited_entries(self, entries: list[RecordingEntry]) -> list[RecordingEntry]:
        """Leave out the published cohorts that the wiring lacks. One with any other file is the user's."""
        if self._suitable.wiring.is_default:
            return entries
        shipped = {(entry.cohort, entry.file) for entry in _shipped_entries()}
        users = {entry.cohort for entry in entries if (entry.cohort, entry.file) not in shipped}
        return [
            entry
            for entry in entries
            if entry.cohort in users or self._suitable.takes_published(entry.cohort)
        ]

    def _suited_settings(self, cohort: str | None) -> dict[str, Any]:
        return self._suitable.suited(self._resolution.values(cohort), self._has_own_second(cohort))

    def _has_own_second(self, cohort: str | None) -> bool:
        """Tell whether the user wrote the second wiring. The resolved settings always have one."""
        written = leaves(self._written)
        prefixes = ("", "whole_brain.", f"cohorts.{cohort}.")
        named = [written.get(f"{prefix}robustness.check_connectome") for prefix in prefixes]
        return self._resolution.values(cohort)["robustness"]["check_connectome"] in named

    def _second_needs_worm(self, cohort: str | None) -> bool:
        """Tell whether the second wiring is a default that only a job can judge."""
        return self._suitable.wiring.is_unknown and not self._has_own_second(cohort)

    def _second_wiring(self, cohort: str) -> list[str]:
        """Return the file of the second wiring, or none."""
        name = self.settings(cohort)["robustness"]["check_connectome"]
        return [self.wiring(name)] if name else []

    def _add_companions(self, config: Mapping[str, Any]) -> list[str]:
        """Add the published cohorts for comparison. They are read and screened as in the default run."""
        if self.config["connectome"] not in BUNDLED_CONNECTOMES or self.config["neurons"]:
            return []
        taken = {name.casefold() for name in self.cohorts}
        wanted = [
            name for name in self.config["prediction"]["published"] if name.casefold() not in taken
        ]
        shared = Resolution(
            {key: config[key] for key in ("seed", "connectome", "prediction") if key in config}
        )
        shipped = _shipped_entries()
        published = list(dict.fromkeys(entry.cohort for entry in shipped))
        if unknown := [name for name in wanted if name not in published]:
            raise InputError(
                f"config: prediction.published: {unknown[0]} is none of {listing(published, None)}"
            )
        self.entries += [entry for entry in shipped if entry.cohort in wanted]
        self._settings |= {
            name: shared.values(name) | {"stages": ["prediction"]} for name in wanted
        }
        self.cohorts = [*self.cohorts, *wanted]
        return wanted

    def _check_compared(self) -> None:
        known = [*self.cohorts, *default_config()["cohorts"]]
        options = self.config["prediction"]
        for name in (name for pair in options["compare"] for name in pair):
            if name not in known:
                raise InputError(
                    f"config: prediction.compare: {name} is no cohort{suggestion(name, known)}"
                )

    def takes(self, cohort: str, stage: str) -> bool:
        """Tell whether a cohort has a part in a stage. It has in all, unless it lists its own."""
        if cohort in self.companions:
            return stage == "prediction"
        return stage in self._resolution.for_cohort(cohort)[0].get("stages", [stage])

    def relations(self, cohort: str, further: bool = False) -> dict[str, str]:
        """Return the file of each relation that a cohort's prediction reads, by its label."""
        options = self.settings(cohort)["prediction"]
        files = relation_files(options["relations"], options["features"], options["rival"])
        models = options["further"]["relations"] if further else []
        files = further_relations(models, options["further"]["rivals"]) | files
        return {label: self.wiring(file) for label, file in files.items()}

    def further_wirings(self, cohort: str) -> list[str]:
        return list(map(self.wiring, self.settings(cohort)["prediction"]["further"]["wirings"]))

    def settings(self, cohort: str) -> dict[str, Any]:
        return self._settings.get(cohort, self.config)

    def differences(self, cohort: str) -> dict[str, Any]:
        """Return the settings in which a cohort differs from the study."""
        return changed(self.config, self.settings(cohort))

    def los_widths(self, cohort: str) -> list[float] | str:
        widths = self.settings(cohort)["synchrony"]["los_widths"]
        return Grid(**widths).values() if isinstance(widths, Mapping) else widths or []

    def settings_table(self) -> dict[str, list[str]]:
        """Return each cohort's value of each of its settings, and where that comes from."""
        rows = []
        for cohort in (name for name in self.cohorts if name not in self.companions):
            values = leaves(self.settings(cohort))
            sources = self._resolution.sources(cohort)
            # What stands in for a default that does not suit the wiring is that wiring's default.
            replaced = leaves(changed(self._resolution.values(cohort), self.settings(cohort)))
            sources |= dict.fromkeys(replaced, DEFAULT)
            has_own_circuit = "circuit" in self._resolution.for_cohort(cohort)[1]
            if not (has_own_circuit or self._suitable.applies("circuit.neurons")):
                sources["circuit.neurons"] = DEFAULT
            for key, source in sources.items():
                if key.partition(".")[0] in cohort_sections():
                    rows.append((cohort, key, json.dumps(values[key], ensure_ascii=False), source))
        header = ("cohort", "key", "value", "source")
        return {name: [row[k] for row in rows] for k, name in enumerate(header)}

    def uses_own_circuit(self) -> bool:
        """Tell whether the config's top-level circuit is a list that some cohort takes as it is."""
        circuit = self.config["circuit"]
        return not is_recorded(circuit["neurons"]) and any(
            self.settings(cohort)["circuit"] == circuit for cohort in self.cohorts
        )

    def path(self, file: str) -> str:
        """Return where a rule finds a file that the user named."""
        if not file.startswith(THIRD_PARTY):
            path = Path(file).expanduser()
            return str(path if self._is_made(str(path)) else existing(path, None))
        return FETCHED + _remote_file(file, self.remote).name

    def identity(self, path: str) -> str:
        if path.startswith(FETCHED):
            return self.remote[path.removeprefix(FETCHED)].sha256
        return receipts.identity(path) or ""

    def wiring(self, name: str) -> str:
        if name in BUNDLED_CONNECTOMES or (name in BUNDLED_RELATIONS and not Path(name).is_file()):
            return bundled(f"resources/{name}.tsv")
        if not self._is_made(name):
            _check_wiring_name(name)
        return self.path(name)

    def network_reading(self, path: str) -> dict[str, Any]:
        """Return the options for a network file. A bundled one takes only `undirected`."""
        options = self.config["network_reading"]
        if path not in map(self.wiring, BUNDLED_CONNECTOMES):
            return options
        return {"undirected": True} if options["undirected"] else {}

    def network_names(self, path: str) -> list[str]:
        """Return the file of names that a network file is read with, and the files that it links to."""
        file = ReadOptions(**self.network_reading(path)).names_file()
        return [*([self.path(str(file))] if file else []), *linked([path])]

    def wiring_names(self, cohort: str) -> list[str]:
        """Name the study's wiring and, if it is another, the second one."""
        second = self.settings(cohort)["robustness"]["check_connectome"]
        return wiring_names(self.config["connectome"], second)

    def _named(self, cohort: str) -> list[str]:
        """Return a cohort's recordings and files of labels, as the table names them."""
        entries = [entry for entry in self.entries if entry.cohort == cohort]
        files = [entry.file for entry in entries] + [_label_file(entry) for entry in entries]
        return list(dict.fromkeys(file for file in files if file))

    def files(self, cohort: str) -> list[str]:
        return [self.path(file) for file in self._named(cohort)]

    def label_files(self, cohort: str) -> list[str]:
        return [entry["labels"] for entry in self.recordings(cohort) if entry["labels"]]

    def other_files(self, cohort: str) -> list[str]:
        """Return the second wiring and the lists of edges that a cohort's settings name."""
        cohort_settings = self.settings(cohort)
        edges = [
            cohort_settings["repair"][key]
            for key in ("prohibited", "protected")
            if cohort_settings["repair"][key]
        ]
        return [*self._second_wiring(cohort), *map(self.path, edges)]

    def recordings(self, cohort: str) -> list[dict[str, Any]]:
        return [
            {
                "file": self.path(entry.file),
                "labels": (file := _label_file(entry)) and self.path(file),
                "animal": entry.animal,
                "options": asdict(entry.options),
            }
            for entry in self.entries
            if entry.cohort == cohort
        ]

    def is_simulated(self, cohort: str) -> bool:
        return cohort == SIMULATED_COHORT or any(
            entry.simulated for entry in self.entries if entry.cohort == cohort
        )

    def _obstacle(self, file: RemoteFile) -> str | None:
        if self._downloads or file.local_copy():
            return obstacle(file, self.dry_run)
        return "the run that submitted this job could not have it"

    def obtainable(self, files: Iterable[str]) -> bool:
        """Tell whether all third-party files among these can be had, asking once for each."""
        names = [file.removeprefix(THIRD_PARTY) for file in files if file.startswith(THIRD_PARTY)]
        for name in names:
            if name not in self._obstacles:
                self.path(THIRD_PARTY + name)
                self._obstacles[name] = self._obstacle(self.remote[name])
            if self._obstacles[name]:
                return False
        return True

    def available_cohorts(self, stage: str | None = None) -> list[str]:
        """Return the cohorts whose files can be had, of all or of those that take this stage."""
        taking = [name for name in self.cohorts if stage is None or self.takes(name, stage)]
        return [cohort for cohort in taking if self.obtainable(self._named(cohort))]

    def locomotion(self, *keys: str) -> list[dict[str, Any]]:
        """Return these keys of each locomotion network that suits the wiring, so that a rule depends on no others."""
        items = self.config["locomotion"]
        return [{key: item[key] for key in keys if key in item} for item in items]

    @cached_property
    def _sweeps(self) -> list[dict[str, Any]]:
        """The listed sweeps. A study that has nothing else to simulate gets one, if it is sure to be quick."""
        simulation = self.config["simulation"]
        if simulation["sweeps"] or simulation["runs"] or self.config["locomotion"]:
            return list(simulation["sweeps"])
        is_small = self._suitable.wiring.has_at_most(_DEFAULT_SWEEP_NEURONS)
        return [{"name": "all-neurons"}] if is_small else []

    def published(self) -> list[dict[str, Any]]:
        return [
            item for item in self.locomotion("name", "kind", "published") if item.get("published")
        ]

    def locomotion_sources(self) -> list[str]:
        files = [item["published"] for item in self.published()]
        sources = ["repaired"] if self.config["locomotion"] else []
        return [*sources, "published"] if files and self.obtainable(files) else sources

    def described(self) -> list[dict[str, Any]]:
        named = {item["name"] for item in self.published()}
        return [item for item in self.config["symmetry"]["described"] if item["name"] in named]

    def _optional(self, name: str) -> list[str]:
        states = self.config["states"]
        positions = self.config["dynamics"]["positions"]
        theirs = all(file.startswith(THIRD_PARTY) for file in states["files"])
        eligible_cohorts = {
            e.cohort
            for e in self.entries
            if e.cohort not in self.companions
            and not (theirs and not e.file.startswith(THIRD_PARTY))
        }
        own_table = self.config["neurons"] and str(positions).startswith(THIRD_PARTY)
        atlas = self.config["track_record"]["atlas"]
        return {
            "states": states["files"] if states["cohort"] in eligible_cohorts else [],
            "described": [item["file"] for item in self.described()],
            "positions": [positions] if positions and not own_table else [],
            "atlas": [atlas] if atlas else [],
        }[name]

    def optional(self, name: str) -> list[str]:
        """Return the files of one of `OPTIONAL`, or none if the study has no use for them or no way to them."""
        files = self._optional(name)
        return [self.path(file) for file in files] if self.obtainable(files) else []

    def skipped(self) -> list[str]:
        """Say what the run has asked for and could not have, and how to supply it."""
        users = {file: f"cohort {name}" for name in self.cohorts for file in self._named(name)}
        users |= {file: what for name, what in OPTIONAL.items() for file in self._optional(name)}
        optional_files = {file for name in self.companions for file in self._named(name)}
        messages = []
        for name, reason in self._obstacles.items():
            if reason and THIRD_PARTY + name not in optional_files:
                what = users.get(THIRD_PARTY + name, "the published locomotion networks")
                folder = name.split("/")[0]
                others = [
                    key for key in self.remote if key.startswith(f"{folder}/") and key != name
                ]
                also = f" Likewise {', '.join(others)}." if others else ""
                messages.append(
                    f"Skipped {what}: {name} is missing, because {reason}. "
                    f"To supply it, {self.remote[name].advice()}; then run again.{also}"
                )
        return messages + self._suitable.remarks
