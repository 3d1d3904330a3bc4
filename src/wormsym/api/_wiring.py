"""The verbs that need only a network."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from wormsym._support.names import Labels, Roster
from wormsym.api._inputs import as_connectome, as_labels, as_partition, name_of
from wormsym.core.network import Network
from wormsym.core.parameters import FULL_EFFORT, SEED, FlowSettings, NearSettings, RoleSettings
from wormsym.core.partition import Partition
from wormsym.io.options import ReadOptions
from wormsym.repair.problem import Repair, Rules
from wormsym.steps import single

if TYPE_CHECKING:
    from wormsym.robustness.near_fibers import FiberChecks
    from wormsym.symmetry._fiber_base import FiberBase

Edges = Iterable[tuple[Any, Any]]


def read_network(
    network: Any, names: Sequence[Any] | None = None, options: ReadOptions | None = None
) -> Network:
    """Read a wiring. The other functions take a network in the same forms.

    The result means the same as what it was read from: its `adjacency` adds synapses and gap
    junctions up, and its `connectome()` keeps them apart.

    Args:
        network: A file, the name of a bundled wiring, a networkx or igraph graph, a matrix with the
            senders in its rows, or a DataFrame of edges or of such a matrix.
        names: The neurons of a matrix.
        options: How to read a file that leaves doubt.

    Examples:
        >>> ws.read_network("varshney")
        Network of 279 neurons and 2,990 edges
    """
    if isinstance(network, Network):
        return network.undirected() if options and options.undirected else network
    source = os.fspath(network) if isinstance(network, str | os.PathLike) else None
    return replace(as_connectome(network, names, options, detour="").combined(), source=source)


def _edges(pairs: Edges, wiring: Network) -> frozenset[tuple[str, str]]:
    named = ((name_of(source), name_of(target)) for source, target in pairs)
    return Roster(wiring.names).pairs(named)


def repair_network(
    network: Any,
    coloring: Any,
    *,
    constraint: str = Rules.constraint,
    remove_cost: float = Rules.remove_cost,
    add_cost: float = Rules.add_cost,
    prohibited: Edges = (),
    protected: Edges = (),
    mode: str = Rules.mode,
    require_input: bool = Rules.require_input,
    undirected: bool = False,
    time_limit_s: float = Rules.time_limit_s,
    permutations: int = 0,
    fixed: Labels = (),
    test_constraint: str | None = None,
    seed: int = SEED,
    names: Sequence[Any] | None = None,
) -> Repair:
    """Return the cheapest edit of the edges that makes the colors fibers.

    Args:
        network: The wiring, in any form that `read_network` takes.
        coloring: A dict from neuron to color, a list of groups, a table or a file.
        constraint: How far the colors must be fibers: `balanced`, `distinct`, `distinct-20b` or `minimal`.
        remove_cost: The cost of removing one edge.
        add_cost: The cost of adding one edge.
        prohibited: Pairs of source and target that must not be added.
        protected: Pairs of source and target that must not be removed.
        mode: The edits that are allowed: `both`, `add-only` or `remove-only`.
        require_input: Whether every neuron must keep an input.
        undirected: Change both directions of an edge at once, and count that as one edit.
        time_limit_s: The solver's limit, counted in work and not by the clock.
        permutations: The shuffles of the colors for the result's `p_value`. It is small for any coloring that
            pairs like neurons, such as left with right, and so says nothing of activity by itself.
        fixed: The neurons or classes that keep their color in the shuffles.
        test_constraint: The test's level. The default is `constraint`, but `distinct` for a minimal repair.
        seed: The seed of the shuffles.
        names: The neurons of a matrix.

    Examples:
        >>> graph = nx.DiGraph([("hub", "a"), ("hub", "b"), ("a", "b")])
        >>> repair = ws.repair_network(graph, {"hub": 1, "a": 2, "b": 2}, add_cost=2, require_input=False)
        >>> repair.status, repair.removed
        ('optimal', (('a', 'b'),))
    """
    wiring = read_network(network, names)
    rules = Rules(
        prohibited=_edges(prohibited, wiring),
        protected=_edges(protected, wiring),
        constraint=constraint,
        remove_cost=remove_cost,
        add_cost=add_cost,
        mode=mode,
        require_input=require_input,
        undirected=undirected,
        time_limit_s=time_limit_s,
    )
    colors = as_partition(coloring, wiring.names)
    kept = Roster(colors.names).members(fixed, "the coloring, but in `fixed`")
    return single._tested_repair(wiring, colors, rules, test_constraint, kept, permutations, seed)


def symmetrize(
    network: Any,
    colors: int,
    *,
    together: Any = None,
    start: Any = None,
    seed: int = SEED,
    effort: float = FULL_EFFORT,
    near_best: float | None = None,
    constraint: str = Rules.constraint,
    remove_cost: float = Rules.remove_cost,
    add_cost: float = Rules.add_cost,
    prohibited: Edges = (),
    protected: Edges = (),
    mode: str = Rules.mode,
    require_input: bool = Rules.require_input,
    undirected: bool = False,
    time_limit_s: float = Rules.time_limit_s,
    names: Sequence[Any] | None = None,
) -> Repair:
    """Return the nearest network found that has exactly this many fibers, with its coloring.

    Args:
        network: The wiring, in any form that `read_network` takes.
        colors: The number of fibers.
        together: A coloring of some neurons. Each of its groups will share a color.
        start: A coloring from which one run of the search begins.
        seed: The seed of the search.
        effort: A factor on the number of moves that the search tries.
        near_best: If given, the result's `shared` says how often two neurons share a color among
            the colorings that cost at most this much more than the best.
        constraint: How far the colors must be fibers: `balanced`, `distinct`, `distinct-20b` or `minimal`.
        remove_cost: The cost of removing one edge.
        add_cost: The cost of adding one edge.
        prohibited: Pairs of source and target that must not be added.
        protected: Pairs of source and target that must not be removed.
        mode: The edits that are allowed: `both`, `add-only` or `remove-only`.
        require_input: Whether every neuron must keep an input.
        undirected: Change both directions of an edge at once, and count that as one edit.
        time_limit_s: The solver's limit, counted in work and not by the clock.
        names: The neurons of a matrix.

    Examples:
        >>> ws.symmetrize(nx.path_graph(4), 1, undirected=True)
        Repair of cost 1 (optimal): 1 added, 0 removed
    """
    wiring = read_network(network, names)
    rules = Rules(
        prohibited=_edges(prohibited, wiring),
        protected=_edges(protected, wiring),
        constraint=constraint,
        remove_cost=remove_cost,
        add_cost=add_cost,
        mode=mode,
        require_input=require_input,
        undirected=undirected,
        time_limit_s=time_limit_s,
    )
    if start is not None:
        start = as_partition(start, wiring.names)
    if together is not None:
        together = as_partition(together, (start or wiring).names, partial=True)
    return single.symmetrize(wiring, colors, rules, together, start, seed, effort, near_best)


def fibers(
    network: Any,
    near: int | str | None = None,
    *,
    by: str = NearSettings.by,
    gap_junctions: bool = NearSettings.gap_junctions,
    known: Any = None,
    seed: int = SEED,
    weighted: bool = False,
    separate_sources: bool = False,
    names: Sequence[Any] | None = None,
    options: ReadOptions | None = None,
) -> Partition:
    """Return the groups of neurons that get the same input from each group, or nearly the same.

    Synapses and gap junctions count apart, if the input tells them apart. With `near` or `known`
    the result is a `NearFibers`, which also has each neuron's fit.

    Args:
        network: The wiring, in any form that `read_network` takes.
        near: The number of near fibers, or `auto` for the suggested number. None gives the exact fibers.
        by: For near fibers: `inputs`, `outputs` or `both`. Only the first approaches a fibration.
        gap_junctions: For near fibers: whether gap junctions count.
        known: The labels of some neurons, as a dict, a table or a file. The rest get the same labels.
        seed: For near fibers: the seed of the search.
        weighted: For exact fibers: count the synapses, not only the edges. Near fibers always do.
        separate_sources: For exact fibers: give each neuron without inputs a fiber of its own.
        names: The neurons of a matrix.
        options: How to read a file that leaves doubt. `neuron_column` and `label_column` are for `known`.

    Examples:
        >>> ws.fibers(nx.DiGraph([("hub", "a"), ("hub", "b")]))
        2 groups of 3 neurons: a b | hub
        >>> ws.fibers("varshney", near=40).count
        40
    """
    options = options or ReadOptions()
    wiring = read_network(network, names, options)
    if near is None and known is None:
        return single.fibers(wiring, weighted, separate_sources)
    from wormsym.steps import near_fibers

    labels = None if known is None else as_labels(known, wiring.names, options.for_text())
    groups = NearSettings.groups if near is None or near is True else near
    return near_fibers.find(wiring, NearSettings(groups, by, gap_junctions), seed, labels)


def base(
    network: Any,
    coloring: Any = None,
    *,
    weighted: bool = False,
    separate_sources: bool = False,
    names: Sequence[Any] | None = None,
) -> "FiberBase":
    """Return the network with one node for each fiber. Its `blocks()` are the fibers' building blocks.

    Args:
        network: The wiring, in any form that `read_network` takes.
        coloring: A balanced coloring to use in place of the fibers: a dict, a list of groups, a table or a file.
        weighted: Count the synapses, not only the edges.
        separate_sources: Give each neuron without inputs a fiber of its own.
        names: The neurons of a matrix.

    Examples:
        >>> ws.base(nx.DiGraph([("hub", "a"), ("hub", "b"), ("a", "hub"), ("b", "hub")])).edges()
        [('a', 'hub', 2.0), ('hub', 'a', 1.0)]
    """
    wiring = read_network(network, names)
    colors = None if coloring is None else as_partition(coloring, wiring.names)
    return single._base(wiring, colors, weighted, separate_sources)


def orbits(
    network: Any,
    *,
    weighted: bool = False,
    separate_sources: bool = False,
    names: Sequence[Any] | None = None,
) -> Partition:
    """Return the groups of neurons that a symmetry of the whole network can exchange. Each lies in one fiber.

    Args:
        network: The wiring, in any form that `read_network` takes.
        weighted: A symmetry must keep the weights, not only the edges.
        separate_sources: A symmetry must leave each neuron without inputs in its place.
        names: The neurons of a matrix.

    Examples:
        >>> ws.orbits(nx.DiGraph([("hub", "a"), ("hub", "b"), ("hub", "c"), ("c", "d")]))
        4 groups of 5 neurons: a b | c | d | hub
    """
    wiring = read_network(network, names)
    return single._orbits(wiring, single.fibers(wiring, weighted, separate_sources), weighted)


def check_fibers(
    network: Any,
    near: int | str = NearSettings.groups,
    *,
    second: Any = None,
    by: str = NearSettings.by,
    gap_junctions: bool = NearSettings.gap_junctions,
    seed: int = SEED,
    names: Sequence[Any] | None = None,
) -> "FiberChecks":
    """Return near fibers with what tells how far to trust them: the suggested number, and each group's support.

    Args:
        network: The wiring, in any form that `read_network` takes.
        near: The number of near fibers, or `auto` for the suggested number.
        second: Another wiring of the same neurons, in which to look for each group.
        by: `inputs`, `outputs` or `both`.
        gap_junctions: Whether gap junctions count.
        seed: The seed of the search, the random networks and the resampling.
        names: The neurons of a matrix.

    Examples:
        >>> ws.check_fibers(nx.star_graph(5), near=2).groups["size"].tolist()
        [1, 5]
    """
    from wormsym.steps import near_fibers

    other = None if second is None else read_network(second, names)
    return near_fibers.checked(
        read_network(network, names), other, NearSettings(near, by, gap_junctions), seed
    )


def communities(
    network: Any,
    time: float,
    *,
    tau: float = FlowSettings.tau,
    runs: int = FlowSettings.runs,
    seed: int = SEED,
    names: Sequence[Any] | None = None,
) -> Partition:
    """Return the groups that hold a random walk best for this Markov time (Bacik et al. 2016).

    Args:
        network: The wiring, in any form that `read_network` takes.
        time: The Markov time. A longer one gives fewer, larger groups.
        tau: The chance that the walk follows an edge, and does not jump to a random neuron.
        runs: The best of this many Louvain runs is kept.
        seed: The seed of those runs.
        names: The neurons of a matrix.

    Examples:
        >>> ws.communities(nx.barbell_graph(3, 0), time=2)
        2 groups of 6 neurons: 0 1 2 | 3 4 5
    """
    flow = FlowSettings(tau=tau, runs=runs)
    return single.communities(read_network(network, names), time, flow, seed)


def roles(
    network: Any,
    time: float = RoleSettings.markov_time,
    *,
    alpha: float = RoleSettings.alpha,
    gamma: float = RoleSettings.gamma,
    runs: int = FlowSettings.runs,
    seed: int = SEED,
    names: Sequence[Any] | None = None,
) -> Partition:
    """Return the groups with a like pattern of paths in and out, the senders first (Bacik et al. 2016).

    Args:
        network: The wiring, in any form that `read_network` takes.
        time: The Markov time at which the graph of like neurons is cut. The default was chosen for the
            worm, and a small network may need a shorter one.
        alpha: How much long paths count in a neuron's pattern, below 1.
        gamma: A larger value links more neurons in that graph.
        runs: The best of this many Louvain runs is kept.
        seed: The seed of those runs.
        names: The neurons of a matrix.

    Examples:
        >>> ws.roles("varshney").sizes().tolist()
        [13, 114, 84, 68]
    """
    flow = FlowSettings(runs=runs, roles=RoleSettings(alpha, gamma, time))
    return single._roles(read_network(network, names), flow, seed)
