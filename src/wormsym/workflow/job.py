"""The frame of every rule's script: its log, its errors and its labelled outputs."""

import logging
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from wormsym import store, threads
from wormsym.errors import WormsymError
from wormsym.files import PathLike, write_text
from wormsym.tables import format_columns
from wormsym.workflow import receipts

logger = logging.getLogger("wormsym")


class Job:
    """A rule's files and parameters. `origin` says whether its data is real or simulated."""

    def __init__(self, snakemake: Any) -> None:
        self.input, self.output = snakemake.input, snakemake.output
        self.params, self.wildcards = snakemake.params, snakemake.wildcards
        self.origin: str | None = self.params.get("origin")

    def save(self, path: PathLike, value: Any) -> None:
        parameters = dict(self.params.items())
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
    terminal = logging.StreamHandler()
    terminal.setFormatter(logging.Formatter(f"[{label}] %(message)s"))
    log = logging.FileHandler(snakemake.log[0], "w", encoding="utf-8")
    log.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logging.basicConfig(handlers=[terminal, log])
    logging.captureWarnings(True)
    logging.raiseExceptions = False
    logger.setLevel(logging.INFO)
    try:
        inputs = receipts.identities(snakemake.input)
        with threads.using(snakemake.threads):
            yield Job(snakemake)
        receipts.issue(snakemake.params.stamp, inputs, snakemake.output)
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
    except Exception:
        logger.exception("a fault in wormsym; please report it with this log")
        sys.exit(1)
