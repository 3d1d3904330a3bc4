"""Tell a file's format, and unpack a compressed one."""

import bz2
import gzip
import lzma
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from wormsym._support import limits
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.source import existing, parsing
from wormsym.io.files import PathLike

# The endings of each format, and how its content starts. The content is asked first.
FORMATS = {
    "MATLAB": (".mat", rb"MATLAB \d"),
    "NumPy": (".npy .npz", rb"\x93NUMPY"),
    "Parquet": (".parquet .pq", rb"PAR1[\x00-\x1f]"),
    "Feather": (".feather .arrow", rb"ARROW1\0|FEA1[\x00-\x1f]"),
    "Matrix Market": (".mtx", rb"(?i)%%MatrixMarket"),
    "Pajek": (".paj", rb"(?i)(%.*\s+)*\*(network|vertices)\s"),
    "GML": (".gml", rb"(?i)((#|creator|version).*\s+)*graph\s*\["),
    "GraphML": (".graphml .xml", rb"(?s)(<\?xml.*)?<graphml"),
    "JSON": (".json", rb'\[\s*\{\s*"|\{\s*"'),
    "NWB": (".nwb", None),
    "HDF5": (".h5 .hdf5 .hdf .jld2", None),
    "spreadsheet": (".xls .xlsx .xlsm .xlsb .ods", None),
}
TEXT = "text"
FOREIGN = {
    rb"\x80[\x02-\x05]": "a Python pickle, which is not safe to open",
    rb"\x89PNG|II\*\0|MM\0\*|\xff\xd8\xff": "an image",
    rb"<stata_dta>": "a Stata file",
    rb"#.*\n# GMT .*\n#": "an adjacency list of networkx, which cannot be told from a list of edges",
    rb">>(graph|sparse)6<<": "graph6, which has no names",
    rb"%PDF": "a PDF document",
    rb"SQLite format": "an SQLite database",
    rb"RD[XAB]\d\n|X\n\0": "an R data file",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar": "an archive other than zip, gzip, bzip2 or xz",
    rb"(?s)(<\?xml.*)?<gexf": "GEXF",
    rb"(?i)<!doctype html|<html|<table": "a web page",
    rb"version https://git-lfs": "a Git LFS pointer to a file that was not downloaded",
}
PACKED = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ": "lzma"}
_HIDDEN = re.compile(r"(^|/)(__MACOSX|\.)|/$")
_ABOUT = re.compile("readme|licen[cs]e", re.IGNORECASE)


def _start(path: Path) -> bytes:
    with open(path, "rb") as file:
        return file.read(2048)


def format_of(path: Path) -> str:
    """Return a key of `FORMATS`, or `TEXT`. A format that we know we cannot read is an error."""
    start = _start(path)
    suffix = path.suffix.lower()
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        start = start.decode("utf-16", errors="ignore").encode()
    start = start.removeprefix(b"\xef\xbb\xbf").lstrip()
    for pattern, what in FOREIGN.items():
        if re.match(pattern, start):
            holds = " (it holds binary data)" * (b"\0" in start)
            advice = f"wormsym reads text tables and {listing(FORMATS, None)}"
            raise InputError(f"{path}: {what}{holds}; {advice}")
    by_content = (name for name, (_, mark) in FORMATS.items() if mark and re.match(mark, start))
    by_ending = (name for name, (endings, _) in FORMATS.items() if suffix in endings.split())
    recognised = next(by_content, None) or next(by_ending, TEXT)
    if recognised == TEXT and start.startswith(b"\x89HDF"):
        return "HDF5"
    # Some programs give a text table the ending of a workbook.
    return TEXT if suffix == ".xls" and b"\0" not in start else recognised


def check_archive(path: Path) -> None:
    """Refuse a zip-based file, such as a workbook, that unpacks past the limit."""
    if zipfile.is_zipfile(path):
        with parsing(path, "a zip archive"), zipfile.ZipFile(path) as archive:
            size = sum(item.file_size for item in archive.infolist())
        limits.check(size, limits.UNPACKED_BYTES, f"{path}: bytes when unpacked")


@contextmanager
def _opened(path: Path) -> Iterator[tuple[IO[bytes], str] | None]:
    """Yield the packed stream and its name, or None for a file that is not compressed."""
    start = _start(path)
    if kind := next((name for mark, name in PACKED.items() if re.match(mark, start)), None):
        opener = {"gzip": gzip.open, "bz2": bz2.open, "lzma": lzma.open}[kind]
        with parsing(path, f"a {kind} file"), opener(path, "rb") as stream:  # type: ignore[operator]
            yield stream, path.stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path.name
    elif path.suffix.lower() == ".zip":
        with parsing(path, "a zip archive"), zipfile.ZipFile(path) as archive:
            members = [item for item in archive.infolist() if not _HIDDEN.search(item.filename)]
            tables = [item for item in members if not _ABOUT.match(Path(item.filename).name)]
            if len(tables) != 1:
                names = listing((item.filename for item in members), None)
                cause = f"holds {len(members)} files ({names})"
                raise InputError(f"{path}: {cause}; unpack the one to read")
            limits.check(tables[0].file_size, limits.UNPACKED_BYTES, f"{path}: bytes when unpacked")
            with archive.open(tables[0]) as stream:
                yield stream, Path(tables[0].filename).name
    else:
        yield None


@contextmanager
def unpacked(path: PathLike, notes: Notes) -> Iterator[Path]:
    """Yield the file, or a temporary copy of what it packs, which messages call by the file's name."""
    path = existing(path, None)
    with ExitStack() as stack:

        def place(name: str) -> Path:
            return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="wormsym-")), name)

        inner = path
        if not path.is_file():
            # A pipe can be read only once.
            inner = place(path.name)
            inner.write_bytes(path.read_bytes())
        with _opened(inner) as packed:
            if packed:
                inner = place(packed[1])
                with open(inner, "wb") as copy:
                    while block := packed[0].read(1 << 22):
                        copy.write(block)
                        limits.check(copy.tell(), limits.UNPACKED_BYTES, f"{path}: unpacked bytes")
        notes.aliases[str(inner)] = str(path)
        try:
            with notes._advising():
                yield existing(inner, None)
        except InputError as error:
            raise InputError(str(error).replace(str(inner), str(path))) from error.__cause__
