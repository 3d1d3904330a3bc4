"""The first screen's answers of the stages that work on the wiring alone."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wormsym._experiments.scores import RIVAL
from wormsym._experiments.wording import percent
from wormsym._support._phrases import counted
from wormsym._support.errors import listing
from wormsym.report._cards import Bar, Card, Run
from wormsym.report.findings import _removal_tops, _steady_count, _touch_statement

SHOWN = 5
# Growth in these directions moves the neurons of a fiber apart.
BREAKING = ("across", "both")


def fibers(run: Run) -> Card | None:
    summary = run.results.table("symmetry/summary.tsv")
    if summary is None or not (summary.source == "connectome").any():
        return None
    whole = summary[summary.source == "connectome"].iloc[0]
    counts = {"neurons": whole.neurons, "exact fibers": whole.fibers}
    sentence = (
        f"By their synapses, without weights, {whole.neurons:,} neurons fall into "
        f"{counted(whole.fibers, 'exact fiber')}."
    )
    if (near := run.results.table("symmetry/near-groups.tsv")) is not None:
        steady = _steady_count(near)
        counts |= {"near fibers": len(near), "steady ones": steady}
        sentence += (
            f" Grouped by nearly the same connections, they form {counted(len(near), 'near fiber')}, "
            f"of which {steady:,} stay steady in resamples."
        )
    bars = [Bar(name, count, f"{count:,}", name != "neurons") for name, count in counts.items()]
    return Card(sentence, "How many there are", bars)


def _threshold_bar(label: str, case: pd.Series) -> Bar:
    text = f"{case.threshold_pa:z,.4g}"
    if not np.isfinite(case.threshold_pa):
        text = "unknown" if np.isnan(case.threshold_pa) else "none found"
    return Bar(label, case.threshold_pa, text, case.direction in BREAKING)


def _sweep_outcome(case: pd.Series) -> str:
    if case.direction == "none":
        return "rest stays stable at every drive that was tried"
    if np.isnan(case.threshold_pa):
        return "rest is unstable from the start"
    drive = f"{case.threshold_pa:z,.4g} pA"
    if case.breaks:
        return f"the fibers of {listing(case.breaks.split(), 4)} break at {drive}"
    together = ", and the fibers stay together" if case.direction == "along" else ""
    return f"rest is lost at {drive}{together}"


def _synchrony_sentence(run: Run, source: str) -> str:
    table = run.results.table("simulation/test2.tsv")
    if table is None:
        return f"The {source} locomotion circuits were simulated."
    splits = table.pairs_split[table.source == source]
    return (
        f"In simulation, all fibers of the {source} locomotion circuits synchronise in "
        f"{(splits == 0).sum()} of {counted(len(splits), 'case')}."
    )


def breaks(run: Run) -> Card | None:
    table = run.results.named("simulation/instability.tsv")
    if table is None or table.empty:
        return None
    table = table.astype({"threshold_pa": float})
    quantity = "Threshold in pA. Blue breaks a fiber"
    sweeps = table[table.source == "connectome"]
    if len(sweeps):
        first = sweeps.iloc[0]
        sentence = f"In the simulated sweep {first.network}, {_sweep_outcome(first)}."
        bars = [_threshold_bar(case.network, case) for _, case in sweeps.iterrows()]
        return Card(sentence, quantity, bars)
    source = "published" if (table.source == "published").any() else table.source.iloc[0]
    cases = table[table.source == source]
    sentence = (
        f"{_synchrony_sentence(run, source)} With chemical synapses, enough drive breaks a fiber in "
        f"{cases.direction.isin(BREAKING).sum()} of {counted(len(cases), 'case')}."
    )
    first = cases.iloc[0]
    shown = cases[(cases.model == first.model) & (cases.weights == first.weights)]
    bars = [_threshold_bar(f"{case.driven} driven", case) for _, case in shown.iterrows()]
    return Card(sentence, f"{quantity} ({first.model}, {first.weights})", bars)


def flow(run: Run) -> Card | None:
    selection = run.results.table("flow/selection.tsv")
    if selection is None or selection.empty:
        return None
    first = selection.iloc[0]
    last = selection.iloc[-1]
    communities = counted(first.communities, "community", "communities")
    sentence = f"Signals stay within {communities} at Markov time {first.markov_time:z.3g}"
    if len(selection) > 1:
        sentence += (
            f", and within {last.communities} once they have spread until {last.markov_time:z.3g}"
        )
    bars = [
        Bar(f"{row.partition}, time {row.markov_time:z.3g}", row.communities, str(row.communities))
        for row in selection.itertuples()
    ]
    return Card(f"{sentence}.", "Communities in each selected partition", bars)


def ablations(run: Run) -> Card | None:
    singles = run.results.named("ablation/singles.tsv")
    if singles is None or singles.empty:
        return None
    singles = singles.astype({"community_variation": float})
    largest = singles.groupby("neuron").community_variation.max().nlargest(SHOWN)
    outliers = set(singles.neuron[singles.outlier == "True"])
    sample = "" if singles.scope.iloc[0] == "all" else "a sample of "
    change = "changes" if len(outliers) == 1 else "change"
    sentence = (
        f"Of {sample}{counted(singles.neuron.nunique(), 'neuron')} removed alone, "
        f"{len(outliers) or 'none'} {change} the communities far more than the rest."
    )
    if largest.iloc[0] > largest.iloc[1:].max():
        sentence += f" The largest single change is without {largest.index[0]}."
    bars = [Bar(name, value, f"{value:z.3f}", name in outliers) for name, value in largest.items()]
    return Card(sentence, "Largest community variation. Blue is an outlier", bars)


def touch(run: Run) -> Card | None:
    table = run.results.table("dynamics/touch.tsv")
    if table is None:
        return None
    row = table.iloc[0]
    is_found = np.isfinite(row.bifurcation_pa)
    threshold = f"{row.bifurcation_pa:z,.0f}" if is_found else "none found"
    bars = [
        Bar("threshold", row.bifurcation_pa, threshold, False),
        Bar("the touch", row.drive_pa, f"{row.drive_pa:z,.6g}"),
    ]
    return Card(_touch_statement(row), "Input in pA", bars)


def _first_scores(run: Run) -> pd.Series:
    """Return each predictor's AUC in the first data set and the study's wiring."""
    scores = run.results.table("experiments/atlas.tsv")
    if scores is None or scores.empty:
        return pd.Series()
    first = scores.iloc[0]
    is_first = (
        scores[["source", "strain", "wiring"]] == first[["source", "strain", "wiring"]]
    ).all(axis=1)
    return scores[is_first].set_index("model").auc.dropna()


def _record_sentence(scores: pd.Series) -> str:
    models = scores.drop(RIVAL, errors="ignore")
    if models.empty:
        return "No measured responses test these predictions here."
    sentence = (
        f"On measured responses, the best model of this wiring has an AUC of {models.max():z.2f}"
    )
    if RIVAL in scores:
        sentence += f", and mere distance {scores[RIVAL]:z.2f}"
    return f"{sentence}."


def experiments(run: Run) -> Card | None:
    scores = _first_scores(run)
    names = run.results.cohorts("experiments")
    if not names:
        bars = [Bar(model, auc, f"{auc:z.2f}", model != RIVAL) for model, auc in scores.items()]
        return Card(_record_sentence(scores), "AUC (line: chance)", bars, 0.5) if bars else None
    tops = {name: _removal_tops(run.results, name) for name in names}
    model = tops[names[0]].model.iloc[0]
    bars = []
    for name, rows in tops.items():
        for top in rows[rows.model == model].itertuples():
            text = f"{top.removed}, {percent(top.loss)}" if top.loss > 0 else "no loss"
            bars.append(Bar(name, top.loss if top.loss > 0 else np.nan, text))
    first = tops[names[0]].iloc[0]
    outcome = f"depends most on {first.removed}" if first.loss > 0 else "survives every removal"
    sentence = f"The model {model} predicts that the response in {names[0]} {outcome}."
    return Card(f"{sentence} {_record_sentence(scores)}", f"Largest loss under {model}", bars)


CARDS: dict[str, Callable[[Run], Card | None]] = {
    "symmetry": fibers,
    "simulation": breaks,
    "flow": flow,
    "ablation": ablations,
    "dynamics": touch,
    "experiments": experiments,
}
