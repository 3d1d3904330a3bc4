"""The result files of one run. Files that earlier runs left on disk are never read."""

from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

import pandas as pd

from wormsym.io import store

T = TypeVar("T")


class Results:
    def __init__(self, root: Path, files: Iterable[str]) -> None:
        self.root = root
        self.files = [Path(file).relative_to(root).as_posix() for file in files]

    def table(self, name: str) -> pd.DataFrame | None:
        if name not in self.files:
            return None
        return pd.read_csv(self.root / name, sep="\t", keep_default_na=False, na_values=["NaN"])

    def named(self, name: str) -> pd.DataFrame | None:
        """Return a table with every cell as it is written, so that a name such as 007 stays one."""
        if name not in self.files:
            return None
        table = pd.read_csv(self.root / name, sep="\t", dtype=str, keep_default_na=False)
        return table.replace(r"^'(?=[=+\-@])", "", regex=True)

    def load(self, name: str, kind: type[T]) -> T:
        assert name in self.files, name
        return store.load(self.root / name, kind)

    def cohorts(self, stage: str) -> list[str]:
        parts = (name.split("/") for name in self.files)
        return list(
            dict.fromkeys(
                part[1]
                for part in parts
                if part[0] == stage and len(part) == 3 and part[1] != "figures"
            )
        )
