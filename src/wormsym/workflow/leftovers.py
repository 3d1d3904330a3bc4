"""Results on disk that the current study does not make, such as those of a dropped cohort."""

import shlex
from collections.abc import Callable, Collection
from pathlib import Path


def leftovers(root: Path, is_leftover: Callable[[str], bool]) -> list[str]:
    """Return the leftover files under `root`, or their folder where it holds nothing else."""

    def within(path: Path) -> tuple[list[str], bool]:
        if path.is_symlink() or not path.is_dir():
            return ([str(path)], True) if is_leftover(str(path)) else ([], False)
        parts = [within(item) for item in sorted(path.iterdir())]
        entries = [name for names, _ in parts for name in names]
        whole = all(is_whole for _, is_whole in parts)
        return [str(path)] if entries and whole else entries, whole

    folders = sorted(root.iterdir()) if root.is_dir() else []
    return [name for path in folders if path.name != "logs" for name in within(path)[0]]


def advice(paths: Collection[str]) -> list[str]:
    if not paths:
        return []
    return [
        "Not part of this run, so possibly out of date: results of a dropped or skipped cohort or "
        f"stage. To remove them, run this in the study's folder: rm -r -- {shlex.join(paths)}"
    ]
