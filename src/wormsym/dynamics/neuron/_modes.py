"""Which way an equilibrium turns unstable: along the fibers or across them (Pecora et al. 2014).

The Jacobian maps the states that are equal within each fiber to such states. Its eigenvalues there
are those of the base, along the fibers. The others are those of the differences between each neuron
and the first of its fiber, across the fibers.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from wormsym._support.arrays import Array
from wormsym.core.partition import Partition
from wormsym.dynamics.neuron.model import Model

# Growth rates and angular frequencies that differ by less than this, in 1/s, count as equal.
RESOLUTION_PER_S = 1e-3
# A smaller share of a mode is rounding.
LEAST_SHARE = 1e-8
# The slopes are taken over this drive, which is large so that they lose no digits.
PROBE_PA = 1000.0


class Pencil:
    """The matrix `constant + drive * slope`. Its eigenvalues are those of its strong components."""

    def __init__(self, constant: Array, slope: Array) -> None:
        self._constant = constant
        self._slope = slope
        links = sparse.csr_array((constant != 0) | (slope != 0))
        component = connected_components(links, connection="strong")[1]
        sizes = np.bincount(component)
        self._alone = np.flatnonzero(sizes[component] == 1)
        members = (np.flatnonzero(component == label) for label in np.flatnonzero(sizes > 1))
        self._blocks = [np.ix_(block, block) for block in members]

    def at(self, drive_pa: float) -> Array:
        return self._constant + drive_pa * self._slope

    def leading(self, drives_pa: Array) -> Array:
        """Return each drive's eigenvalue with the largest real part, or NaN if the matrix is empty.

        NumPy lets other threads run only during a large call, so all drives go into one.
        """
        if not len(self._constant):
            return np.full(len(drives_pa), complex(np.nan))
        drives = drives_pa[:, None]
        parts = [
            self._constant.diagonal()[self._alone] + drives * self._slope.diagonal()[self._alone]
        ]
        for block in self._blocks:
            parts.append(
                np.linalg.eigvals(self._constant[block] + drives[:, None] * self._slope[block])
            )
        values = np.hstack(parts)
        return values[np.arange(len(values)), values.real.argmax(axis=1)]


class Growth(NamedTuple):
    """The largest real parts in 1/s. The first two are NaN where they have no meaning."""

    along: float
    across: float
    overall: float


@dataclass(frozen=True)
class Instability:
    """`direction` is `along`, `across`, `both` or `unknown`, and `onset` is `steady` or `oscillating`.

    The default stands for a stable equilibrium. `breaks` has the neurons of the fibers that part.
    """

    direction: str = "none"
    onset: str = "none"
    frequency_hz: float = np.nan
    breaks: tuple[str, ...] = ()


class Linearisation:
    """A model at its equilibrium, under any constant drive into the chosen neurons.

    Every Φ is 1/2 there, so the voltages and the Jacobian are both linear in the drive. The `fibers`
    must be balanced and respect the drive and the signs. Without them, no direction is known.
    """

    def __init__(self, model: Model, driven: Array, fibers: Partition | None) -> None:
        self.model = model
        self._has_fibers = fibers is not None
        size = len(model.names)
        self._labels = fibers.restrict(model.names).labels if fibers else np.arange(size)
        self._rest_mv = model.threshold_mv()
        probed_mv = model.threshold_mv(PROBE_PA * driven)
        self._mv_per_pa = (probed_mv - self._rest_mv) / PROBE_PA
        at_rest = model.jacobian(model.state(self._rest_mv), self._rest_mv)
        slope = (model.jacobian(model.state(probed_mv), probed_mv) - at_rest) / PROBE_PA
        labels = self._labels
        if model.has_synaptic_state:
            labels = np.concatenate([labels, labels + labels.max() + 1])
        variables = np.arange(len(labels))
        firsts = np.unique(labels, return_index=True)[1]
        self._others = np.setdiff1d(variables, firsts)
        members = sparse.csr_array((np.ones(len(labels)), (variables, labels)))

        def along(matrix: Array) -> Array:
            return matrix[firsts] @ members

        def across(matrix: Array) -> Array:
            columns = matrix[:, self._others]
            return columns[self._others] - columns[firsts[labels[self._others]]]

        self._along = Pencil(along(at_rest), along(slope))
        self._across = Pencil(across(at_rest), across(slope))

    def equilibrium_mv(self, drive_pa: float) -> Array:
        return self._rest_mv + drive_pa * self._mv_per_pa

    def growths(self, drives_pa: Array) -> list[Growth]:
        along = self._along.leading(drives_pa).real
        across = self._across.leading(drives_pa).real
        overall = np.fmax(along, across)
        if not self._has_fibers:
            along[:] = np.nan
        return list(map(Growth, along.tolist(), across.tolist(), overall.tolist()))

    def instability(self, drive_pa: float) -> Instability:
        """Describe the modes that do not decay at this drive, which is at or beyond a threshold."""
        pencils = {"along": self._along, "across": self._across}
        leading = {
            way: pencil.leading(np.array([drive_pa])).item() for way, pencil in pencils.items()
        }
        fastest = max(
            (value for value in leading.values() if not np.isnan(value)),
            key=lambda value: value.real,
        )
        least_per_s = min(fastest.real, 0) - RESOLUTION_PER_S
        ways = [way for way, value in leading.items() if value.real > least_per_s]
        direction = "both" if len(ways) > 1 else ways[0]
        oscillates = abs(fastest.imag) > RESOLUTION_PER_S
        return Instability(
            direction if self._has_fibers else "unknown",
            "oscillating" if oscillates else "steady",
            abs(fastest.imag) / (2 * np.pi) if oscillates else 0.0,
            self._parting(drive_pa, least_per_s) if "across" in ways else (),
        )

    def _parting(self, drive_pa: float, least_per_s: float) -> tuple[str, ...]:
        """Return the neurons of the fibers whose voltages differ in any mode that grows this fast.

        Equal eigenvalues are common here and may lack eigenvectors, so Schur vectors stand for them.
        A chain can amplify a mode until its source looks like rounding, so what lies upstream is asked again.
        """
        matrix = self._across.at(drive_pa)
        influence = sparse.csr_array(matrix.T != 0)
        is_parting = np.zeros(len(matrix), bool)
        upstream = np.arange(len(matrix))
        while len(upstream):
            block = matrix[np.ix_(upstream, upstream)]
            _, vectors, count = linalg.schur(block, sort=lambda real, _: real > least_per_s)
            if not count:
                break
            shares = np.linalg.norm(vectors[:, :count], axis=1)
            is_parting[upstream[shares > LEAST_SHARE * shares.max()]] = True
            steps = dijkstra(influence, indices=np.flatnonzero(is_parting), min_only=True)
            upstream = np.flatnonzero(np.isinf(steps))
        # A synapse's variable comes as many places after its neuron's voltage as there are neurons.
        parting = self._others[is_parting] % len(self._labels)
        is_broken = np.isin(self._labels, self._labels[parting])
        return tuple(self.model.names[k] for k in np.flatnonzero(is_broken))
