"""The `wormsym` command. Results go to standard output, messages to standard error."""

import argparse
import logging
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

from wormsym import threads
from wormsym.errors import WormsymError
from wormsym.version import __version__

LEVELS = ["balanced", "distinct", "distinct-20b", "minimal"]
SEED = "of every random step (default 1)"
FILES = {
    "recording": "a file of traces",
    "network": "a file of wiring, or varshney, cook, white, witvliet-7 or witvliet-8",
    "coloring": "a table of neurons and their colors",
    "file": "a recording or a network",
}
EXAMPLES = {
    "analyze": "worm-*.csv --network cook --out study",
    "clusters": "worm-*.csv > clusters.tsv",
    "synchrony": "worm-1.csv --metric los:0.16",
    "repair": "circuit.tsv colors.tsv --permutations 1000",
    "symmetrize": "circuit.tsv --colors 6 --near-best 1",
    "fibers": "varshney",
    "communities": "varshney --time 4",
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


def _reading_options(option: Callable[..., object], file: str) -> None:
    """Add the options for a `network`, a `recording`, or any `file`."""
    if file != "network":
        option("--layout", choices=["columns", "rows"], help="where the neurons are")
        option("--time", dest="time_column", metavar="NAME", help="the time column")
        option("--state", metavar="NAME", help="the state column or variable")
        option("--velocity", metavar="NAME", help="the velocity column or variable")
        option(
            "--ignore",
            nargs="+",
            default=[],
            metavar="NAME",
            help="other columns that are not neurons",
        )
        option("--traces", metavar="NAME", help="the traces' variable, series or column")
        option(
            "--animal", metavar="NAME", help="whose labels to take from a file of several animals"
        )
        option(
            "--min-confidence", type=float, metavar="C", help="drop labels below this (default 2)"
        )
        option(
            "--index-from", type=int, choices=[0, 1], help="the first trace's number in the labels"
        )
        option(
            "--keep-numbered", action="store_true", help="a number means one cell in all animals"
        )
    if file != "recording":
        for end in ("source", "target"):
            option(f"--{end}", metavar="COLUMN", help=f"the {end}s' column, by name or number")
        option("--weight", metavar="COLUMN", help="the weights' column, or none")
        option("--type", metavar="COLUMN", help="the types' column, or chemical or electrical")
        option("--header", type=_yes_or_no, metavar="yes|no", help="whether the first row is one")
        option("--sources-in", choices=["rows", "columns"], help="the direction of a matrix")
        option("--matrix", metavar="NAME", help="the matrix's variable")
        option("--keep-non-neurons", action="store_true", help="keep muscles and other cells")
    option("--names", metavar="NAME", help="the names' variable or column, or a file of names")
    option("--sheet", help="the sheet of a workbook")
    option("--encoding", help="the code page of a text file that is not Unicode")
    option("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")


def _rule_options(option: Callable[..., object]) -> None:
    option(
        "--constraint",
        choices=LEVELS,
        default="minimal",
        help="how far the colors must be fibers (default minimal)",
    )
    option("--remove-cost", type=float, default=1, metavar="A", help="of one edge (default 1)")
    option("--add-cost", type=float, default=1, metavar="B", help="of one edge (default 1)")
    option("--prohibited", metavar="FILE", help="edges that must not be added")
    option("--protected", metavar="FILE", help="edges that must not be removed")
    option(
        "--mode",
        choices=["both", "add-only", "remove-only"],
        default="both",
        help="the edits allowed (default both)",
    )
    option("--allow-no-input", action="store_true", help="let a neuron end without inputs")
    option("--undirected", action="store_true", help="change both directions of an edge at once")
    option(
        "--solver",
        choices=["auto", "cp-sat"],
        default="auto",
        help="auto tries the exact reduction first",
    )
    option(
        "--time-limit",
        type=float,
        default=20,
        metavar="SECONDS",
        help="counted in work, not by the clock (default 20)",
    )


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
            default = None if name == "analyze" else 1
            sub.add_argument(
                "--threads",
                type=_at_least(1),
                default=default,
                metavar="N",
                help=f"changes no result (default {default or 'all'})",
            )
        if files:
            _reading_options(sub.add_argument_group("reading").add_argument, files[0])
        return sub.add_argument

    option = command(
        "analyze",
        "Make a study of these recordings, run it and print its verdict.",
        "recording",
        many=True,
    )
    option("--network", default="varshney", help=f"{FILES['network']} (default varshney)")
    option("--out", required=True, metavar="DIR", help="the study's folder")
    option("--simulated", action="store_true", help="label every result as simulated")
    option("--seed", type=_at_least(0), default=1, help=SEED)

    option = command(
        "clusters", "Print the cuts of the consensus clustering as TSV.", "recording", many=True
    )
    option("--seed", type=_at_least(0), default=1, help=SEED)

    option = command("synchrony", "Print a synchrony matrix as TSV.", "recording")
    option(
        "--metric",
        default="pearson",
        help="los:WIDTH, pearson (default), spearman, kendall, distance or covariance",
    )
    option(
        "--min-overlap",
        type=_at_least(2),
        default=3,
        metavar="FRAMES",
        help="fewest frames that a pair must share (default 3)",
    )

    option = command(
        "repair", "Print the cheapest repair to a coloring as JSON.", "network", "coloring"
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
    option(
        "--fixed",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME",
        help="neurons that keep their color in the shuffles",
    )
    option("--seed", type=_at_least(0), default=1, help=SEED)

    option = command("symmetrize", "Print the nearest network with K fibers as JSON.", "network")
    option(
        "--colors", type=_at_least(1), required=True, metavar="K", help="exactly this many are used"
    )
    _rule_options(option)
    option(
        "--together", metavar="FILE", help="a coloring of some neurons; each group shares a color"
    )
    option("--start", metavar="FILE", help="a coloring from which one run of the search begins")
    option("--effort", type=float, default=1, metavar="E", help="a factor on the moves (default 1)")
    option(
        "--near-best",
        type=float,
        metavar="COST",
        help="count shared colors among colorings that cost at most this much more",
    )
    option("--seed", type=_at_least(0), default=1, help=SEED)

    option = command("fibers", "Print each neuron's fiber and orbit as TSV.", "network")
    option("--undirected", action="store_true", help="let every edge run both ways")
    option("--weighted", action="store_true", help="use the weights, not only the edges")
    option(
        "--separate-sources",
        action="store_true",
        help="give each neuron without inputs its own fiber",
    )

    option = command(
        "communities", "Print the flow communities at a Markov time as TSV.", "network"
    )
    option("--time", type=float, required=True, metavar="T", help="the Markov time")
    option(
        "--tau", type=float, default=0.85, help="one minus the teleportation rate (default 0.85)"
    )
    option("--runs", type=_at_least(1), default=100, help="Louvain runs (default 100)")
    option("--seed", type=_at_least(0), default=1, help=SEED)

    command("inspect", "Say what a file holds and how it would be read.", "file")
    command("init", "Start a study: write a config and a table of recordings.")(
        "folder", metavar="DIR", help="where to write them"
    )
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
    logging.basicConfig(format="%(message)s")
    logging.getLogger("wormsym").setLevel(logging.INFO)
    try:
        # Each command imports only its own libraries.
        with threads.using(getattr(args, "threads", 1) or 1):
            output = import_module(f"wormsym.commands.{args.command}").run(args)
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
