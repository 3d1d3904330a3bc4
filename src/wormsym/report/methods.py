"""The methods from the resolved config, with the credits that this run needs."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support.mappings import laid_over
from wormsym.core._stages import PAIRWISE_METHODS, PREDICTION_METHODS, REPAIR_PAPER, STAGES
from wormsym.core.parameters import _ExperimentSettings
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.verdict import TEST
from wormsym.io.annotations.records import SIMULATED_COHORT
from wormsym.report._names import COHORTS
from wormsym.report._names import WIRINGS as WIRINGS
from wormsym.report.results import Results
from wormsym.settings import Settings
from wormsym.version import __version__

DATA = {
    "avila-recordings": f"recordings by {REPAIR_PAPER}",
    "dag-2023": "recordings and labels by Dag et al. 2023 (doi 10.1016/j.cell.2023.04.023)",
    "kato-2015": "recordings by Kato et al. 2015 (doi 10.1016/j.cell.2015.09.034)",
    "uzel-2022": "correlations by Uzel et al. 2022 (doi 10.1016/j.cub.2022.06.039)",
    "bokman-2024": "recordings of the mutants unc-13 and unc-31 by Bokman et al. 2024 (doi 10.1101/2024.01.14.575365)",
    "randi-2023": "responses to stimulation by Randi et al. 2023 (Nature 623, 406)",
    "locomotion-networks": "locomotion networks by Avila et al. 2024 (PLoS ONE 19, e0297669)",
    "soma-positions": "soma positions by WormAtlas",
}


_TRACE_RULES = re.compile(r"A trace counted .*? of another\.")
_RELATIONS = {
    "contact": "membrane contact by Brittin et al. 2021",
    "neuropeptides": "neuropeptides by Ripoll-Sánchez et al. 2023",
    "monoamines": "monoamines by Ripoll-Sánchez et al. 2023",
}


def _relation_credits(options: Mapping[str, Any], further: Sequence[str]) -> list[str]:
    used = {*options["relations"], *options["rival"], *options["further"]["rivals"], *further}
    return [credit for name, credit in _RELATIONS.items() if name in used]


def _wiring(name: str) -> str:
    return (
        f"the wiring of {WIRINGS[name]}" if name in WIRINGS else f"the wiring in {Path(name).name}"
    )


def _cohort(name: str, cohort_config: Mapping[str, Any], results: Results) -> Iterator[str]:
    if (table := results.table(f"synchrony/{name}/clusterings.tsv")) is not None:
        steps = (
            ", ".join(
                f"{key} {value}" for key, value in cohort_config["preprocessing"].items() if value
            )
            or "none"
        )
        yield (
            f"For cohort {name} ({table['data'].iloc[0]} data; preprocessing: {steps}), {table.metric.nunique()} "
            f"synchrony metrics were averaged over animals and clustered by {' and '.join(table.method.unique())} "
            f"({cohort_config['clustering']['louvain_runs']:,} Louvain runs), "
            "and the consensus was cut by Ward's method."
        )
        if (table := results.named("settings.tsv")) is not None:
            count = ((table.cohort == name) & (table.source == "whole_brain")).sum()
            if count:
                yield f"For its size, cohort {name} took the whole-brain values of {count} settings (settings.tsv)."
    if f"repair/{name}/best.tsv" in results.files:
        yield (
            f"Each cut of cohort {name} was repaired at level {cohort_config['repair']['constraint']}, and tested with "
            f"{cohort_config['permutation']['count']:,} shuffles at level {cohort_config['permutation']['constraint']}."
        )
    if (table := results.named(f"robustness/{name}/pairwise.tsv")) is not None:
        robustness = cohort_config["robustness"]
        check = f", and {_wiring(robustness['check_connectome'])} served as a check"
        yield (
            f"Its test over pairs used {robustness['pairwise']['permutations']:,} permutations and as many "
            f"surrogates{check if table.wiring.nunique() > 1 else ''}."
        )


def prediction_methods(options: Mapping[str, Any]) -> str:
    return PREDICTION_METHODS.format(prediction=options)


def _prediction_changes(
    name: str, cohort_config: Mapping[str, Any], changes: Mapping[str, Any]
) -> Iterator[str]:
    options = cohort_config["prediction"]
    steps = [f"{key} {value}" for key, value in cohort_config["preprocessing"].items() if value]
    if options["absolute"]:
        steps.append("absolute correlations")
    steps += [f"{Path(entry).stem} in the rival" for entry in options["rival"]]
    if "shuffles" in changes.get("prediction", {}):
        steps.append(f"{options['shuffles']:,} shuffles")
    if steps:
        yield f"The prediction of cohort {name} used {', '.join(steps)}."


def _cohort_and_checks(prediction: Prediction) -> str:
    if prediction.checks is None:
        return prediction.selection
    ran = prediction.checks.query("answer != '' and kind in ('rival', 'synchrony')").check
    if ran.empty:
        return prediction.selection
    return f"{prediction.selection} Further checks were: {'; '.join(ran)}."


def _of_prediction(prediction: Prediction, settings: Settings, is_worm: bool) -> str:
    """Return the methods of one prediction that is no part of a study."""
    config = asdict(settings)
    if np.isnan(prediction.table.gain[0]):
        return " ".join([_opening(config), prediction.selection, prediction.verdict])
    sentences = [
        _opening(config),
        prediction_methods(config["prediction"]),
        *_prediction_changes("lab", config, {}),
        _cohort_and_checks(prediction),
    ]
    if is_worm and (credits := _relation_credits(config["prediction"], ())):
        sentences.append(f"Data: {'; '.join(credits)}.")
    return " ".join(sentences)


def _opening(config: Mapping[str, Any]) -> str:
    return f"We used wormsym {__version__} with seed {config['seed']} and {_wiring(config['connectome'])}."


def _ablations(results: Results) -> Iterator[str]:
    singles = results.named("ablation/singles.tsv")
    pairs = results.named("ablation/pairs.tsv")
    if singles is not None and pairs is not None:
        counts = []
        for table, removed in ((singles, ["neuron"]), (pairs, ["first", "second"])):
            scope = "all" if (table.scope == "all").all() else "a sample of"
            counts.append(f"{scope} {len(table.drop_duplicates(removed)):,}")
        yield f"We removed {counts[0]} single neurons, and {counts[1]} pairs."


def _simulations(config: Mapping[str, Any], results: Results) -> Iterator[str]:
    if "simulation/test2.tsv" in results.files:
        duration_s = config["simulation"]["protocol"]["duration_s"]
        yield f"The locomotion circuits were simulated for {duration_s:zg} s."
    if any(name.startswith("simulation/sweeps/") for name in results.files):
        yield (
            "In sweeps, the eigenvalues of the Jacobian at the equilibrium were split into those along the "
            "fibers and those across them (Pecora et al. 2014), where the fibers were balanced."
        )


def _experiments(config: Mapping[str, Any], results: Results) -> Iterator[str]:
    ran = results.cohorts("experiments")
    plans = [_ExperimentSettings(**entry) for entry in config["experiments"]]
    if any(plan.check for plan in plans if plan.name in ran):
        counts = config["scan_checks"]
        yield (
            f"Rankings of removals were checked in {counts['resamples']} Poisson draws of the synapse counts, "
            f"and against {counts['rewirings']} rewired networks with the same degrees."
        )
    if "experiments/atlas.tsv" in results.files:
        yield (
            "The models were scored on which neurons really responded by the area under the ROC curve, with 95% "
            f"intervals from {config['track_record']['bootstraps']:,} bootstraps over the stimulated classes."
        )


def _other_wiring_credits(config: Mapping[str, Any], results: Results) -> list[str]:
    used = set()
    if "prediction/cohorts.tsv" in results.files:
        used.update(config["prediction"]["further"]["wirings"])
    if "experiments/atlas.tsv" in results.files:
        used.update(config["track_record"]["wirings"])
    used.discard(config["connectome"])
    return [_wiring(name) for name in WIRINGS if name in used]


def _has_pairwise_verdict(cohort: str, results: Results) -> bool:
    verdict = results.table(f"robustness/{cohort}/verdict.tsv")
    return verdict is not None and verdict.test[0].startswith(TEST)


def _stage_methods(config: Mapping[str, Any], ran: Collection[str], part: str) -> list[str]:
    stages = [stage for stage in STAGES if stage.name in ran and stage.part == part]
    templates = dict.fromkeys(text for stage in stages for text in stage.methods)
    return [template.format_map(config) for template in templates]


def _cohort_paragraphs(record: Mapping[str, Any], results: Results) -> dict[str, list[str]]:
    """Rules for choosing the data that an earlier cohort had too are not spelled out again."""
    config = record["config"]
    paragraphs = {}
    first_with: dict[str, str] = {}
    for name, changes in record["cohorts"].items():
        sentences = []
        if name in COHORTS and _is_bundled(name, record):
            sentences.append(f"Its data is {COHORTS[name].removesuffix('.')}.")
        if f"prediction/{name}/quick.h5" in results.files:
            prediction = results.load(f"prediction/{name}/quick.h5", Prediction)
            text = _cohort_and_checks(prediction)
            for rules in _TRACE_RULES.findall(text):
                if (earlier := first_with.setdefault(rules, name)) != name:
                    text = text.replace(
                        rules, f"Traces and animals counted as in cohort {earlier}."
                    )
            sentences.append(text)
        elif (quality := results.named(f"data/{name}/quality.tsv")) is not None:
            is_total = (quality.item == "cohort") & (quality.action == "read")
            sentences += [
                f"It had {size}, in the circuit of circuit.tsv."
                for size in quality.reason[is_total]
            ]
        if _has_pairwise_verdict(name, results):
            sentences.append(f"The verdict of cohort {name} is that of the test over pairs.")
        if f"prediction/{name}/neurons.tsv" in results.files:
            sentences += _prediction_changes(name, laid_over(config, changes), changes)
        sentences += _cohort(name, laid_over(config, changes), results)
        if name in results.cohorts("data") or name in results.cohorts("robustness"):
            paragraphs[f"Cohort {name}"] = sentences
    return paragraphs


def _is_bundled(cohort: str, record: Mapping[str, Any]) -> bool:
    """Tell a published cohort from a user's of the same name, by the files that the run read."""
    folder = f"third-party/{cohort.partition('-')[0]}-"
    return cohort == SIMULATED_COHORT or any(folder in name for name in record["inputs"])


