"""The verbs that need only a network."""

from collections.abc import Iterable, Sequence
from typing import Any

from wormsym.api.inputs import as_connectome, as_partition, name_of
from wormsym.api.results import Network, Partition, Repair, viewed
from wormsym.readers.options import ReadOptions
from wormsym.repair.problem import Rules

Edges = Iterable[tuple[Any, Any]]


def read_network(
    network: Any, names: Sequence[Any] | None = None, options: ReadOptions | None = None
) -> Network:
    """Read a file, a bundled wiring, a DataFrame, a matrix with `names`, or a networkx or igraph graph.

    Synapses and gap junctions add up. A DataFrame is a list of edges, or a matrix with the names on
    both axes; in a matrix, rows are the sources. The other verbs take a network in the same forms.

    >>> ws.read_network("varshney")
    Network of 279 neurons and 2,990 edges
    """
    return viewed(as_connectome(network, names, options).combined(), Network)


def _rules(prohibited: Edges, protected: Edges, **others: Any) -> Rules:
    barred, kept = (
        frozenset((name_of(a), name_of(b)) for a, b in own) for own in (prohibited, protected)
    )
    return Rules(prohibited=barred, protected=kept, **others)


def repair_network(
    network: Any,
    coloring: Any,
    *,
    constraint: str = "minimal",
    remove_cost: float = 1,
    add_cost: float = 1,
    prohibited: Edges = (),
    protected: Edges = (),
    mode: str = "both",
    require_input: bool = True,
    undirected: bool = False,
    time_limit_s: float = 20,
    names: Sequence[Any] | None = None,
) -> Repair:
    """Return the cheapest edit of the edges that makes the colors fibers.

    The coloring is a dict from neuron to color, a list of groups, a table or a path. The `constraint`
    is `balanced`, `distinct`, `distinct-20b` or `minimal`, and the `mode` is `both`, `add-only` or
    `remove-only`. With `require_input`, every neuron keeps an input.

    >>> graph = nx.DiGraph([("hub", "a"), ("hub", "b"), ("a", "b")])
    >>> found = ws.repair_network(graph, {"hub": 1, "a": 2, "b": 2}, add_cost=2, require_input=False)
    >>> found.status, found.removed
    ('optimal', (('a', 'b'),))
    """
    from wormsym.repair.solve import repair

    wiring = read_network(network, names)
    colors = viewed(as_partition(coloring, wiring.names), Partition)
    rules = _rules(
        prohibited,
        protected,
        constraint=constraint,
        remove_cost=remove_cost,
        add_cost=add_cost,
        mode=mode,
        require_input=require_input,
        undirected=undirected,
        time_limit_s=time_limit_s,
    )
    return viewed(
        repair(wiring.undirected() if undirected else wiring, colors, rules),
        Repair,
        coloring=colors,
    )


def symmetrize(
    network: Any,
    colors: int,
    *,
    together: Any = None,
    start: Any = None,
    seed: int = 1,
    effort: float = 1,
    near_best: float | None = None,
    constraint: str = "minimal",
    remove_cost: float = 1,
    add_cost: float = 1,
    prohibited: Edges = (),
    protected: Edges = (),
    mode: str = "both",
    require_input: bool = True,
    undirected: bool = False,
    time_limit_s: float = 20,
    names: Sequence[Any] | None = None,
) -> Repair:
    """Return the nearest network found that has exactly this many fibers, with its coloring.

    Each group of `together` shares a color, and one run of the search begins at `start`. With
    `near_best`, the result's `shared` covers the colorings that cost at most that much more. The
    other arguments are those of `repair_network`.

    >>> ws.symmetrize(nx.path_graph(4), 1, undirected=True)
    Repair of cost 1 (optimal): 1 added, 0 removed
    """
    from wormsym.repair.problem import Repair as Plain
    from wormsym.search.symmetrize import symmetrize as search

    wiring = read_network(network, names)
    rules = _rules(
        prohibited,
        protected,
        constraint=constraint,
        remove_cost=remove_cost,
        add_cost=add_cost,
        mode=mode,
        require_input=require_input,
        undirected=undirected,
        time_limit_s=time_limit_s,
    )
    found = search(
        wiring.undirected() if undirected else wiring,
        colors,
        rules,
        together=None if together is None else as_partition(together, wiring.names, partial=True),
        start=None if start is None else as_partition(start, wiring.names),
        seed=seed,
        effort=effort,
        slack=near_best,
    )
    return Repair(
        **{name: getattr(found, name) for name in Plain.__dataclass_fields__},
        coloring=viewed(found.coloring, Partition) if found.coloring else None,
        shared=None if near_best is None else found.pair_shares(),
    )


def fibers(
    network: Any,
    *,
    weighted: bool = False,
    separate_sources: bool = False,
    names: Sequence[Any] | None = None,
) -> Partition:
    """Return the coarsest coloring in which neurons of one color have the same inputs from each color.

    Synapses and gap junctions count apart, if the input tells them apart.

    >>> ws.fibers(nx.DiGraph([("hub", "a"), ("hub", "b")]))
    2 groups of 3 neurons: a b | hub
    """
    from wormsym.symmetry import coloring

    wiring = as_connectome(network, names)
    layers = [layer if weighted else layer.binary() for layer in (wiring.chemical, wiring.gap)]
    return viewed(coloring.fibers(layers, sources_share_fiber=not separate_sources), Partition)


def communities(
    network: Any,
    time: float,
    *,
    tau: float = 0.85,
    runs: int = 100,
    seed: int = 1,
    names: Sequence[Any] | None = None,
) -> Partition:
    """Return the groups that hold a random walk best for this Markov time (Bacik et al. 2016).

    The walk teleports at the rate 1 - `tau`, and the best of `runs` Louvain runs is kept.

    >>> ws.communities(nx.barbell_graph(3, 0), time=2)
    2 groups of 6 neurons: 0 1 2 | 3 4 5
    """
    from wormsym.flow.diffusion import Diffusion
    from wormsym.flow.stability import scan_stability

    diffusion = Diffusion.on(read_network(network, names), tau)
    return viewed(scan_stability(diffusion, [time], runs, seed).partition(0), Partition)
