"""The `wormsym` command. Results go to standard output, messages to standard error."""

import argparse
import gc
import logging
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import Any

from wormsym._numerics import threads
from wormsym._support.errors import WormsymError
from wormsym.core import parameters
from wormsym.core._allowed import Constraint, choices, description
from wormsym.core.parameters import (
    ExperimentSettings,
    FlowSettings,
    Preprocessing,
    RepairSettings,
    SynchronySettings,
    TrackRecordSettings,
)
from wormsym.io.options import TEXT_OPTIONS, ReadOptions
from wormsym.version import __version__

LEVELS = choices(Constraint)
SEED = "the seed of every random step (default %(default)s)"
FILES = {
    "recording": "a file of traces; predict also takes a ready synchrony matrix",
    "network": "a file of wiring, or varshney, cook, pooled, white, witvliet-7 or witvliet-8",
    "coloring": "a table of neurons and their colors",
    "file": "a recording or a network",
}
EXAMPLES = {
    "predict": "worm-*.csv --network varshney > models.tsv",
    "analyze": "worm-*.csv --network cook --out study",
    "clusters": "worm-*.csv > clusters.tsv",
    "synchrony": "worm-1.csv --metric los:0.16",
    "repair": "circuit.tsv colors.tsv --permutations 1000",
    "symmetrize": "circuit.tsv --colors 6 --near-best 1",
    "fibers": "varshney --near 100",
    "communities": "varshney --time 4",
    "stimulate": "varshney ASH --remove AVA --read DA VA > responses.tsv",
    "ablate": "varshney --stimulate ASH --read DA VA --top 10",
    "score": "responses.csv --threshold 0.1",
    "inspect": "worm-1.mat",
    "init": "study",
    "run": "--cores all --config seed=2",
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
    option(
        "--names",
        metavar="NAME",
        action="append",
        dest="names_by_file",
        help="the names' variable or column, or a file of names; repeat it to give one for each recording",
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


def _rule_options(option: Callable[..., object]) -> None:
    _setting_option(option, RepairSettings, "constraint")
    cost = partial(option, type=float, default=1)
    cost("--remove-cost", metavar="A", help="the cost of removing one edge (default 1)")
    cost("--add-cost", metavar="B", help="the cost of adding one edge (default 1)")
    option("--prohibited", metavar="FILE", help="edges that must not be added")
    option("--protected", metavar="FILE", help="edges that must not be removed")
    _setting_option(option, RepairSettings, "mode")
    option("--allow-no-input", action="store_true", help="let a neuron end without inputs")
    option("--undirected", action="store_true", help="change both directions of an edge at once")
    _setting_option(option, RepairSettings, "solver")
    _setting_option(
        option, RepairSettings, "time_limit_s", "--time-limit", type=float, metavar="SECONDS"
    )


def _predict_options(option: Callable[..., object]) -> None:
    option("--network", help=f"{FILES['network']} (default {parameters.WIRING})")
    option(
        "--further",
        action="store_true",
        help="also the slower models, other wirings and the checks",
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
    option("--out", metavar="DIR", help="also write every table into this folder")
    option("--simulated", action="store_true", help="label every table as simulated")
    _config_options(option)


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
    option("--figure", metavar="FILE", help="also draw the result, as .png, .svg or .pdf")
    _config_options(option)


def _model_options(option: Callable[..., object]) -> None:
    _list_option(option, "--read", "NAME", "the neurons or classes whose response counts")
    option(
        "--model",
        choices=ExperimentSettings.models,
        default=ExperimentSettings.models[0],
        help="a walk along the wiring, or Kunert's model near rest (default %(default)s)",
    )
    option("--undirected", action="store_true", help="let every edge run both ways")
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
    _setting_option(option, ExperimentSettings, "size", type=int, metavar="1|2|3")
    _setting_option(option, ExperimentSettings, "each")
    _setting_option(option, ExperimentSettings, "top", type=_at_least(1), metavar="N")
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
    _setting_option(option, TrackRecordSettings, "threshold", type=float, metavar="R")
    option("--simulated", action="store_true", help="label the scores as of simulated data")
    for key in TEXT_OPTIONS:
        _setting_option(option, ReadOptions, key)
    _experiment_options(option)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="wormsym", description="How wiring explains activity.")
    parser.add_argument("--version", action="version", version=f"wormsym {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *files: str, many: bool = False) -> Callable[..., object]:
        example = f"example:\n  wormsym {name} {EXAMPLES[name]}"
        sub = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=example,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        for file in files:
            sub.add_argument(
                file, metavar=file.upper(), nargs="+" if many else None, help=FILES[file]
            )
        if files and name != "inspect":
            default = None if name in ("analyze", "predict", "fibers", "ablate") else 1
            sub.add_argument(
                "--threads",
                type=_at_least(1),
                default=default,
                metavar="N",
                help=f"how many to use, which changes no result (default {default or 'all'})",
            )
        if files:
            _reading_options(sub.add_argument_group("reading").add_argument, files[0])
        return sub.add_argument

    def cohort_command(name: str, summary: str) -> Callable[..., object]:
        return command(name, summary, "recording", many=True)

    option = cohort_command(
        "predict",
        "Print how much each model of the wiring predicts beyond anatomy, and say the verdict.",
    )
    _predict_options(option)

    option = cohort_command(
        "analyze", "Make a study of these recordings, run it and print its verdict."
    )
    option("--network", default=parameters.WIRING, help=f"{FILES['network']} (default %(default)s)")
    option("--out", required=True, metavar="DIR", help="the study's folder")
    option("--simulated", action="store_true", help="label every result as simulated")
    _config_options(option)

    option = cohort_command(
        "clusters",
        "Print the groups of neurons that act together, for each number of groups, as TSV.",
    )
    _config_options(option)

    option = command("synchrony", "Print a synchrony matrix as TSV.", "recording")
    option(
        "--metric",
        default="pearson",
        help="los:WIDTH, pearson (default), spearman, kendall, distance or covariance",
    )
    _setting_option(option, Preprocessing, "derivative", action="store_true")
    _setting_option(option, Preprocessing, "trend_frames", type=_at_least(2), metavar="N")
    option("--absolute", action="store_true", help="drop each animal's signs")
    _setting_option(option, SynchronySettings, "min_overlap", type=_at_least(2), metavar="FRAMES")

    option = command(
        "repair",
        "Print the fewest edits that give each color's neurons the same inputs, as JSON.",
        "network",
        "coloring",
    )
    _rule_options(option)
    option(
        "--permutations", type=_at_least(0), default=0, metavar="N", help="shuffles for a p-value"
    )
    option(
        "--test-constraint",
        choices=LEVELS,
        help="the test's level (default distinct, or balanced for a balanced repair)",
    )
    _list_option(
        option, "--fixed", "NAME", "neurons or classes that keep their color in the shuffles"
    )
    _seed_option(option)

    option = command("symmetrize", "Print the nearest network with K fibers as JSON.", "network")
    option("--colors", type=_at_least(1), required=True, metavar="K", help="the number of fibers")
    _rule_options(option)
    option(
        "--together", metavar="FILE", help="a coloring of some neurons; each group shares a color"
    )
    option("--start", metavar="FILE", help="a coloring from which one run of the search begins")
    option(
        "--effort",
        type=float,
        default=parameters.FULL_EFFORT,
        metavar="E",
        help="a factor on the number of moves that the search tries (default %(default)s)",
    )
    option(
        "--near-best",
        type=float,
        metavar="COST",
        help="count shared colors among colorings that cost at most this much more",
    )
    _seed_option(option)

    option = command(
        "fibers",
        "Print the groups of neurons with the same inputs, or with nearly the same, as TSV.",
        "network",
    )
    _near_options(option)
    option("--undirected", action="store_true", help="let every edge run both ways")
    option("--weighted", action="store_true", help="use the weights, not only the edges")
    option(
        "--separate-sources",
        action="store_true",
        help="give each neuron without inputs its own fiber",
    )

    option = command(
        "communities",
        "Print the groups of neurons within which a signal tends to stay, as TSV.",
        "network",
    )
    option(
        "--time",
        type=float,
        required=True,
        metavar="T",
        help="how long a signal may spread; a longer time gives larger communities",
    )
    _setting_option(option, FlowSettings, "tau", type=float)
    _setting_option(option, FlowSettings, "runs", type=_at_least(1))
    _seed_option(option)

    option = command(
        "stimulate",
        "Print each neuron's response to a stimulus, intact and after a lesion, as TSV.",
        "network",
    )
    _stimulate_options(option)

    option = command(
        "ablate", "Print the removals that take most of a response away, as TSV.", "network"
    )
    _ablate_options(option)

    option = command("score", "Print how well each model tells which neurons really responded.")
    _score_options(option)

    command("inspect", "Say what a file holds and how it would be read.", "file")
    option = command(
        "init", "Start a study: write a Snakefile, a config and a table of recordings."
    )
    option("folder", metavar="DIR", help="where to write them")
    command("run", "Run the workflow in this folder; arguments go to snakemake.")(
        "--verbose",
        action="store_true",
        help="show each job, as snakemake does; `snakemake --help` has the other flags",
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments[:1] == ["run"] and arguments[1:] not in (["-h"], ["--help"]):
        args = argparse.Namespace(command="run", snakemake=arguments[1:])
    else:
        args = _parser().parse_args(arguments)
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    if args.command != "run" and "numpy" not in sys.modules:
        os.environ.update(threads.ONE_THREAD)
        # The imports make many objects and little garbage, so frequent collections only cost time.
        gc.set_threshold(50_000, 20, 20)
    logging.basicConfig(format="%(message)s")
    logging.getLogger("wormsym").setLevel(logging.INFO)
    try:
        # Each command imports only its own libraries.
        with threads.using(getattr(args, "threads", 1) or threads.available()):
            output = import_module(f"wormsym.cli._{args.command}").run(args)
        sys.stdout.buffer.write(output.encode())
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (WormsymError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
