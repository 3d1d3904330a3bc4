"""HDF5 files whose data stands in other files, through external links or virtual datasets."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wormsym._support.errors import InputError
from wormsym.io.containers.source import parsing

DEEPEST_CHAIN = 8


@dataclass(frozen=True)
class Link:
    """The place in the user's file that needs the file `target`, and why it cannot be read, if so."""

    place: str
    target: Path
    fault: str = ""


@contextmanager
def _unlocked(path: Path) -> Iterator[Any]:
    """A Python file takes no HDF5 lock, which a viewer or a network file system may refuse."""
    import h5py

    with open(path, "rb") as raw, h5py.File(raw, "r") as file:
        yield file


def _located(name: str, parent: Path) -> Path:
    """Look beside the file that links, as HDF5 does, but never in the working folder."""
    folders = [parent.parent, parent.resolve().parent]
    candidates = [folder / name for folder in folders]
    if Path(name).is_absolute():
        candidates += [folder / Path(name).name for folder in folders]
    return next((path for path in candidates if path.is_file()), candidates[0])


def _follow(place: str, target: Path, inner: str, depth: int) -> Iterator[Link]:
    if not target.is_file():
        yield Link(place, target, f"links to {target}, which is missing")
    elif depth > DEEPEST_CHAIN:
        yield Link(place, target, f"links to {target} in a circle")
    else:
        with parsing(target, "an HDF5 file"), _unlocked(target) as file:
            if inner.strip("/") and file.get(inner, getlink=True) is None:
                yield Link(place, target, f"links to {inner} in {target}, which has no such thing")
                return
            yield Link(place, target)
            yield from _links(file, inner, place, target, depth + 1)


def _links(file: Any, inner: str, place: str, path: Path, depth: int) -> Iterator[Link]:
    """Yield the links at and below `inner` in this file, which the user's file has at `place`."""
    import h5py

    links = {"": file.get(inner, getlink=True) if inner.strip("/") else h5py.HardLink()}
    if isinstance(links[""], h5py.HardLink) and isinstance(file[inner], h5py.Group):
        file[inner].visititems_links(lambda name, link: links.update({name: link}))
    for name, link in links.items():
        below = f"{place}/{name}".strip("/")
        if isinstance(link, h5py.ExternalLink):
            yield from _follow(below, _located(link.filename, path), link.path, depth)
        node = file[f"{inner}/{name}"] if isinstance(link, h5py.HardLink) else None
        if isinstance(node, h5py.Dataset):
            for raw, *_ in node.external or ():
                fault = f"is kept in the raw file {raw}, which wormsym does not open"
                yield Link(below, path, fault)
            parts = node.virtual_sources() if node.is_virtual else []
            sources = dict.fromkeys((part.file_name, part.dset_name) for part in parts)
            for file_name, dataset in sources:
                target = path if file_name == "." else _located(file_name, path)
                yield from _follow(below, target, dataset, depth)


def linked_files(path: Path) -> list[Path]:
    """Return the other files that reading this one may open. A damaged file is left to its reader."""
    if not path.is_file():
        return []
    with open(path, "rb") as raw:
        start = raw.read(520)
    if b"\x89HDF" not in (start[:4], start[512:516]) or start.startswith(b"MATLAB"):
        return []
    try:
        with parsing(path, "an HDF5 file"), _unlocked(path) as file:
            links = list(_links(file, "/", "", path, 0))
    except InputError:
        return []
    return sorted({link.target for link in links if link.target.is_file()} - {path})


def _is_needed(file: Any, link: Link, wanted: Sequence[str]) -> bool:
    """Where nothing is named, any link may be the one that would have been chosen, but for NWB's images."""
    if wanted:
        ends = {name.strip("/").rpartition("/")[2] for name in wanted}
        is_inside = any(f"{link.place}/" in name for name in wanted)
        return is_inside or not ends.isdisjoint(link.place.split("/"))
    holder = file.get(link.place.rpartition("/")[0] or "/")
    kind = str(getattr(holder, "attrs", {}).get("neurodata_type", ""))
    return not any(word in kind for word in ("Image", "Photon"))


def _members(
    group: Any, prefix: str, skipped: set[str], seen: set[Any]
) -> Iterator[tuple[str, Any]]:
    import h5py

    for name in sorted(group):
        place = prefix + name
        if place in skipped or isinstance(group.get(name, getlink=True), h5py.SoftLink):
            continue
        node = group[name]
        if node.id in seen:
            continue
        seen.add(node.id)
        yield place, node
        if isinstance(node, h5py.Group):
            yield from _members(node, f"{place}/", skipped, seen)


@contextmanager
def open_linked(
    path: Path, kind: str, wanted: Sequence[str] = ()
) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Yield an HDF5 file and its groups and datasets by their paths, those behind links included.

    A broken link is an error, unless `wanted` names what will be read and that lies elsewhere.
    """
    with parsing(path, kind), _unlocked(path) as file:
        links = list(_links(file, "/", "", path, 0))
        for link in links:
            if link.fault and _is_needed(file, link, wanted):
                raise InputError(f"{path}: {link.place} {link.fault}")
        if not links:
            yield file, dict(_members(file, "", set(), {file["/"].id}))
            return
    broken = {link.place for link in links if link.fault}
    # Only a file that is opened by its path can find the files beside it.
    with parsing(path, kind), _by_path(path) as file:
        yield file, dict(_members(file, "", broken, {file["/"].id}))


def _by_path(path: Path) -> Any:
    import h5py

    try:
        return h5py.File(path.absolute(), "r", locking=False)
    except OSError:
        # HDF5 wants the same locking as this program used, if it has the file open already.
        return h5py.File(path.absolute(), "r")
