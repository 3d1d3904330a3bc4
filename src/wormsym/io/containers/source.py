"""Open a user's file: its size, its kind and its text encoding."""

import codecs
import fnmatch
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from wormsym._support import limits
from wormsym._support.errors import InputError, WormsymError, suggestion
from wormsym._support.notes import Notes
from wormsym.io.files import PathLike

NOT_TEXT = "not a text table, and in no format that wormsym knows (it holds binary data)"
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Each is shown every file that a reader is about to open, and may refuse it.
_watchers: list[Callable[[Path], None]] = []


def existing(path: PathLike, limit: int | None = limits.BINARY_FILE_BYTES) -> Path:
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path}: a folder, not a file")
    if not path.exists():
        siblings = [item.name for item in path.parent.iterdir()] if path.parent.is_dir() else []
        hint = suggestion(path.name, siblings)
        if fnmatch.filter(siblings, path.name):
            hint = " (a pattern is expanded only by a shell, and only without quotes)"
        raise InputError(f"{path}: no such file{hint}")
    for watcher in _watchers:
        watcher(path)
    if limit:
        limits.check(path.stat().st_size, limit, f"{path}: bytes")
    if path.is_file() and not path.stat().st_size:
        raise InputError(f"{path}: the file is empty")
    return path


@contextmanager
def parsing(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a third-party parser raises on a damaged file into one message."""
    try:
        yield
    except (WormsymError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{path}: truncated, damaged or not {kind} ({cause})") from error


def read_text(path: PathLike, encoding: str | None = None, notes: Notes | None = None) -> str:
    """Return a file's text with plain line feeds."""
    path = existing(path, limits.TEXT_FILE_BYTES)
    notes = notes or Notes()
    raw = path.read_bytes()
    marked = next((name for mark, name in BYTE_ORDER_MARKS if raw.startswith(mark)), None)
    head = raw[:400]
    if not (marked or encoding) and head.count(0) > len(head) / 3:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        notes.add(path, "the text", "assumed", f"not UTF-8, so read as {marked}; or set `encoding`")
    try:
        text = raw.decode(marked or encoding or "utf-8")
    except LookupError:
        raise InputError(f"{path}: there is no encoding called {encoding}") from None
    except UnicodeDecodeError as error:
        if b"\0" in head and not (marked or encoding):
            raise InputError(f"{path}: {NOT_TEXT}") from None
        line = raw.count(b"\n", 0, error.start) + 1
        text = raw.decode("cp1252", errors="replace")
        partly_utf8 = not raw.decode("utf-8", errors="ignore").isascii()
        if marked or encoding or partly_utf8 or "\ufffd" in text:
            cause = f"not {marked or encoding or 'UTF-8'} text; set `encoding` to its code page"
            raise InputError(f"{path}, line {line}: {cause}") from None
        word = next(word for word in re.split(r"[\s,;]", text) if not word.isascii())
        reason = (
            f"not UTF-8, so read as Windows-1252, which gives {word[:20]!r}; if that is wrong, save the "
            "file as UTF-8, or set `encoding`, such as cp1251 for Cyrillic"
        )
        notes.add(path, f"line {line}", "assumed", reason)
    if "\0" in text:
        raise InputError(f"{path}: {NOT_TEXT}")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a")
