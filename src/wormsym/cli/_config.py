"""Keys of the config, and the options of each recording, on the command line."""

import re
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from wormsym._support.errors import InputError
from wormsym._support.mappings import laid_over
from wormsym._support.notes import Notes
from wormsym.io.options import TEXT_OPTIONS, ReadOptions


def parse_entry(entry: str) -> tuple[str, Any]:
    """Read `a.b=1` or `a:b=1` as the key `a` with the value `{"b": "1"}`."""
    key, equals, text = entry.partition("=")
    top, *inner = re.split("[.:]", key)
    if not equals or not re.fullmatch(r"[a-zA-Z_][\w-]+", top) or "" in inner:
        raise InputError(
            f"--config takes KEY=VALUE, such as seed=2 or repair.constraint=distinct, not {entry!r}; "
            "put -- before a target"
        )
    try:
        value = yaml.load(text or "null", yaml.BaseLoader)
    except yaml.YAMLError:
        value = text
    for name in reversed(inner):
        value = {name: value}
    return top, value


def written_config(args: Namespace) -> dict[str, Any]:
    """Return the config that `--seed`, `--undirected` and `--config` give."""
    config = {"seed": args.seed}
    if getattr(args, "undirected", False):
        config["network_reading"] = {"undirected": True}
    if getattr(args, "command", "") in ("predict", "score"):
        # These also hold for the tables that go with the data.
        config["reading"] = {
            name: getattr(args, name) for name in TEXT_OPTIONS if getattr(args, name)
        }
    for entry in getattr(args, "config", ()):
        config = laid_over(config, dict([parse_entry(entry)]))
    return config


def recording_files(
    paths: Sequence[str], args: Namespace, base: ReadOptions
) -> list[tuple[Path, ReadOptions]]:
    """Pair each recording with its options."""
    from wormsym.io.recordings.layouts import with_options

    options = ReadOptions.among(vars(args), base)
    notes = Notes()
    if not args.names_of:
        return with_options(paths, options, notes)
    with notes._summed():
        return [
            pair
            for path in paths
            for pair in with_options([path], replace(options, names=args.names_of[path]), notes)
        ]
