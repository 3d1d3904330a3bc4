"""Progress in place of Snakemake's block for each job. Warnings and errors always pass."""

import logging
import re

from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

PER_JOB = {
    LogEvent.JOB_INFO,
    LogEvent.JOB_STARTED,
    LogEvent.JOB_FINISHED,
    LogEvent.GROUP_INFO,
    LogEvent.RUN_INFO,
    LogEvent.RESOURCES_INFO,
    LogEvent.SHELLCMD,
}
CHATTER = re.compile(r"Select jobs|Execute \d+ jobs|Using shell|Complete log")


class _Brief(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self.tenths = 0

    def filter(self, record: logging.LogRecord) -> bool:
        event = getattr(record, "event", None)
        if event == LogEvent.PROGRESS:
            before = self.tenths
            self.tenths = 10 * vars(record)["done"] // max(vars(record)["total"], 1)
            return self.tenths > before
        return record.levelno > logging.INFO or not (
            event in PER_JOB or CHATTER.match(str(record.msg))
        )


def install() -> None:
    """Filter the terminal only; Snakemake's own log keeps everything."""
    for handler in logger.handlers:
        if isinstance(handler, logging.StreamHandler) and not isinstance(
            handler, logging.FileHandler
        ):
            handler.addFilter(_Brief())
