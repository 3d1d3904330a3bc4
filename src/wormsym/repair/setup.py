"""A circuit together with the rules under which both its connectomes are repaired."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from wormsym.core.circuit import Circuit
from wormsym.core.network import Edge
from wormsym.core.parameters import RepairSettings
from wormsym.repair.problem import Rules


@dataclass(frozen=True, eq=False)
class RepairSetup:
    """The listed edges may name neurons or fixed classes; other neurons are passed over.

    measure: with `merged`, removing a collapsed edge costs as much as the edges merged into it.
    """

    circuit: Circuit
    prohibited: tuple[Edge, ...] = ()
    protected: tuple[Edge, ...] = ()
    mode: str = RepairSettings.mode
    require_input: bool = RepairSettings.require_input
    solver: str = RepairSettings.solver
    time_limit_s: float = RepairSettings.time_limit_s
    measure: str = RepairSettings.measure

    def _spread(self, edges: tuple[Edge, ...] | set[Edge], connectome: str) -> set[Edge]:
        names = set(self.circuit.network(connectome).names)
        return {
            (source, target)
            for edge in edges
            for source, target in product(*(self.circuit.nodes(end, connectome) for end in edge))
            if source in names and target in names
        }

    def rules(self, connectome: str, **changes: Any) -> Rules:
        """A merged edge is prohibited if all its parts are, and protected if any is."""
        whole = "uncollapsed" if connectome == "collapsed" else connectome
        parts = self._spread(self.prohibited, whole)
        prohibited = {
            edge
            for edge in self._spread(parts, connectome)
            if all(a == b or (a, b) in parts for a, b in self._spread((edge,), whole))
        }
        rules = Rules(
            prohibited=frozenset(prohibited),
            protected=frozenset(self._spread(self.protected, connectome)),
            mode=self.mode,
            require_input=self.require_input,
            solver=self.solver,
            time_limit_s=self.time_limit_s,
            sources=frozenset(self.circuit.outside(connectome).names),
            merged=self.circuit.merged_edges(connectome if self.measure == "merged" else ""),
        )
        return replace(rules, **changes)
