"""Compare two results folders: `python tests/compare.py A B`."""

import sys
from pathlib import Path

import h5py
import numpy as np

# These record how a run was made, not what it found.
INCIDENTAL = {"logs", "chunks", "provenance.json", "settings.tsv", "report.html"}


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(
            lambda name, node: found.update(
                {name: np.asarray(node[()])} if isinstance(node, h5py.Dataset) else {}
            )
        )
    return found


def same(first, second):
    if first.suffix != ".h5":
        return first.read_bytes() == second.read_bytes()
    a, b = datasets(first), datasets(second)
    return a.keys() == b.keys() and all(
        np.array_equal(a[k], b[k], equal_nan=a[k].dtype.kind == "f") for k in a
    )


def results(folder):
    paths = (path.relative_to(folder) for path in Path(folder).rglob("[!.]*.*") if path.is_file())
    return {path for path in paths if not INCIDENTAL & set(path.parts)}


def differences(first, second):
    """Return the files of `second` that `first` lacks or has with other content."""
    assert results(second), f"{second} holds no results"
    return sorted(
        str(path)
        for path in results(second)
        if not ((first / path).exists() and same(first / path, second / path))
    )


if __name__ == "__main__":
    one, other = map(Path, sys.argv[1:])
    different = sorted({*differences(one, other), *differences(other, one)})
    print("\n".join(different) or f"All {len(results(one))} result files are identical.")
    sys.exit(bool(different))
