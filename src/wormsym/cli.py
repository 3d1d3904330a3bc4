"""The `wormsym` command. Results go to standard output, messages to standard error."""

import argparse
import logging
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

from wormsym.errors import WormsymError
from wormsym.version import __version__


def _at_least(least: int) -> Callable[[str], int]:
    def integer(text: str) -> int:
        if int(text) < least:
            raise argparse.ArgumentTypeError(f"must be at least {least}")
        return int(text)

    return integer


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="wormsym", description="How wiring explains activity.")
    parser.add_argument("--version", action="version", version=f"wormsym {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *files: str) -> Callable[..., object]:
        sub = commands.add_parser(name, help=summary, description=summary)
        for file in files:
            sub.add_argument(file, metavar=file.upper())
        if files:
            reading = sub.add_argument_group("reading").add_argument
            reading("--sheet", help="the sheet of a workbook")
            reading("--encoding", help="the code page of a text file that is not Unicode")
            reading("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
        return sub.add_argument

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
    option("--layout", choices=["columns", "rows"], help="where the neurons are")
    option("--time", dest="time_column", metavar="NAME", help="the time column")
    option("--state", metavar="NAME", help="the state column or variable")
    option(
        "--ignore", nargs="+", default=[], metavar="NAME", help="other columns that are not neurons"
    )
    option("--traces", metavar="NAME", help="the traces' variable in a MATLAB, HDF5 or NWB file")
    option("--names", metavar="NAME", help="the names' variable in such a file")

    option = command(
        "repair", "Print the cheapest repair to a coloring as JSON.", "network", "coloring"
    )
    option(
        "--constraint",
        choices=["balanced", "distinct", "minimal"],
        default="minimal",
        help="default minimal",
    )
    option("--remove-cost", type=float, default=1, metavar="A", help="default 1")
    option("--add-cost", type=float, default=1, metavar="B", help="default 1")
    option("--prohibited", metavar="FILE", help="edges that must not be added")
    option("--protected", metavar="FILE", help="edges that must not be removed")
    option("--mode", choices=["both", "add-only", "remove-only"], default="both")
    option("--allow-no-input", action="store_true", help="let a neuron end without inputs")
    option("--undirected", action="store_true", help="change both directions of an edge at once")
    option("--solver", choices=["auto", "cp-sat"], default="auto")
    option(
        "--time-limit", type=float, default=20, metavar="SECONDS", help="for CP-SAT (default 20)"
    )
    option(
        "--permutations", type=_at_least(0), default=0, metavar="N", help="shuffles for a p-value"
    )
    option(
        "--test-constraint",
        choices=["balanced", "distinct", "minimal"],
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
    option("--seed", type=_at_least(0), default=1)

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
    option("--seed", type=_at_least(0), default=1)

    command("init", "Start a study: write a config and a table of recordings.")(
        "folder", metavar="DIR"
    )
    command("run", "Run the workflow in this folder; arguments go to snakemake.")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments[:1] == ["run"]:
        args = argparse.Namespace(command="run", snakemake=arguments[1:])
    else:
        args = _parser().parse_args(arguments)
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("wormsym").setLevel(logging.INFO)
    try:
        # Each command imports only its own libraries.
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
