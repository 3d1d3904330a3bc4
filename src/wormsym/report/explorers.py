"""The data behind the report's explorers, as plain lists."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy

from wormsym.arrays import Array, known_mean, positions
from wormsym.flow.stability import Communities
from wormsym.network import Network
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.repair.survey import Survey
from wormsym.report.results import Results
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.matrices import MeanSynchrony
from wormsym.synchrony.triggered import Activity

TRACE_POINTS = 300
STRONGEST_PAIRS = 5
MOST_DRAWN_EDGES = 3000


def _plain(values: Any, digits: int) -> list[Any]:
    """Round, with None for NaN."""
    values = np.asarray(values, float)
    plain = values.round(digits).astype(object)
    plain[np.isnan(values)] = None
    return plain.tolist()


def _edges(network: Network) -> Array:
    return np.column_stack(network.adjacency.nonzero())


def repair_data(
    results: Results, cohort: str, metric: str, second_name: str, second: Network
) -> dict[str, Any]:
    """Repair each cut of the chosen connectome again; only the chosen cut's edits are stored."""
    setup = results.load(f"data/{cohort}/repair-setup.h5", RepairSetup)
    best, survey = (
        results.load(f"repair/{cohort}/best.h5", BestRepair),
        results.load(f"repair/{cohort}/repairs.h5", Survey),
    )
    consensus = results.load(f"synchrony/{cohort}/consensus.h5", Consensus)
    mean = results.load(f"synchrony/{cohort}/mean.h5", MeanSynchrony)
    example = results.load(f"synchrony/{cohort}/activity.h5", Activity).example
    raw, circuit, connectome = best.raw, setup.circuit, best.candidate.connectome
    summary, table = (
        results.table(f"repair/{cohort}/summary.tsv"),
        results.named(f"robustness/{cohort}/edit-support.tsv"),
    )
    assert summary is not None
    support = {} if table is None else table.set_index(["source", "target"]).changed_in.to_dict()
    theirs = {edge[:2] for edge in second.edges()}

    def in_second(source: str, target: str) -> str:
        ends = [circuit.nodes(end, "uncollapsed") for end in (source, target)]
        if not all(set(own) & set(second.names) for own in ends):
            return "lacks the neuron"
        return "has it" if any((a, b) in theirs for a in ends[0] for b in ends[1]) else "lacks it"

    cuts = []
    for item in (
        own for own in survey.candidates if own.is_consensus and own.connectome == connectome
    ):
        coloring = circuit.coloring(item.clusters, connectome)
        coloring = coloring.restrict(
            [*item.clusters.names, *sorted(set(raw.names) - set(item.clusters.names))]
        )
        chosen = item.name == best.candidate.name
        found = (
            best.repair
            if chosen
            else repair(raw, coloring, item.rules(setup, survey.constraint), prove=False)
        )
        row = summary[(summary.partition == item.name) & (summary.connectome == connectome)].iloc[0]
        edits = [
            [
                *raw.index(edge).tolist(),
                edit,
                support.get(edge, "") if chosen else "",
                in_second(*edge),
            ]
            for edit in ("added", "removed")
            for edge in getattr(found, edit)
        ]
        cuts.append(
            {
                "clusters": item.clusters.count,
                "chosen": chosen,
                "status": found.status,
                "p": float(row.p_value),
                "height": consensus.cutoff(item.clusters.count),
                "labels": coloring.labels_of(raw.names).tolist(),
                "edits": edits,
            }
        )
    tree = hierarchy.dendrogram(consensus.linkage, no_plot=True)
    leaves, metric = (
        [consensus.names[k] for k in tree["leaves"]],
        metric if metric in mean.metrics else mean.metrics[0],
    )
    step, shown = (
        -(-len(example.traces) // TRACE_POINTS),
        [name for name in example.names if name in raw.names],
    )
    traces = example.select(shown).traces
    traces = np.array(
        [known_mean(traces[start : start + step]) for start in range(0, len(traces), step)]
    )
    return {
        "name": cohort,
        "origin": summary["data"].iloc[0],
        "connectome": connectome,
        "second": second_name,
        "metric": metric,
        "names": raw.names,
        "edges": _edges(raw).tolist(),
        "leaves": raw.index(leaves).tolist(),
        "synchrony": _plain(mean.select(leaves).matrix(metric).values, 3),
        "tree": {
            "places": _plain((np.array(tree["icoord"]) - 5) / 10, 2),
            "heights": _plain(tree["dcoord"], 3),
        },
        "animal": example.animal,
        "step": step,
        "traces": dict(zip(raw.index(shown).tolist(), _plain(traces.T, 3), strict=True)),
        "cuts": cuts,
    }


def flow_data(results: Results) -> dict[str, Any] | None:
    if "flow/communities.h5" not in results.files:
        return None
    network, found = (
        results.load("flow/network.h5", Network),
        results.load("flow/communities.h5", Communities),
    )
    neurons, scan = results.load("flow/neurons.h5", pd.DataFrame), found.scan
    singles, pairs = (results.named(f"ablation/{name}.tsv") for name in ("singles", "pairs"))
    alone: list[list[Any]] = [[] for _ in network.names]
    together: list[list[Any]] = [[] for _ in network.names]
    if singles is not None and pairs is not None:
        for k, row in zip(
            positions(network.names, singles.neuron, "the network"),
            singles.itertuples(),
            strict=True,
        ):
            alone[k].append(
                [
                    row.partition,
                    round(float(row.community_variation), 4),
                    "yes" if row.outlier == "True" else "no",
                    row.robustness_change,
                ]
            )
        pairs["excess"] = pairs.community_variation.astype(
            float
        ) - pairs.mean_single_variation.astype(float)
        both = pd.concat([pairs, pairs.rename(columns={"first": "second", "second": "first"})])
        top = (
            both.sort_values("excess", ascending=False, kind="stable")
            .drop_duplicates(["first", "second"])
            .groupby("first")
            .head(STRONGEST_PAIRS)
        )
        for k, row in zip(
            positions(network.names, top["first"], "the network"), top.itertuples(), strict=True
        ):
            together[k].append(
                [
                    row.second,
                    row.partition,
                    round(float(row.community_variation), 4),
                    round(row.excess, 4),
                ]
            )
    strongest = np.argsort(-network.adjacency.data, kind="stable")[:MOST_DRAWN_EDGES]
    return {
        "names": network.names,
        "x": _plain(neurons.laplacian_eigenvector, 5),
        "y": _plain(neurons.processing_depth, 3),
        "edges": _edges(network)[strongest].tolist(),
        "times": _plain(scan.times, 3),
        "labels": scan.labels.tolist(),
        "selected": {
            int(np.searchsorted(scan.times, own.markov_time)): own.name for own in found.robust
        },
        "scope": None if pairs is None or pairs.empty else pairs.scope.iloc[0],
        "singles": alone,
        "pairs": together,
    }
