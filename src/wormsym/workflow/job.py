"""The frame of every rule's script: its log, its errors and its labelled outputs."""

import logging
import os
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from wormsym._numerics import threads
from wormsym._support._terminal import message_handler
from wormsym._support.errors import WormsymError, _out_of_memory
from wormsym.io import store
from wormsym.io.files import PathLike, write_text
from wormsym.io.tables import format_columns
from wormsym.settings import Settings
from wormsym.workflow import receipts
from wormsym.workflow._aliases import real_name

logger = logging.getLogger("wormsym")
T = TypeVar("T")


class Job:
    """A rule's files and parameters. `origin` says whether its data is real or simulated.

    `settings` has only the keys that the rule declares.
    """

    def __init__(self, snakemake: Any) -> None:
        self.input = snakemake.input
        if list(map(real_name, self.input)) != list(self.input):
            self.input = type(self.input)(toclone=self.input, custom_map=real_name)
        self.output = snakemake.output
        self.params = snakemake.params
        self.wildcards = snakemake.wildcards
        self.origin: str | None = self.params.get("origin")
        self.settings = Settings.only(self.params.get("settings") or {})

    def load(self, name: str, kind: type[T]) -> T:
        """Read the result that is the rule's input of this name."""
        return store.load(self.input[name], kind)

    def save(self, path: PathLike, value: Any) -> None:
        parameters = dict(self.params.items())
        parameters |= parameters.pop("settings", {})
        store.save(
            path, value, parameters=parameters, seed=parameters.get("seed"), origin=self.origin
        )

    def write_table(self, path: PathLike, table: Any) -> None:
        write_text(path, format_columns(table, self.origin))


@contextmanager
def current_job() -> Iterator[Job]:
    """Log to the rule's log and the terminal, and show an expected failure as one message."""
    snakemake = sys.modules["__main__"].snakemake
    label = " ".join([snakemake.rule, *snakemake.wildcards]).replace("%", "%%")
    terminal = message_handler(f"[{label}] %(message)s")
    terminal.setLevel(logging.INFO)
    log = logging.FileHandler(snakemake.log[0], "w", encoding="utf-8")
    log.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logging.basicConfig(handlers=[terminal, log])
    logging.captureWarnings(True)
    logging.raiseExceptions = False
    # The notes that the terminal gets summed up, or not at all, are in the log one by one.
    logger.setLevel(logging.DEBUG)
    try:
        inputs = receipts.identities(snakemake.input)
        # The last digits of linear algebra depend on its threads. A library loaded later reads these.
        os.environ.update(threads.ONE_THREAD)
        with threads.using(snakemake.threads), threadpool_limits(1):
            yield Job(snakemake)
        receipts.issue(snakemake.params[receipts.STAMP], inputs, snakemake.output)
        terminal.setLevel(logging.WARNING)
        usage = resource.getrusage(resource.RUSAGE_SELF)
        peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        logger.info(
            "done: %.1f s of processor time, %.0f MB at most",
            usage.ru_utime + usage.ru_stime,
            peak_mb,
        )
    except (WormsymError, OSError) as error:
        logger.error("error: %s", error)
        sys.exit(1)
    except MemoryError as error:
        logger.error("error: %s", _out_of_memory(error))
        sys.exit(1)
    except Exception:
        logger.exception("a fault in wormsym; please report it with this log")
        sys.exit(1)
