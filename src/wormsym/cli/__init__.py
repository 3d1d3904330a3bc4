"""The `wormsym` command. Results go to standard output, messages to standard error."""

import argparse
import gc
import logging
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

from wormsym._numerics import threads
from wormsym._support._terminal import message_handler, tell
from wormsym._support.errors import WormsymError, _out_of_memory
from wormsym.cli._figure import check_figure
from wormsym.cli._names import names_by_recording, with_flag_repeated
from wormsym.cli._options import FILES as FILES
from wormsym.cli._options import SEED as SEED
from wormsym.cli._options import (
    _ablate_options,
    _at_least,
    _config_options,
    _exact_options,
    _figure_option,
    _list_option,
    _near_options,
    _predict_options,
    _reading_options,
    _rule_options,
    _score_options,
    _seed_option,
    _setting_option,
    _stimulate_options,
    _undirected_option,
)
from wormsym.cli._overwriting import inputs_protected
from wormsym.cli._simulation_options import simulate_options, sweep_options
from wormsym.core import parameters
from wormsym.core._allowed import Constraint, choices
from wormsym.core.parameters import FlowSettings, Preprocessing, RoleSettings, SynchronySettings
from wormsym.version import __version__

LEVELS = choices(Constraint)
EXAMPLES = {
    "predict": "worm-*.csv --network varshney > models.tsv",
    "analyze": "worm-*.csv --network cook --out study",
    "clusters": "worm-*.csv > clusters.tsv",
    "synchrony": "worm-1.csv --metric los:0.16",
    "repair": "circuit.tsv colors.tsv --permutations 1000",
    "symmetrize": "circuit.tsv --colors 6 --near-best 1",
    "fibers": "varshney --near 100",
    "base": "circuit.tsv --weighted --figure base.pdf",
    "simulate": "varshney --drive PLM=2000 --duration 20 > run.tsv",
    "sweep": "circuit.tsv --drive AVAL AVAR --figure sweep.pdf > sweep.tsv",
    "communities": "varshney --time 4",
    "roles": "varshney",
    "stimulate": "varshney ASH --remove AVA --read DA VA > responses.tsv",
    "ablate": "varshney --stimulate ASH --read DA VA --top 10",
    "score": "responses.csv --threshold 0.1",
    "inspect": "worm-1.mat",
    "init": "study",
    "run": "--cores all --config seed=2",
}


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
            default = None if name in ("analyze", "predict", "fibers", "ablate", "sweep") else 1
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
    _undirected_option(option)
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
    _exact_options(option)

    option = command("base", "Print the network with one node for each fiber, as TSV.", "network")
    option(
        "--blocks",
        action="store_true",
        help="print each fiber's building block instead; --figure still draws the base",
    )
    option("--coloring", metavar="FILE", help="a balanced coloring to use in place of the fibers")
    _exact_options(option)

    option = command(
        "simulate", "Print each neuron's voltage in a run of the neuron model, as TSV.", "network"
    )
    simulate_options(option)

    option = command(
        "sweep",
        "Print stability and synchrony against the drive as TSV, and say which fibers break.",
        "network",
    )
    sweep_options(option)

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
    _figure_option(option)

    option = command(
        "roles", "Print the groups of neurons with a like place in the flow, as TSV.", "network"
    )
    _setting_option(option, RoleSettings, "markov_time", "--time", type=float, metavar="T")
    _setting_option(option, RoleSettings, "alpha", type=float)
    _setting_option(option, RoleSettings, "gamma", type=float)
    _setting_option(option, FlowSettings, "runs", type=_at_least(1))
    _seed_option(option)
    _figure_option(option)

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


def _is_of_cohort(args: argparse.Namespace) -> bool:
    return isinstance(getattr(args, "recording", None), list)


def _parsed(arguments: Sequence[str]) -> argparse.Namespace:
    """`--names` may stand before the recordings, so it takes several values only if they would be left over."""
    parser = _parser()
    args, left_over = parser.parse_known_args(arguments)
    names_are_listed = bool(left_over) and _is_of_cohort(args)
    if left_over:
        args = parser.parse_args(with_flag_repeated(arguments) if names_are_listed else arguments)
    args.names_are_listed = names_are_listed
    return args


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments[:1] == ["run"] and arguments[1:] not in (["-h"], ["--help"]):
        args = argparse.Namespace(command="run", snakemake=arguments[1:])
    else:
        args = _parsed(arguments)
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    if args.command != "run" and "numpy" not in sys.modules:
        os.environ.update(threads.ONE_THREAD)
        # The imports make many objects and little garbage, so frequent collections only cost time.
        gc.set_threshold(50_000, 20, 20)
    logging.basicConfig(handlers=[message_handler()])
    logging.getLogger("wormsym").setLevel(logging.INFO)
    try:
        check_figure(args)
        if _is_of_cohort(args):
            args.names_of = names_by_recording(args)
        thread_count = getattr(args, "threads", 1) or threads.available()
        with inputs_protected(args), threads.using(thread_count):
            # Each command imports only its own libraries.
            output = import_module(f"wormsym.cli._{args.command}").run(args)
        sys.stdout.buffer.write(output.encode())
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (WormsymError, OSError) as error:
        tell(f"error: {error}")
        return 1
    except MemoryError as error:
        tell(f"error: {_out_of_memory(error)}")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
