"""A cohort's prediction: the verdict, and the tables that it rests on."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from wormsym._support.arrays import Array, known_mean

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """How well anatomy and wiring predict each neuron's synchrony while its class is held out.

    Attributes:
        table: The verdict's one row.
        models: A row for each wiring and model, with its gain.
        neurons: A row for each neuron, with its fit and the partners that carry it.
        unrecorded: The predicted synchrony of the neurons that were not recorded.
        names: The recorded neurons, in the order of the arrays.
        animals: The synchrony of each animal, as `animals[animal, i, j]`.
        by_anatomy: The rival's held-out predictions.
        by_wiring: The held-out predictions of the verdict's model.
        checks: The verdict under other definitions and rivals, and without what it leans on most.
        near_fibers: With the further models, the excess synchrony within near fibers.
    """

    table: pd.DataFrame
    models: pd.DataFrame
    neurons: pd.DataFrame
    unrecorded: pd.DataFrame
    names: tuple[str, ...]
    animals: Array
    by_anatomy: Array
    by_wiring: Array
    checks: pd.DataFrame | None = None
    near_fibers: pd.DataFrame | None = None
    selection: str = ""
    """The numbers of animals and neurons, and the rules that chose them, for a paper's methods."""

    @property
    def answer(self) -> str:
        """`yes`, `no` or `cannot tell`."""
        return str(self.table.answer[0])

    @property
    def verdict(self) -> str:
        """The answer in words, with its numbers and how fragile it is."""
        return str(self.table.statement[0])

    @property
    def observed(self) -> pd.DataFrame:
        """The mean synchrony over the animals."""
        return self._frame(known_mean(self.animals))

    @property
    def predicted(self) -> pd.DataFrame:
        """A neuron's row is its synchrony with the others, as predicted while it was held out."""
        return self._frame(self.by_wiring)

    @property
    def defiant(self) -> pd.DataFrame:
        """The neurons whose activity goes against their wiring, the worst first."""
        return self.neurons[self.neurons.defies_wiring].sort_values("agreement", kind="stable")

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables by the names of their files."""
        tables = {
            "models": self.models,
            "neurons": self.neurons,
            "defiant": self.defiant,
            "unrecorded": self.unrecorded,
            "checks": self.checks,
            "near-fibers": self.near_fibers,
        }
        return {name: table for name, table in tables.items() if table is not None}

    def _frame(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, list(self.names), list(self.names))

    def __repr__(self) -> str:
        return self.verdict

    def to_frame(self) -> pd.DataFrame:
        """Return the verdict's one row."""
        return self.table.copy()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each model's gain over anatomy, with its interval."""
        from wormsym.figures.single import draw_gains

        return draw_gains(
            ax, self.models, f"Does wiring explain synchrony? {self.answer.capitalize()}"
        )
