"""What the Snakefile knows before any job starts: settings, cohorts and available data."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from wormsym.circuit import is_recorded
from wormsym.errors import InputError, listing, suggestion
from wormsym.files import PIPELINE
from wormsym.readers.names import BUNDLED_CONNECTOMES
from wormsym.readers.options import ReadOptions
from wormsym.readers.records import SIMULATED_COHORT, RecordingEntry, read_recording_table
from wormsym.readers.source import existing
from wormsym.workflow import receipts
from wormsym.workflow.downloads import RemoteFile, obstacle
from wormsym.workflow.settings import changed, cohort_settings, los_widths, resolve

THIRD_PARTY = "third-party:"
FETCHED = "results/data/third-party/"
DEFAULT_TABLE = "config/recordings.tsv"
# What a run does without, if the files of that name cannot be had.
OPTIONAL = {
    "states": "the figure of motor states",
    "described": "the networks that the fibration paper's text describes",
    "positions": "WormAtlas's soma positions (the wave uses the neuron table's)",
}


def bundled(name: str) -> str:
    """Return the path of a file that ships with wormsym, relative if we run in its folder."""
    return name if Path.cwd().resolve() == PIPELINE else str(PIPELINE / name)


def _label_file(entry: RecordingEntry) -> str | None:
    names = entry.options.names or ""
    return names if names.startswith(THIRD_PARTY) or entry.options.names_file() else None


class Study:
    def __init__(self, config: Mapping[str, Any], dry_run: bool = False) -> None:
        self.config, self.dry_run = resolve(config), dry_run
        self.remote = {
            f"{folder}/{file}": RemoteFile(
                f"{folder}/{file}",
                source.get("urls", {}).get(file, f"{source['url'].rstrip('/')}/{file}"),
                checksum,
                self.config["third_party"]["cache"],
            )
            for folder, source in self.config["third_party"]["sources"].items()
            for file, checksum in source["files"].items()
        }
        table = self.config["recordings"]
        if table == DEFAULT_TABLE and not Path(table).exists():
            table = bundled(table)
        options = ReadOptions(**self.config["reading"])
        readings = {
            name: replace(options, **own.get("reading", {}))
            for name, own in self.config["cohorts"].items()
        }
        self.entries = read_recording_table(table, options, readings) if table else []
        named = [*dict.fromkeys(entry.cohort for entry in self.entries), SIMULATED_COHORT]
        own_data = {e.cohort for e in self.entries if not e.file.startswith(THIRD_PARTY)}
        self._settings = cohort_settings(self.config, named, own_data)
        planted = self.config["planted"]["enabled"] and not is_recorded(
            self.settings(SIMULATED_COHORT)["circuit"]["neurons"]
        )
        self.cohorts = named if planted else named[:-1]
        self.neurons = self.path(self.config["neurons"] or bundled("resources/neurons.tsv"))
        self.connectome = self.wiring(self.config["connectome"])
        self._obstacles: dict[str, str | None] = {}
        self.widths = self.los_widths("")
        for cohort in self.cohorts:
            self.files(cohort), self.other_files(cohort), self.los_widths(cohort)

    def settings(self, cohort: str) -> dict[str, Any]:
        return self._settings.get(cohort, self.config)

    def differences(self, cohort: str) -> dict[str, Any]:
        """Return the settings in which a cohort differs from the study."""
        return changed(self.config, self.settings(cohort))

    def los_widths(self, cohort: str) -> list[float] | str:
        return los_widths(self.settings(cohort))

    def uses_own_circuit(self) -> bool:
        """Tell whether the config's top-level circuit is a list that some cohort takes as it is."""
        circuit = self.config["circuit"]
        return not is_recorded(circuit["neurons"]) and any(
            self.settings(cohort)["circuit"] == circuit for cohort in self.cohorts
        )

    def path(self, file: str) -> str:
        """Return where a rule finds a file that the user named."""
        if not file.startswith(THIRD_PARTY):
            return str(existing(Path(file).expanduser(), None))
        name = file.removeprefix(THIRD_PARTY)
        if name not in self.remote:
            raise InputError(
                f"{name} is not under third_party.sources{suggestion(name, self.remote)}"
            )
        return FETCHED + name

    def identity(self, path: str) -> str:
        if path.startswith(FETCHED):
            return self.remote[path.removeprefix(FETCHED)].sha256
        return receipts.identity(path) or ""

    def wiring(self, name: str) -> str:
        if name in BUNDLED_CONNECTOMES:
            return bundled(f"resources/{name}.tsv")
        if re.fullmatch(r"[\w -]+", name) and not Path(name).exists():
            raise InputError(
                f"{name}: no such file, and none of the wirings {listing(BUNDLED_CONNECTOMES, None)}"
            )
        return self.path(name)

    def network_reading(self, path: str) -> dict[str, Any]:
        """Return the options for a network file. A bundled one needs none."""
        own = path in map(self.wiring, BUNDLED_CONNECTOMES)
        return {} if own else self.config["network_reading"]

    def network_names(self, path: str) -> list[str]:
        """Return the file of names that a network file is read with, if there is one."""
        file = ReadOptions(**self.network_reading(path)).names_file()
        return [self.path(str(file))] if file else []

    def wiring_names(self, cohort: str) -> list[str]:
        """Name the study's wiring and, if it is another, the second one."""
        given = [self.config["connectome"], self.settings(cohort)["robustness"]["check_connectome"]]
        stems = [Path(name).stem for name in given]
        return list(dict.fromkeys(given if stems[0] == stems[1] else stems))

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
        own = self.settings(cohort)
        edges = [own["repair"][key] for key in ("prohibited", "protected") if own["repair"][key]]
        return [self.wiring(own["robustness"]["check_connectome"]), *map(self.path, edges)]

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

    def obtainable(self, files: Iterable[str]) -> bool:
        """Tell whether all third-party files among these can be had, asking once for each."""
        names = [file.removeprefix(THIRD_PARTY) for file in files if file.startswith(THIRD_PARTY)]
        for name in names:
            if name not in self._obstacles:
                self.path(THIRD_PARTY + name)
                self._obstacles[name] = obstacle(self.remote[name], self.dry_run)
            if self._obstacles[name]:
                return False
        return True

    def available_cohorts(self) -> list[str]:
        return [cohort for cohort in self.cohorts if self.obtainable(self._named(cohort))]

    def locomotion(self, *keys: str) -> list[dict[str, Any]]:
        """Return these keys of each locomotion network, so that a rule depends on no others."""
        items = self.config["locomotion"]
        return [{key: item[key] for key in keys if key in item} for item in items]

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
        states, positions = self.config["states"], self.config["dynamics"]["positions"]
        theirs = all(file.startswith(THIRD_PARTY) for file in states["files"])
        own = {
            e.cohort for e in self.entries if not (theirs and not e.file.startswith(THIRD_PARTY))
        }
        own_table = self.config["neurons"] and str(positions).startswith(THIRD_PARTY)
        return {
            "states": states["files"] if states["cohort"] in own else [],
            "described": [item["file"] for item in self.described()],
            "positions": [positions] if positions and not own_table else [],
        }[name]

    def optional(self, name: str) -> list[str]:
        """Return the files of one of `OPTIONAL`, or none if the study has no use for them or no way to them."""
        files = self._optional(name)
        return [self.path(file) for file in files] if self.obtainable(files) else []

    def skipped(self) -> list[str]:
        """Say what the run has asked for and could not have, and how to supply it."""
        users = {file: f"cohort {name}" for name in self.cohorts for file in self._named(name)}
        users |= {file: what for name, what in OPTIONAL.items() for file in self._optional(name)}
        messages = []
        for name, reason in self._obstacles.items():
            if reason:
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
        return messages
