"""Fibers, orbits and building blocks of named networks, and their tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import pandas as pd

from wormsym.core.locomotion import Locomotion
from wormsym.core.network import Connectome, Network
from wormsym.core.partition import Partition
from wormsym.symmetry.base import base_graph
from wormsym.symmetry.blocks import _BLOCK_COLUMNS, BuildingBlock, _block_rows, building_blocks
from wormsym.symmetry.coloring import fibers
from wormsym.symmetry.orbits import Automorphisms


@dataclass(frozen=True, eq=False)
class Symmetry:
    """Group orders are text, since they outgrow 64 bits. `factors` has a row a subgroup."""

    source: str
    name: str
    weights: str
    layers: tuple[Network, ...]
    fibers: Partition
    orbits: Partition
    automorphisms: str
    factors: pd.DataFrame
    blocks: tuple[BuildingBlock, ...]


def _base_rows(item: Symmetry) -> Iterator[tuple[object, ...]]:
    """Yield the edges of the base between the fibers' numbers. Of two layers, the second has the gap junctions."""
    for index, layer in enumerate(item.layers):
        edges = base_graph(layer, item.fibers).adjacency.tocoo()
        for source, target, weight in zip(edges.row, edges.col, edges.data, strict=True):
            yield source + 1, target + 1, weight, index + 1


@dataclass(frozen=True, eq=False)
class Symmetries:
    items: tuple[Symmetry, ...]

    def tables(self) -> dict[str, pd.DataFrame]:
        rows: dict[str, list[tuple[object, ...]]] = {name: [] for name in COLUMNS}
        for item in self.items:
            key = (item.source, item.name, item.weights)
            names = item.fibers.names
            edges = sum(layer.edge_count for layer in item.layers)
            rows["summary"].append(
                (*key, len(names), edges, item.fibers.count, item.orbits.count, item.automorphisms)
            )
            rows["fibers"] += [
                (*key, *row)
                for row in zip(names, item.fibers.labels + 1, item.orbits.labels + 1, strict=True)
            ]
            rows["factors"] += [(*key, *row) for row in item.factors.itertuples(index=False)]
            rows["blocks"] += [(*key, *row) for row in _block_rows(item.fibers, item.blocks)]
            rows["base"] += [(*key, *row) for row in _base_rows(item)]
        return {
            name: pd.DataFrame(rows[name], columns=["source", "network", "weights", *COLUMNS[name]])
            for name in COLUMNS
        }


COLUMNS = {
    "summary": ["neurons", "edges", "fibers", "orbits", "automorphisms"],
    "fibers": ["neuron", "fiber", "orbit"],
    "factors": ["group", "order", "neurons"],
    "blocks": _BLOCK_COLUMNS,
    "base": ["from_fiber", "to_fiber", "weight", "layer"],
}


def analyse(
    source: str,
    name: str,
    layers: Sequence[Network],
    sources_share_fiber: bool,
    trail_bound: int | None,
) -> list[Symmetry]:
    """Analyse with binary and with integer weights; blocks are for binary networks, if bounded."""
    symmetries = []
    for weights, chosen_layers in (
        ("binary", [layer.binary() for layer in layers]),
        ("integer", list(layers)),
    ):
        coloring = fibers(chosen_layers, sources_share_fiber=sources_share_fiber)
        group = Automorphisms(chosen_layers, coloring)
        factors = [
            (item.name, str(Decimal(item.order)), " ".join(item.neurons))
            for item in group.factors()
        ]
        blocks = (
            building_blocks(chosen_layers[0], coloring, trail_bound)
            if trail_bound and weights == "binary"
            else []
        )
        symmetries.append(
            Symmetry(
                source,
                name,
                weights,
                tuple(chosen_layers),
                coloring,
                group.orbits(),
                str(Decimal(group.order())),
                pd.DataFrame(factors, columns=COLUMNS["factors"]),
                tuple(blocks),
            )
        )
    return symmetries


def analyse_all(
    connectome: Connectome,
    locomotion: Sequence[Locomotion],
    sources_share_fiber: bool,
    trail_bound: int,
) -> Symmetries:
    """Analyse each locomotion network, and the whole connectome by edge type and with both."""
    jobs = [
        (item.source, item.name, item.kind, [item.network])
        for group in locomotion
        for item in group.networks
    ]
    whole = {"chemical": [connectome.chemical]}
    if connectome.gap.edge_count:
        whole |= {"gap": [connectome.gap], "both": [connectome.chemical, connectome.gap]}
    jobs += [("connectome", f"whole-{kind}", kind, layers) for kind, layers in whole.items()]
    return Symmetries(
        tuple(
            result
            for source, name, kind, layers in jobs
            for result in analyse(
                source,
                name,
                layers,
                sources_share_fiber,
                trail_bound if kind == "chemical" else None,
            )
        )
    )
