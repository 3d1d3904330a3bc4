"""A virtual experiment: the responses to a stimulus, and the scan of removals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wormsym._experiments import checks, paths, wording
from wormsym._experiments.dynamics import Dynamics
from wormsym._experiments.flow import Flow, FlowScan
from wormsym._experiments.results import Experiment, Removals, Responses, Route
from wormsym._experiments.routes import main_routes
from wormsym._experiments.scan import (
    Search,
    all_sets,
    independent_losses,
    largest_first,
    ranks,
    top_losses,
)
from wormsym._experiments.subject import Groups, NoAnswerError, Probe, Subject, lesioned
from wormsym._support.arrays import Array
from wormsym._support.bundled import bundled_rows
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import ExperimentSettings
from wormsym.settings import Settings

MODELS: dict[str, type[Flow | Dynamics]] = {"flow": Flow, "dynamics": Dynamics}
NEEDED_COLUMNS = ["model", "removed", "rank", "candidates", "loss"]
# Below this, a synergy is the rounding of the losses.
SYNERGY_DECIMALS = 8


@dataclass(frozen=True, eq=False)
class SecondWiring:
    """Another wiring in which to rank the same removals, with the whole table of neurons."""

    name: str
    wiring: Connectome
    neurons: NeuronTable


def subject(wiring: Connectome, neurons: NeuronTable, settings: Settings) -> Subject:
    return Subject(wiring, neurons.of(wiring.names), settings.flow.tau, settings.model)


def record_line(model: str) -> str:
    """Say how the model fared against real experiments, as a default run measures it."""
    records = {name: record for name, *record in bundled_rows("track-record.tsv")}
    auc, distance_auc, ranked = records[model]
    standing = "loses to" if float(auc) < float(distance_auc) else "does as well as"
    return (
        f"{wording.RECORD_OPENING} of {model}, in Varshney's wiring at the default settings: it {standing} mere "
        f"distance in telling which neurons respond (AUC {auc} against {distance_auc}, chance 0.5; Randi et al. "
        f"2023), and its ranks for the classes that touch needs are {ranked} (Chalfie et al. 1985)."
    )


def _response_columns(
    subject: Subject, wiring: Connectome, model: str, stimulated: Array
) -> tuple[Array, list[str]]:
    solved = MODELS[model](subject, wiring)
    strongest = paths.strongest_paths(solved.transfers, stimulated, subject.names)
    is_reached = np.array(list(map(bool, strongest)))
    return np.where(is_reached, solved.responses(stimulated), 0), strongest


def _unreached(subject: Subject, probe: Probe) -> Iterator[str]:
    if names := subject.named(paths.unreached(subject.edges, probe)):
        yield f"No path leads from the stimulus to {listing(names)}."


def stimulate(subject: Subject, plan: ExperimentSettings, model: str) -> Responses:
    """Return each neuron's response, the largest first. A neuron that no path reaches has none."""
    probe = Probe.on(subject, plan.stimulate, plan.read)
    removed = subject.choose(plan.remove, "removed")
    subject.keep_apart(removed, probe.stimulated, "removed and stimulated")
    lesion = wording.lesion(plan.remove, plan.cut, plan.gap_junctions)
    damaged = lesioned(subject, removed, plan.cut, plan.gap_junctions) if lesion else None
    response, path = _response_columns(subject, subject.wiring, model, probe.stimulated)
    table = pd.DataFrame({"neuron": subject.names, "response": response, "path": path})
    if damaged:
        response, path = _response_columns(subject, damaged, model, probe.stimulated)
        table = table.assign(response_removed=response, path_removed=path)
    findings = [wording.reach(plan.stimulate, table, lesion), *_unreached(subject, probe)]
    if plan.read:
        findings.append(wording.readout(model, plan.read, table[probe.read], lesion))
    order = largest_first(table.response.abs().to_numpy())
    return Responses(
        table.iloc[order].reset_index(drop=True),
        (*findings, record_line(model)),
        model,
        subject.named(probe.stimulated),
        subject.named(probe.read),
        lesion,
    )


def _search(subject: Subject, plan: ExperimentSettings, model: str) -> Search:
    probe = Probe.on(subject, plan.stimulate, plan.read)
    if not probe.read.any():
        raise InputError("name at least one neuron to read")
    search = Search(model, probe, Groups.of(subject, plan.each, probe), plan.size)
    search.check_limits(subject, plan.top)
    return search


def ablate(
    subject: Subject,
    plan: ExperimentSettings,
    model: str,
    settings: Settings,
    second: SecondWiring | None = None,
) -> Removals:
    """Rank the sets by their loss. With a second wiring, also check whether that ranking holds."""
    search = _search(subject, plan, model)
    if second:
        checks.check_limits(subject, search, settings.scan_checks)
    scan = search.scan(subject)
    sets = all_sets(search.groups.candidates, plan.size)
    rows, losses = top_losses(scan, sets, plan.top)
    table = pd.DataFrame({"removed": search.groups.titles_of(sets[rows]), "loss": losses})
    if plan.size > 1:
        table["expected"] = independent_losses(scan, sets[rows])
        table["synergy"] = (losses - table.expected).round(SYNERGY_DECIMALS) + 0.0
    cut = paths.smallest_cut(subject.edges, search.probe)
    findings = [
        *_unreached(subject, search.probe),
        *wording.ranking(table, len(sets)),
        wording.cut(subject.named(cut.neurons), cut.direct),
    ]
    if second:
        columns, remarks = _checked(subject, search, scan.losses(sets), second, settings)
        table = table.assign(**{name: values[rows] for name, values in columns.items()})
        findings += [*wording.checks(table, second.name), *remarks]
    routes = main_routes(scan, search.probe) if isinstance(scan, FlowScan) else []
    return Removals(
        table,
        (*findings, record_line(model)),
        model,
        scan.intact,
        subject.named(cut.neurons),
        cut.direct,
        tuple(Route(*route) for route in routes),
    )


