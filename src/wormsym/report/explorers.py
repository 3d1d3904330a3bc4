"""The data behind the report's explorers, as plain lists."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy

from wormsym._support._apart import side_by_side
from wormsym._support.arrays import Array, known_mean, positions
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Network
from wormsym.flow.stability import Communities
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.report._look_up import aliases
from wormsym.report.results import Results
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.matrices import MeanSynchrony
from wormsym.synchrony.triggered import Activity

TRACE_POINTS = 300
STRONGEST_PAIRS = 5
MOST_DRAWN_EDGES = 3000


def rounded(values: Any, digits: int) -> list[Any]:
    """Round, with None for NaN."""
    values = np.asarray(values, float)
    plain = values.round(digits).astype(object)
    plain[np.isnan(values)] = None
    return plain.tolist()


def _edges(network: Network) -> Array:
    return np.column_stack(network.adjacency.nonzero())


def repair_data(
    results: Results,
    cohort: str,
    metric: str,
    second_name: str,
    second: Network | None,
    neurons: NeuronTable | None = None,
) -> dict[str, Any]:
    """Return each cut of the chosen connectome with its edits, the tree and an animal's traces."""
    setup = results.load(f"data/{cohort}/repair-setup.h5", RepairSetup)
    best = results.load(f"repair/{cohort}/best.h5", BestRepair)
    consensus = results.load(f"synchrony/{cohort}/consensus.h5", Consensus)
    mean = results.load(f"synchrony/{cohort}/mean.h5", MeanSynchrony)
    example = results.load(f"synchrony/{cohort}/activity.h5", Activity).example
    raw = best.raw
    circuit = setup.circuit
    connectome = best.candidate.connectome
    summary = results.table(f"repair/{cohort}/summary.tsv")
    table = results.named(f"robustness/{cohort}/edit-support.tsv")
    assert summary is not None
    support = {} if table is None else table.set_index(["source", "target"]).changed_in.to_dict()
    theirs = {edge[:2] for edge in second.edges()} if second else set()

    def in_second(source: str, target: str) -> str:
        if second is None:
            return ""
        ends = [circuit.nodes(end, "uncollapsed") for end in (source, target)]
        if not all(set(end_names) & set(second.names) for end_names in ends):
            return "lacks the neuron"
        return "has it" if any((a, b) in theirs for a in ends[0] for b in ends[1]) else "lacks it"

    cuts = []
    for repair in best.cut_repairs:
        clusters = repair.coloring.restrict(consensus.names).count
        name = f"consensus-{clusters}"
        chosen = name == best.candidate.name
        row = summary[(summary.partition == name) & (summary.connectome == connectome)].iloc[0]
        edits = [
            [
                *raw.index([source, target]).tolist(),
                edit,
                support.get((source, target), "") if chosen else "",
                in_second(source, target),
            ]
            for source, target, edit in repair.edits.itertuples(index=False)
        ]
        cuts.append(
            {
                "clusters": clusters,
                "chosen": chosen,
                "qualifies": bool(row.qualifies),
                "status": repair.status,
                "p": float(row.p_value),
                "height": consensus.cutoff(clusters),
                "labels": repair.coloring.labels_of(raw.names).tolist(),
                "edits": edits,
            }
        )
    tree = hierarchy.dendrogram(consensus.linkage, no_plot=True)
    leaves = [consensus.names[k] for k in tree["leaves"]]
    metric = metric if metric in mean.metrics else mean.metrics[0]
    step = -(-len(example.traces) // TRACE_POINTS)
    shown = [name for name in example.names if name in raw.names]
    traces = example.select(shown).traces
    traces = np.array(
        [known_mean(traces[start : start + step]) for start in range(0, len(traces), step)]
    )
    fixed_names = [name for group in circuit.fixed for name in (group.name, *group.members)]
    stand_ins = {name: circuit.nodes(name, connectome) for name in fixed_names}
    classes = neurons.of(raw.names).classes if neurons else None
    return {
        "name": cohort,
        "origin": summary["data"].iloc[0],
        "connectome": connectome,
        "second": second_name if second else "",
        "metric": metric,
        "names": raw.names,
        "aliases": aliases(raw.names, classes, stand_ins),
        "edges": _edges(raw).tolist(),
        "leaves": raw.index(leaves).tolist(),
        "synchrony": rounded(mean.select(leaves).matrix(metric).values, 3),
        "tree": {
            "places": rounded((np.array(tree["icoord"]) - 5) / 10, 2),
            "heights": rounded(tree["dcoord"], 3),
        },
        "animal": example.animal,
        "step": step,
        "traces": dict(zip(raw.index(shown).tolist(), rounded(traces.T, 3), strict=True)),
        "cuts": cuts,
    }


def flow_data(results: Results) -> dict[str, Any] | None:
    if "flow/communities.h5" not in results.files:
        return None
    network = results.load("flow/network.h5", Network)
    communities = results.load("flow/communities.h5", Communities)
    neurons = results.load("flow/neurons.h5", pd.DataFrame)
    scan = communities.scan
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
    points = side_by_side(neurons[["laplacian_eigenvector", "processing_depth"]].to_numpy())
    strongest = np.argsort(-network.adjacency.data, kind="stable")[:MOST_DRAWN_EDGES]
    return {
        "names": network.names,
        "aliases": aliases(network.names, neurons["class"].tolist()),
        "x": rounded(points[:, 0], 5),
        "y": rounded(points[:, 1], 3),
        "edges": _edges(network)[strongest].tolist(),
        "times": rounded(scan.times, 3),
        "labels": scan.labels.tolist(),
        "selected": {
            int(np.searchsorted(scan.times, robust.markov_time)): robust.name
            for robust in communities.robust
        },
        "scope": None if pairs is None or pairs.empty else pairs.scope.iloc[0],
        "singles": alone,
        "pairs": together,
    }
