"""Questions about one network or one matrix, which the shell and Python ask outside a study.

Each imports its own libraries, so that a short command starts quickly.
"""

import logging
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

import numpy as np

from wormsym._numerics.compiled import FEW_EDGES, interpreted
from wormsym._support import limits
from wormsym._support.arrays import known_mean, positions, stream
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.core.network import Network
from wormsym.core.parameters import FlowSettings, Preprocessing
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort
from wormsym.core.synchrony import READY, SynchronyMatrix
from wormsym.repair.problem import Repair, Rules

if TYPE_CHECKING:
    from wormsym.repair.permutation import PermutationTest
    from wormsym.search.symmetrize import Symmetrized
    from wormsym.symmetry._fiber_base import FiberBase

# Up to this size, plain Python is done before numba would have started.
FEW_NEURONS = 50


def synchrony_matrix(
    cohort: Cohort,
    metric: str,
    min_overlap: int,
    notes: Notes,
    cleaning: Preprocessing,
    absolute: bool,
) -> SynchronyMatrix:
    """Return one metric's mean over the animals, with the neurons in the order of the recordings.

    Ready matrices are taken for the default metric, and no other can be had from them.
    """
    from wormsym.synchrony.metrics import los_width, streamed_synchrony
    from wormsym.synchrony.preprocess import preprocess_cohort
    from wormsym.synchrony.quality import usable_cohort

    metric = metric.lower()
    width = los_width(metric)
    if cohort.matrices and metric == "pearson" and cleaning == Preprocessing():
        order = tuple(dict.fromkeys(name for matrix in cohort.matrices for name in matrix.names))
        animals = np.array([matrix.over(order) for matrix in cohort.matrices])
        return SynchronyMatrix(READY, order, known_mean(np.abs(animals) if absolute else animals))
    cohort = usable_cohort(cohort, min_overlap, [width] if width else [], notes)
    if cleaning != Preprocessing():
        cohort = preprocess_cohort(cohort, cleaning)
    order = tuple(dict.fromkeys(name for animal in cohort.recordings for name in animal.names))
    by_animal = streamed_synchrony(cohort, [metric], min_overlap)
    if absolute:
        by_animal = replace(
            by_animal, values=np.abs([by_animal.values[k] for k in range(len(cohort.recordings))])
        )
    return by_animal.mean().select(order).matrix(metric)


def edge_types(network: Network, weighted: bool) -> list[Network]:
    """Return the synapses and the gap junctions, which count apart in fibers and orbits."""
    connectome = network.connectome()
    layers = [connectome.chemical, connectome.gap]
    return layers if weighted else [layer.binary() for layer in layers]


def fibers(network: Network, weighted: bool, separate_sources: bool) -> Partition:
    from wormsym.symmetry import coloring

    layers = edge_types(network, weighted)
    with interpreted(sum(len(layer) + layer.edge_count for layer in layers) <= FEW_EDGES):
        found = coloring.fibers(layers, sources_share_fiber=not separate_sources)
    return replace(found, wiring=network)


def _has_weights(network: Network) -> bool:
    """Tell whether the edges of any one type differ in their weights."""
    weights = (layer.adjacency.data for layer in edge_types(network, weighted=True))
    return any((values != values[:1]).any() for values in weights)


def _note_unused_weights(network: Network, weighted: bool) -> None:
    if not weighted and _has_weights(network):
        logging.getLogger("wormsym").info(
            "Every edge counts as 1; `weighted` would use the weights."
        )


def _orbits(network: Network, fibers: Partition, weighted: bool) -> Partition:
    from wormsym.symmetry.orbits import Automorphisms

    return replace(Automorphisms(edge_types(network, weighted), fibers).orbits(), wiring=network)


def _base(
    network: Network, coloring: Partition | None, weighted: bool, separate_sources: bool
) -> "FiberBase":
    from wormsym.symmetry._fiber_base import fiber_base

    _note_unused_weights(network, weighted)
    if coloring is None:
        coloring = fibers(network, weighted, separate_sources)
    else:
        positions(network.names, coloring.names, "the network, but in the coloring")
        coloring = replace(coloring.restrict(network.names), wiring=network)
    return fiber_base(edge_types(network, weighted), coloring)