def _credits(
    record: Mapping[str, Any], results: Results, ran: Collection[str], is_worm: bool
) -> list[str]:
    config = record["config"]
    credits = [
        text
        for folder, text in DATA.items()
        if any(f"third-party/{folder}/" in name for name in record["inputs"])
    ]
    if is_worm:
        credits += _other_wiring_credits(config, results)
    if is_worm and "prediction" in ran:
        credits += _relation_credits(
            config["prediction"], config["prediction"]["further"]["relations"]
        )
    if not config["neurons"] and (is_worm or config["flow"]["network"] in WIRINGS):
        credits.append("neuron types and positions from OpenWorm's cect and c302")
    return [f"We used {'; '.join(credits)}."] if credits else []


def methods(record: Mapping[str, Any], results: Results, is_worm: bool = True) -> str:
    """Return a paragraph for each topic, which opens with its heading and a full stop.

    The bundled data is the worm's, and is not credited for another network.
    """
    config = record["config"]
    ran = {name.split("/")[0] for name in results.files if name.endswith(".png")}
    # The stage robustness runs the prediction too.
    predicting = _stage_methods(
        config, {"prediction", *ran} if "robustness" in ran else ran, "answer"
    )
    has_pairwise = any(_has_pairwise_verdict(name, results) for name in record["cohorts"])
    paragraphs = {
        "Software": [_opening(config)],
        "Clusters and repairs": _stage_methods(config, ran, "clusters"),
        "The wiring on its own": [
            *_stage_methods(config, ran, "wiring"),
            *_ablations(results),
            *_simulations(config, results),
            *_experiments(config, results),
        ],
        "Prediction": predicting,
        "Pairs of neurons": [PAIRWISE_METHODS] if has_pairwise or "robustness" in ran else [],
        **_cohort_paragraphs(record, results),
        "Data": _credits(record, results, ran, is_worm),
    }
    return "\n\n".join(
        f"{heading}. {' '.join(sentences)}"
        for heading, sentences in paragraphs.items()
        if sentences
    )