def _checked(
    subject: Subject, search: Search, losses: Array, second: SecondWiring, settings: Settings
) -> tuple[dict[str, Array], list[str]]:
    """Return the checks' columns for every set, and what kept a check from being whole."""
    sets = all_sets(search.groups.candidates, search.size)
    counts = settings.scan_checks
    remarks = []
    try:
        rank_second = checks.second_ranks(subject, search, sets, second.wiring, second.neurons)
    except InputError as error:
        rank_second = np.full(len(sets), np.nan)
        remarks.append(f"There is no rank in the second wiring, {second.name}: {error}.")
    (low, high), drawn = checks.resampled_ranks(
        subject, search, sets, counts.resamples, settings.seed
    )
    usual, p_value, rewired = checks.beyond_degree(
        subject, search, sets, losses, counts.rewirings, settings.seed
    )
    if drawn < counts.resamples or rewired < counts.rewirings:
        remarks.append(
            f"The checks rest on {drawn} of {counts.resamples} draws and {rewired} of {counts.rewirings} "
            "rewired networks; in the others no path arrives, or the network does not stay at rest."
        )
    columns = {
        "rank": ranks(losses),
        "rank_second": rank_second,
        "rank_low": low,
        "rank_high": high,
        "connections": checks.connection_counts(subject, search.groups, sets),
        "loss_rewired": usual,
        "p_value": p_value,
    }
    return columns, remarks


def ablate_communities(
    subject: Subject, plan: ExperimentSettings, time: float, settings: Settings
) -> Removals:
    """Rank the sets by how much they change the flow communities of this Markov time."""
    from wormsym._experiments import communities

    network = subject.wiring.combined()
    groups = Groups.of(subject, plan.each)
    communities.check_limits(network, groups, plan.size, time)
    scanner = communities.community_scanner(
        network, time, settings.flow, settings.ablation, settings.seed
    )
    cold_runs = settings.ablation.singles.cold_runs
    table = communities.variation_table(scanner, groups, plan.size, cold_runs)
    findings = (
        wording.disruption(table, scanner.intact.robust[0].partition.count, time),
        f"{wording.RECORD_OPENING}: this scan has not been compared with any real ablation.",
    )
    return Removals(table.iloc[: plan.top], findings, "communities")


def needed_ranks(subject: Subject, plan: ExperimentSettings, model: str) -> pd.DataFrame:
    """Return the ranks, among single removals, of the groups that real ablations found to be needed."""
    search = _search(subject, replace(plan, size=1, top=None), model)
    groups = search.groups
    needed = subject.choose(plan.needed, "needed")
    probed = search.probe.stimulated | search.probe.read
    subject.keep_apart(needed, probed, "needed, and stimulated or read")
    losses = search.scan(subject).losses(all_sets(groups.candidates, 1))
    places = ranks(losses)
    rows = [
        (model, groups.titles[group], places[group], groups.candidates, losses[group])
        for group in np.unique(groups.labels[needed])
    ]
    return pd.DataFrame(rows, columns=NEEDED_COLUMNS)


def experiment(
    subject: Subject,
    plan: ExperimentSettings,
    second: SecondWiring,
    settings: Settings,
    notes: Notes,
) -> Experiment:
    """Stimulate and scan under each model. One that has no answer is left out, if another has."""
    responses = []
    removals = []
    needed = []
    findings: list[tuple[str, str]] = []
    for model in plan.models:
        try:
            response = stimulate(subject, plan, model)
            removal = ablate(subject, plan, model, settings, second if plan.check else None)
        except NoAnswerError as error:
            findings.append((model, f"No answer: {error}."))
            continue
        responses.append(response)
        removals.append(removal)
        statements = list(dict.fromkeys([*response.findings[:-1], *removal.findings]))
        if plan.needed:
            needed.append(needed_ranks(subject, plan, model))
            statements.insert(
                -1, f"The ranks of those known to be needed: {wording.needed(needed[-1])}."
            )
        findings += [(model, statement) for statement in statements]
    if not removals:
        raise NoAnswerError(f"experiment {plan.name}. {findings[0][1]}")
    for model, statement in findings:
        if model not in (removal.model for removal in removals):
            notes.add(plan.name, model, "left out", statement)
    return Experiment(
        plan.name,
        tuple(responses),
        tuple(removals),
        pd.concat(needed, ignore_index=True) if needed else None,
        pd.DataFrame(findings, columns=["model", "statement"]),
    )
