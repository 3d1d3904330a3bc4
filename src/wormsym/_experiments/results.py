"""What the experiments give. Each has a table, its findings in words, and a drawing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from wormsym._experiments.paths import ARROW
from wormsym.core.partition import Partition

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class _Tabled:
    table: pd.DataFrame
    """The table that the command prints."""
    findings: tuple[str, ...]
    """The sentences that the command says."""

    def to_frame(self) -> pd.DataFrame:
        """Return a copy of the table."""
        return self.table.copy()

    def __repr__(self) -> str:
        return "\n".join(self.findings)


@dataclass(frozen=True, eq=False, repr=False)
class Responses(_Tabled):
    """Each neuron's response to a stimulus, intact and after a lesion."""

    model: str
    """`flow` or `dynamics`."""
    stimulated: tuple[str, ...]
    """The neurons that were stimulated."""
    read: tuple[str, ...]
    """The neurons that were read, if any were named."""
    lesion: str
    """What was taken away, in words; empty if nothing was."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the largest responses among the neurons that were read, or else among all."""
        from wormsym.figures._experiments import draw_responses
        from wormsym.figures.single import _drawn

        return _drawn(draw_responses, ax, self)


@dataclass(frozen=True, eq=False)
class Route:
    """The classes or neurons that a signal passes in turn, and their share of all that arrives."""

    stops: tuple[str, ...]
    share: float


@dataclass(frozen=True, eq=False, repr=False)
class Removals(_Tabled):
    """Sets of removed neurons, in the order of what they take away."""

    model: str
    """`flow` or `dynamics`, or `communities` for a scan at a Markov time."""
    question: str
    """What was scanned, in words."""
    intact: float = float("nan")
    """The response of which each loss is a share: the arrivals of the flow, or the mean in mV/pA."""
    cut: tuple[str, ...] = ()
    """A smallest set of neurons that cuts every path but the direct connections."""
    direct: int = 0
    """The number of connections from a stimulated neuron straight to one that is read."""
    routes: tuple[Route, ...] = ()
    """The main routes of the flow. Each has its `stops` and its `share` of the arrivals."""

    def plot(self, ax: "Axes | None" = None, routes: bool = False) -> "Axes":
        """Draw the top removals, or with `routes` the main routes of the flow."""
        from wormsym.figures._experiments import draw_removals, draw_route_map
        from wormsym.figures.single import _drawn

        return _drawn(draw_route_map if routes else draw_removals, ax, self)


@dataclass(frozen=True, eq=False, repr=False)
class TrackRecord(_Tabled):
    """How well each model and wiring tells which neurons really responded."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each AUC with its interval."""
        from wormsym.figures._experiments import draw_scores
        from wormsym.figures.single import _drawn

        return _drawn(draw_scores, ax, self.table)


@dataclass(frozen=True, eq=False, repr=False)
class FiberSweep(_Tabled):
    """The stability of a network's equilibrium and the synchrony of its fibers, value by value. All is simulated."""

    by_fiber: pd.DataFrame
    """A row for each value and each fiber of several neurons: whether it `breaks`, and its `synchrony`."""
    fibers: Partition
    """The fibers, or the groups that stood for them."""
    driven: tuple[str, ...]
    """The neurons that were driven."""
    inhibitory: tuple[str, ...]
    """The neurons whose synapses inhibit."""
    synapse: str
    """`type-I` or `type-II`."""
    threshold: float
    """The first value at which the equilibrium is unstable; NaN if there is none, or if it is so from the start."""
    direction: str
    """`along` the fibers, `across` them or `both`; `unknown` if they are not balanced; or `none`."""
    onset: str
    """`steady`, `oscillating` or `none`."""
    frequency_hz: float
    """The frequency of the mode that grows at the threshold."""
    breaks: tuple[str, ...]
    """The neurons whose fibers break at the threshold; empty if the fibers stay together."""

    @property
    def threshold_pa(self) -> float:
        """The threshold of a sweep of the drive; NaN if there is none, or if something else was swept."""
        return self.threshold if "drive_pa" in self.table else float("nan")

    def plot(self) -> "Figure":
        """Draw the network with the fibers that break, the growth rates, and each fiber's synchrony."""
        from wormsym.figures._sweeps import sweep_figure
        from wormsym.figures.single import _in_our_look

        return _in_our_look(sweep_figure)(self)


def _by_model(results: Sequence[Responses | Removals]) -> pd.DataFrame:
    tables = {result.model: result.table for result in results}
    return pd.concat(tables, names=["model"]).reset_index("model").reset_index(drop=True)


@dataclass(frozen=True, eq=False, repr=False)
class Experiment:
    """An experiment of the workflow, under each of its models."""

    name: str
    """Its name in the config."""
    responses: tuple[Responses, ...]
    """The responses under each model."""
    removals: tuple[Removals, ...]
    """The scan under each model."""
    needed: pd.DataFrame | None
    """Each model's rank for the neurons that real ablations found to be needed, if any were named."""
    findings: pd.DataFrame
    """Each model's findings in words."""

    @property
    def title(self) -> str:
        """The heading of its figure."""
        return f"Virtual experiment {self.name}"

    def __repr__(self) -> str:
        return "\n".join([self.title, *(self.findings.model + ": " + self.findings.statement)])

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables by the names of their files, each with the column `model` first."""
        routes = [
            (scan.model, ARROW.join(route.stops), route.share)
            for scan in self.removals
            for route in scan.routes
        ]
        return {
            "responses": _by_model(self.responses),
            "ablations": _by_model(self.removals),
            "routes": pd.DataFrame(routes, columns=["model", "route", "share"]),
            "findings": self.findings,
        }

    def plot(self) -> "Figure":
        """Draw the routes, the top removals and the responses."""
        from wormsym.figures._experiments import experiment_figure

        return experiment_figure(self.title, self.removals, self.responses)
