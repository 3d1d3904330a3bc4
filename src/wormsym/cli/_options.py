"""The flags that commands share, and the longer lists of flags."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from wormsym.core import parameters
from wormsym.core._allowed import choices, description
from wormsym.core.parameters import (
    RepairSettings,
    TrackRecordSettings,
    _ExperimentSettings,
)
from wormsym.io.names import BUNDLED_CONNECTOMES
from wormsym.io.options import TEXT_OPTIONS, ReadOptions

SEED = "the seed of every random step (default %(default)s)"
FILES = {
    "recording": "a file of traces; predict also takes a ready synchrony matrix",
    "network": f"a file of wiring, or one of {', '.join(BUNDLED_CONNECTOMES)}",
    "coloring": "a table of neurons and their colors",
    "file": "a recording or a network",
}


def _at_least(least: int) -> Callable[[str], int]:
    def integer(text: str) -> int:
        if int(text) < least:
            raise argparse.ArgumentTypeError(f"must be at least {least}")
        return int(text)

    return integer


def _yes_or_no(text: str) -> bool:
    if text.lower() not in ("yes", "no", "true", "false"):
        raise argparse.ArgumentTypeError("must be yes or no")
    return text.lower() in ("yes", "true")


def _setting_option(
    option: Callable[..., object], section: type, key: str, flag: str = "", **details: Any
) -> None:
    """Add a flag with the choices, the default and the description that a setting is declared with."""
    default = getattr(section, key)
    text = description(section, key).replace("`", "").removesuffix(".")
    shown_default = f" (default {default})" if default else ""
    declared = {"default": default, "help": text[0].lower() + text[1:] + shown_default}
    if words := choices(section.__annotations__[key]):
        declared["choices"] = words
    option(flag or f"--{key.replace('_', '-')}", **declared | details)


def _undirected_option(option: Callable[..., object]) -> None:
    option(
        "--undirected",
        action="store_true",
        help="let every edge of the network run both ways, and so change both ways in a repair",
    )


def _figure_option(option: Callable[..., object]) -> None:
    option("--figure", metavar="FILE", help="also draw the result, as .png, .svg or .pdf")


def _reading_options(option: Callable[..., object], file: str) -> None:
    """Add the options for a `network`, a `recording`, or any `file`."""
    # A flag that is not given leaves the config's value standing.
    reading = partial(_setting_option, option, ReadOptions, default=None)
    if file != "network":
        reading("layout")
        reading("time", dest="time_column", metavar="NAME")
        for key in ("state", "velocity", "traces", "animal"):
            reading(key, metavar="NAME")
        reading("ignore", nargs="+", default=[], metavar="NAME")
        reading("axes", metavar="ORDER")
        reading("split_by", metavar="COLUMN")
        reading("min_confidence", type=float, metavar="C")
        reading("index_from", type=int, choices=[0, 1])
        reading("keep_numbered", action="store_true", default=False)
    if file != "recording":
        for key in ("source", "target", "weight", "type"):
            reading(key, metavar="COLUMN")
        reading("header", type=_yes_or_no, metavar="yes|no")
        reading("sources_in")
        reading("matrix", metavar="NAME")
        reading("graph", metavar="NAME")
        reading("keep_non_neurons", action="store_true", default=False)
        _undirected_option(option)
    option(
        "--names",
        metavar="NAME",
        action="append",
        dest="names_by_file",
        help="the names' variable or column, or a file of names; after several recordings, one for each in their order",
    )
    reading("sheet")
    reading("encoding")
    reading("decimal", metavar="MARK")


def _list_option(option: Callable[..., object], flag: str, metavar: str, help: str) -> None:
    option(flag, nargs="+", action="extend", default=[], metavar=metavar, help=help)


def _seed_option(option: Callable[..., object]) -> None:
    option("--seed", type=_at_least(0), default=parameters.SEED, help=SEED)


def _config_options(option: Callable[..., object]) -> None:
    _seed_option(option)
    _list_option(
        option,
        "--config",
        "KEY=VALUE",
        "any key of a study's config, such as preprocessing.detrend=true",
    )


def _label_options(option: Callable[..., object]) -> None:
    for key in ("neuron_column", "label_column"):
        _setting_option(option, ReadOptions, key, metavar="COLUMN")


def _rule_options(option: Callable[..., object]) -> None:
    _label_options(option)
    _setting_option(option, RepairSettings, "constraint")
    cost = partial(option, type=float, default=1)
    cost("--remove-cost", metavar="A", help="the cost of removing one edge (default 1)")
    cost("--add-cost", metavar="B", help="the cost of adding one edge (default 1)")
    option("--prohibited", metavar="FILE", help="edges that must not be added")
    option("--protected", metavar="FILE", help="edges that must not be removed")
    _setting_option(option, RepairSettings, "mode")
    option("--allow-no-input", action="store_true", help="let a neuron end without inputs")
    _setting_option(option, RepairSettings, "solver")
    _setting_option(
        option, RepairSettings, "time_limit_s", "--time-limit", type=float, metavar="SECONDS"
    )
    _figure_option(option)


def _predict_options(option: Callable[..., object]) -> None:
    option("--network", help=f"{FILES['network']} (default {parameters.WIRING})")
    _undirected_option(option)
    option(
        "--further",
        action="store_true",
        help="also the slower models and other wirings",
    )
    several = partial(_list_option, option)
    several(
        "--relation",
        "NAME",
        "contact, neuropeptides, monoamines or a network's file, to try as a model",
    )
    several("--features", "FILE", "a table of numbers for each neuron, to try as a model")
    several("--rival", "NAME", "a relation, or a file given as features, to add to anatomy instead")
    several("--versus", "RECORDING", "a second cohort; the differences are printed")
    option("--out", metavar="DIR", help="also write every table and the methods into this folder")
    option("--simulated", action="store_true", help="label every table as simulated")
    _config_options(option)


def _exact_options(option: Callable[..., object]) -> None:
    _label_options(option)
    option("--weighted", action="store_true", help="use the weights, not only the edges")
    option(
        "--separate-sources",
        action="store_true",
        help="give each neuron without inputs its own fiber",
    )
    _figure_option(option)


def _near_options(option: Callable[..., object]) -> None:
    option(
        "--near",
        nargs="?",
        const="auto",
        type=lambda text: int(text) if text.removeprefix("-").isdecimal() else text,
        metavar="K",
        help="K groups of nearly equal ties instead; without K, the suggested number, or that of the known labels",
    )
    _setting_option(option, parameters.NearSettings, "by", default=None)
    option("--chemical-only", action="store_true", help="leave gap junctions out of near fibers")
    option(
        "--known",
        metavar="FILE",
        help="the labels of some neurons, from which the rest are labelled",
    )
    option(
        "--checks",
        metavar="DIR",
        help="write the base, the curve over K, each group's support and a figure here",
    )
    option(
        "--second",
        metavar="NETWORK",
        help="for --checks, another wiring in which to look for each group",
    )
    _seed_option(option)


def _experiment_options(option: Callable[..., object]) -> None:
    option("--neurons", metavar="FILE", help="a table of each neuron's class, position and sign")
    _figure_option(option)
    _config_options(option)


def _model_options(option: Callable[..., object]) -> None:
    _list_option(option, "--read", "NAME", "the neurons or classes whose response counts")
    option(
        "--model",
        choices=_ExperimentSettings.models,
        default=_ExperimentSettings.models[0],
        help="a walk along the wiring, or Kunert's model near rest (default %(default)s)",
    )
    _experiment_options(option)


def _stimulate_options(option: Callable[..., object]) -> None:
    option("stimulated", nargs="+", metavar="NAME", help="the neurons or classes to stimulate")
    _list_option(option, "--remove", "NAME", "the neurons or classes to remove")
    option(
        "--cut",
        nargs=2,
        action="append",
        default=[],
        metavar=("SOURCE", "TARGET"),
        help="cut the synapses from one to the other, and their gap junctions; it can be repeated",
    )
    option("--no-gap-junctions", action="store_true", help="remove all gap junctions")
    option("--atlas", action="store_true", help="add what Randi et al. 2023 measured")
    option("--strain", metavar="wt|unc31", help="the atlas's strain (default wt)")
    _model_options(option)


def _ablate_options(option: Callable[..., object]) -> None:
    _list_option(option, "--stimulate", "NAME", "the neurons or classes to stimulate")
    _setting_option(option, _ExperimentSettings, "size", type=int, metavar="1|2|3")
    _setting_option(option, _ExperimentSettings, "each")
    _setting_option(option, _ExperimentSettings, "top", type=_at_least(1), metavar="N")
    option(
        "--check",
        action="store_true",
        help="add the ranks in a second wiring and with redrawn synapse counts, and the test against degree",
    )
    option("--second", metavar="NETWORK", help="that second wiring (default cook); implies --check")
    option(
        "--time",
        type=float,
        metavar="T",
        help="instead of a stimulus, rank by the change of the flow communities at this Markov time",
    )
    _model_options(option)


def _score_options(option: Callable[..., object]) -> None:
    option(
        "table",
        nargs="?",
        metavar="TABLE",
        help="your rows of stimulated, responder and response (default: the atlas of Randi et al. 2023)",
    )
    option("--network", help=f"{FILES['network']} (default {parameters.WIRING})")
    _undirected_option(option)
    _setting_option(option, TrackRecordSettings, "threshold", type=float, metavar="R")
    option("--simulated", action="store_true", help="label the scores as of simulated data")
    for key in TEXT_OPTIONS:
        _setting_option(option, ReadOptions, key)
    _experiment_options(option)
