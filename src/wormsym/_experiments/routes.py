"""The routes by which most of the flow arrives."""

import heapq
from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from wormsym._experiments.flow import FlowScan
from wormsym._experiments.results import Route
from wormsym._experiments.subject import Probe
from wormsym._support.arrays import Array

MOST_ROUTES = 12
LEAST_SHARE = 0.005


def main_routes(scan: FlowScan, probe: Probe) -> tuple[Route, ...]:
    """Return the sequences of groups that the largest shares of the arrivals have taken.

    Steps within a group do not count. A beginning holds the shares of all its continuations, so to extend
    the largest one each time finds the routes in their exact order.
    """
    groups = scan.groups
    beginnings: list[tuple[float, tuple[int, ...], Array]] = []

    @cache
    def inside(group: int) -> tuple[sparse.csr_array, SuperLU]:
        members = groups.labels == group
        outputs = scan.transfers[members]
        staying = sparse.eye_array(members.sum()) - outputs[:, members]
        return outputs, splu(sparse.csc_array(staying.T))

    def extend(route: tuple[int, ...], signal: Array) -> None:
        shares = groups.totals(signal * scan.chances) / scan.intact
        for group in np.flatnonzero(shares >= LEAST_SHARE).tolist():
            if route[-1:] != (group,):
                entry = (-shares[group], (*route, group), signal[groups.labels == group])
                heapq.heappush(beginnings, entry)

    extend((), probe.stimulated / probe.stimulated.sum())
    ends = set(groups.labels[probe.read].tolist())
    routes: list[Route] = []
    while beginnings and len(routes) < MOST_ROUTES:
        negative_share, route, entering = heapq.heappop(beginnings)
        if route[-1] in ends:
            stops = tuple(groups.titles[group] for group in route)
            routes.append(Route(stops, -negative_share))
        else:
            outputs, staying = inside(route[-1])
            extend(route, staying.solve(entering) @ outputs)
    return tuple(routes)
