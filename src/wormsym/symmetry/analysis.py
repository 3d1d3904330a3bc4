"""Fibers, orbits and building blocks of named networks, and their tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import pandas as pd

from wormsym.core.locomotion import Locomotion
from wormsym.core.network import Connectome, Network
from wormsym.core.partition import Partition
from wormsym.symmetry.base import base_graph
from wormsym.symmetry.blocks import BuildingBlock, building_blocks, composition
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


@dataclass(frozen=True, eq=False)
class Symmetries:
    items: tuple[Symmetry, ...]

    def tables(self) -> dict[str, pd.DataFrame]:
        rows: dict[str, list[tuple[object, ...]]] = {name: [] for name in COLUMNS}
        for item in self.items:
            key = (item.source, item.name, item.weights)
            names = item.fibers.names
            blocks = list(item.blocks)
            edges = sum(layer.edge_count for layer in item.layers)
            rows["summary"].append(
                (*key, len(names), edges, item.fibers.count, item.orbits.count, item.automorphisms)
            )
            rows["fibers"] += [
                (*key, *row)
                for row in zip(names, item.fibers.labels + 1, item.orbits.labels + 1, strict=True)
            ]
            rows["factors"] += [(*key, *row) for row in item.factors.itertuples(index=False)]
            roots = base_graph(item.layers[0], item.fibers).names if blocks else ()
            rows["blocks"] += [
                (
                    *key,
                    k + 1,
                    " ".join(block.fiber),
                    " ".join(block.regulators),
                    " ".join(block.neurons),
                    block.composite,
                    block.branching_ratio,
                    block.trails,
                    block.bounded,
                    block.fibonacci_coefficient,
                    composition(block, blocks),
                    *block.feedback_numbers(roots[k], block.trails),
                )
                for k, block in enumerate(blocks)
            ]
        return {
            name: pd.DataFrame(rows[name], columns=["source", "network", "weights", *COLUMNS[name]])
            for name in COLUMNS
        }


COLUMNS = {
    "summary": ["neurons", "edges", "fibers", "orbits", "automorphisms"],
    "fibers": ["neuron", "fiber", "orbit"],
    "factors": ["group", "order", "neurons"],
    "blocks": [
        "fiber",
        "neurons",
        "regulators",
        "block",
        "composite",
        "branching_ratio",
        "trails",
        "trail_bound_hit",
        "fibonacci_coefficient",
        "composition",
        "feedback_ratio",
        "feedback_trails",
    ],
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
