"""A methods paragraph from the resolved config, with the credits that this run needs."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from wormsym.mappings import laid_over
from wormsym.report.results import Results
from wormsym.version import __version__

WIRINGS = {
    "varshney": "Varshney et al. 2011",
    "cook": "Cook et al. 2019",
    "white": "White et al. 1986",
    "witvliet-7": "Witvliet et al. 2021, data set 7",
    "witvliet-8": "Witvliet et al. 2021, data set 8",
}
REPAIR_PAPER = "Avila et al., “Symmetries and synchronization from whole-neural activity in C. elegans connectome”"
DATA = {
    "avila-recordings": f"recordings by {REPAIR_PAPER}",
    "dag-2023": "recordings and labels by Dag et al. 2023 (doi 10.1016/j.cell.2023.04.023)",
    "locomotion-networks": "locomotion networks by Avila et al. 2024 (PLoS ONE 19, e0297669)",
    "soma-positions": "soma positions by WormAtlas",
}


def _wiring(name: str) -> str:
    return (
        f"the wiring of {WIRINGS[name]}" if name in WIRINGS else f"the wiring in {Path(name).name}"
    )


def _cohort(name: str, own: Mapping[str, Any], results: Results) -> Iterator[str]:
    if (table := results.table(f"synchrony/{name}/clusterings.tsv")) is not None:
        steps = (
            ", ".join(f"{key} {value}" for key, value in own["preprocessing"].items() if value)
            or "none"
        )
        yield (
            f"For cohort {name} ({table['data'].iloc[0]} data; preprocessing: {steps}), {table.metric.nunique()} "
            f"synchrony metrics were averaged over animals and clustered by {' and '.join(table.method.unique())} "
            f"({own['clustering']['louvain_runs']:,} Louvain runs), and the consensus was cut by Ward's method."
        )
    if f"repair/{name}/best.tsv" in results.files:
        yield (
            f"Each cut of cohort {name} was repaired at level {own['repair']['constraint']}, and tested with "
            f"{own['permutation']['count']:,} shuffles at level {own['permutation']['constraint']}."
        )
    if f"robustness/{name}/verdict.tsv" in results.files:
        given = own["robustness"]
        yield (
            f"Its verdict used {given['pairwise']['permutations']:,} permutations and as many surrogates, and "
            f"{_wiring(given['check_connectome'])} served as a check."
        )


def _sentences(record: Mapping[str, Any], results: Results) -> Iterator[str]:
    config, ran = (
        record["config"],
        {name.split("/")[0] for name in results.files if name.endswith(".png")},
    )
    yield f"We used wormsym {__version__} with seed {config['seed']} and {_wiring(config['connectome'])}."
    if ran & {"synchrony", "repair"}:
        yield f"Clustering and repair follow {REPAIR_PAPER}."
    if "robustness" in ran:
        yield (
            "The verdict is the partial correlation of Pearson synchrony with input similarity, given class, gap "
            "junctions, synapses and distance, tested by permutation (Dekker et al. 2007) and against surrogates."
        )
    for name, changes in record["cohorts"].items():
        yield from _cohort(name, laid_over(config, changes), results)
    flow, dynamics = config["flow"], config["dynamics"]
    stages = {
        "search": "Colorings were searched by simulated annealing, beside degree-preserving random networks.",
        "symmetry": "Fibers, orbits and building blocks follow Avila et al. 2024 (PLoS ONE 19, e0297669).",
        "simulation": (
            "The locomotion circuits were simulated as by Avila et al. 2024, for "
            f"{config['simulation']['protocol']['duration_s']:g} s."
        ),
        "flow": (
            "Flow communities follow Bacik et al. 2016 (doi 10.1371/journal.pcbi.1005055), with τ = "
            f"{flow['tau']:g} and {flow['runs']} Louvain runs a time."
        ),
        "ablation": (
            f"Ablations follow Bacik et al. 2016 (neurons: {config['ablation']['singles']['count']}; "
            f"pairs: {config['ablation']['pairs']['count']})."
        ),
        "dynamics": (
            "The whole wiring was simulated as by Kunert et al. 2017 (PLoS Comput Biol 13, "
            f"e1005303), with {dynamics['trials']} impulses."
        ),
    }
    yield from (text for stage, text in stages.items() if stage in ran)
    credits = [
        text
        for folder, text in DATA.items()
        if any(f"third-party/{folder}/" in name for name in record["inputs"])
    ]
    if not config["neurons"]:
        credits.append("neuron types and positions from OpenWorm's cect and c302")
    if credits:
        yield f"Data: {'; '.join(credits)}."


def methods(record: Mapping[str, Any], results: Results) -> str:
    return " ".join(_sentences(record, results))