def _roles(network: Network, flow: FlowSettings, seed: int) -> Partition:
    from wormsym.flow.roles import find_roles

    if not (0 < flow.roles.alpha < 1 and flow.roles.gamma >= 0):
        raise InputError("alpha must lie between 0 and 1, and gamma cannot be negative")
    found = find_roles(network, runs=flow.runs, seed=seed, **asdict(flow.roles))
    if found.similarity_graph.edge_count == len(network) * (len(network) - 1):
        raise InputError(
            "there are no roles to find: the graph of like neurons links every pair, "
            "as it does when a network has only one or two patterns of paths"
        )
    roles = found.partition
    advice = "; a shorter Markov time may give more" if roles.count == 1 else ""
    logging.getLogger("wormsym").info("%d roles%s", roles.count, advice)
    return replace(roles, wiring=network)


def communities(network: Network, time: float, flow: FlowSettings, seed: int) -> Partition:
    from wormsym.flow.diffusion import Diffusion
    from wormsym.flow.stability import scan_stability

    scan = scan_stability(Diffusion.on(network, flow.tau), [time], flow.runs, seed)
    logger = logging.getLogger("wormsym")
    logger.info("%d communities, stability %s", scan.counts()[0], f"{scan.stability[0]:z.6g}")
    return replace(scan.partition(0), wiring=network)


def _to_repair(network: Network, coloring: Partition | None, rules: Rules) -> Network:
    """Add the colored neurons that have no edge, since a list of edges cannot name them."""
    if rules.undirected:
        network = network.undirected()
    if coloring is None:
        return network
    positions(coloring.names, network.names, "the coloring")
    return Network.from_edges(network.edges(), sorted(coloring.names))


def repair(network: Network, coloring: Partition, rules: Rules) -> Repair:
    from wormsym.repair import solve

    network = _to_repair(network, coloring, rules)
    with interpreted(len(network) <= FEW_NEURONS):
        return solve.repair(network, coloring, rules)


def repair_test(
    network: Network,
    coloring: Partition,
    rules: Rules,
    fixed: Sequence[str],
    permutations: int,
    seed: int,
) -> "PermutationTest":
    """Shuffle the colors of all neurons but the fixed ones, and repair each shuffle."""
    from wormsym.repair.permutation import Shuffles, permutation_test

    network = _to_repair(network, coloring, rules)
    moving = [name for name in network.names if name not in fixed]
    shuffles = Shuffles.draw(moving, permutations, stream(seed, "permutations"))
    return permutation_test(network, coloring, rules, shuffles)


def rules_of_test(rules: Rules, constraint: str | None) -> Rules:
    """A minimal repair is tested at level `distinct`, which is exact and quick for every shuffle."""
    return replace(rules, constraint=constraint or rules.constraint.replace("minimal", "distinct"))


def _tested_repair(
    network: Network,
    coloring: Partition,
    rules: Rules,
    test_constraint: str | None,
    fixed: Sequence[str],
    permutations: int,
    seed: int,
) -> Repair:
    """Repair, and add the test if there are permutations and a repair to test."""
    limits._check_draws(permutations or 0, len(coloring.names), "shuffles")
    if _has_weights(network):
        logging.getLogger("wormsym").info("A repair balances the edges, and not their weights.")
    result = repair(network, coloring, rules)
    if not permutations or result.network is None:
        return result
    test_rules = rules_of_test(rules, test_constraint)
    return replace(
        result, test=repair_test(network, coloring, test_rules, fixed, permutations, seed)
    )


def symmetrize(
    network: Network,
    colors: int,
    rules: Rules,
    together: Partition | None,
    start: Partition | None,
    seed: int,
    effort: float,
    near_best: float | None,
) -> "Symmetrized":
    from wormsym.search import symmetrize as search

    result = search.symmetrize(
        _to_repair(network, start, rules),
        colors,
        rules,
        together=together,
        start=start,
        seed=seed,
        effort=effort,
        slack=near_best,
    )
    return result if near_best is None else replace(result, shared=result.pair_shares())
