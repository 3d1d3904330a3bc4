"""A virtual experiment: the responses to a stimulus, and the scan of removals."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wormsym._experiments import paths, wording
from wormsym._experiments.checks import Checker, connection_counts
from wormsym._experiments.dynamics import Dynamics
from wormsym._experiments.flow import Flow, FlowScan
from wormsym._experiments.results import Experiment, Removals, Responses
from wormsym._experiments.routes import main_routes
from wormsym._experiments.scan import (
    ScanPlan,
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
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import _ExperimentSettings
from wormsym.settings import Settings
from wormsym.steps._worm import is_worm_wiring

MODELS: dict[str, type[Flow | Dynamics]] = {"flow": Flow, "dynamics": Dynamics}
# Below this, a synergy is the rounding of the losses.
SYNERGY_DECIMALS = 8


def subject(wiring: Connectome, neurons: NeuronTable, settings: Settings) -> Subject:
    return Subject(wiring, neurons.of(wiring.names), settings.flow.tau, settings.model)


def note_coverage(neurons: NeuronTable, wiring: Connectome, source: str, notes: Notes) -> None:
    """Warn of what a user's table of neurons and the wiring do not share."""
    roster = Roster(wiring.names)
    if unused := [label for label in neurons.names if not roster.find(label)]:
        notes.add(source, listing(unused), "skipped", f"not in the network{roster.hint(unused[0])}")
    listed = set(roster.spelled_out(neurons.names))
    if unlisted := [name for name in wiring.names if name not in listed]:
        notes.add(
            source,
            listing(unlisted),
            "assumed",
            "without a row, each is its own class and excitatory",
        )


def record_line(model: str, names: Collection[str] | None = None) -> str:
    """Say how the model fared against real experiments, as a default run measures it.

    Those were made on the worm, and say nothing of a network with other `names`.
    """
    if names is not None and not is_worm_wiring(names):
        return f"{wording.RECORD_OPENING} of {model}: it has not been tested against real responses in this network."
    records = {name: record for name, *record in bundled_rows("track-record.tsv")}
    auc, distance_auc, ranked = records[model]
    standing = "loses to" if float(auc) < float(distance_auc) else "does as well as"
    return (
        f"{wording.RECORD_OPENING} of {model}, in Varshney's wiring at the default settings: it {standing} mere "
        f"distance in telling which neurons respond (AUC {auc} against {distance_auc}, chance 0.5; Randi et al. "
        f"2023), and its ranks for the interneurons of touch are {ranked} (Chalfie et al. 1985)."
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


def stimulate(subject: Subject, plan: _ExperimentSettings, model: str) -> Responses:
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
    findings += wording.most_affected(table[~(probe.stimulated | removed)])
    order = largest_first(table.response.abs().to_numpy())
    return Responses(
        table.iloc[order].reset_index(drop=True),
        (*findings, record_line(model, subject.names)),
        model,
        subject.named(probe.stimulated),
        subject.named(probe.read),
        lesion,
    )


def _scan_plan(subject: Subject, plan: _ExperimentSettings, model: str) -> ScanPlan:
    probe = Probe.on(subject, plan.stimulate, plan.read)
    if not probe.read.any():
        raise InputError("name at least one neuron to read")
    scan_plan = ScanPlan(model, probe, Groups.of(subject, plan.each, probe), plan.size)
    scan_plan.check_limits(subject, plan.top)
    return scan_plan


def ablate(
    subject: Subject, plan: _ExperimentSettings, model: str, checker: Checker | None = None
) -> Removals:
    """Rank the sets by their loss. With a checker, also find whether that ranking holds."""
    scan_plan = _scan_plan(subject, plan, model)
    if checker:
        checker.check_limits(scan_plan)
    scan = scan_plan.scan(subject)
    sets = all_sets(scan_plan.groups.candidates, plan.size)
    rows, losses = top_losses(scan, sets, None if checker else plan.top)
    listed = sets[rows[: plan.top]]
    table = pd.DataFrame(
        {"removed": scan_plan.groups.titles_of(listed), "loss": losses[: plan.top]}
    )
    findings = [
        *_unreached(subject, scan_plan.probe),
        *wording.ranking(scan_plan.groups, sets[rows], losses, len(sets)),
    ]
    if plan.size > 1:
        table["expected"] = independent_losses(scan, listed)
        table["synergy"] = (table.loss - table.expected).round(SYNERGY_DECIMALS) + 0.0
        findings.append(wording.synergy(table))
    cut = paths.smallest_cut(subject.edges, scan_plan.probe)
    findings.append(wording.cut(subject.named(cut.neurons), cut.direct))
    if checker:
        checked = checker.check(scan_plan, sets[rows], losses)
        table = table.join(pd.DataFrame(checked.columns))
        findings += wording.other_ranks(table.iloc[0], checker.second_name)
        findings += [*wording.against_degree(table, checked.rewired), *checked.remarks]
    routes = main_routes(scan, scan_plan.probe) if isinstance(scan, FlowScan) else ()
    return Removals(
        table,
        (*findings, record_line(model, subject.names)),
        model,
        f"on the way from {listing(plan.stimulate, 3)} to {listing(plan.read, 3)}",
        scan.intact,
        subject.named(cut.neurons),
        cut.direct,
        routes,
    )


def ablate_communities(
    subject: Subject, plan: _ExperimentSettings, time: float, settings: Settings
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
        "The communities come from a seeded search. Where divisions nearly tie, another seed gives another ranking.",
        f"{wording.RECORD_OPENING}: this scan has not been compared with any real ablation.",
    )
    return Removals(table.iloc[: plan.top], findings, "communities", f"at Markov time {time:zg}")


def needed_ranks(subject: Subject, plan: _ExperimentSettings, model: str) -> pd.DataFrame:
    """Return the ranks, among single removals, of the groups that real ablations found to be needed."""
    scan_plan = _scan_plan(subject, replace(plan, size=1, top=None), model)
    groups = scan_plan.groups
    needed = subject.choose(plan.needed, "needed")
    probed = scan_plan.probe.stimulated | scan_plan.probe.read
    subject.keep_apart(needed, probed, "needed, and stimulated or read")
    singles = all_sets(groups.candidates, 1)
    losses = scan_plan.scan(subject).losses(singles)
    columns = {
        "model": model,
        "removed": groups.titles_of(singles),
        "rank": ranks(losses),
        "candidates": groups.candidates,
        "loss": losses,
        "rank_by_connections": ranks(connection_counts(subject, groups, singles)),
    }
    return pd.DataFrame(columns).iloc[np.unique(groups.labels[needed])]


def experiment(
    subject: Subject, plan: _ExperimentSettings, checker: Checker | None, notes: Notes
) -> Experiment:
    """Stimulate and scan under each model. One that has no answer is left out, if another has."""
    responses = []
    removals = []
    needed = []
    findings: list[tuple[str, str]] = []
    for model in plan.models:
        try:
            response = stimulate(subject, plan, model)
            removal = ablate(subject, plan, model, checker if plan.check else None)
        except NoAnswerError as error:
            notes.add(plan.name, model, "left out", str(error))
            findings.append((model, f"No answer: {error}."))
            continue
        responses.append(response)
        removals.append(removal)
        *statements, record = dict.fromkeys([*response.findings[:-1], *removal.findings])
        if plan.needed:
            needed.append(needed_ranks(subject, plan, model))
            statements.append(
                f"The ranks of those known to be needed: {wording.needed(needed[-1])}."
            )
        findings += [(model, statement) for statement in (*statements, record)]
    if not removals:
        raise NoAnswerError(f"experiment {plan.name}. {findings[0][1]}")
    findings += [(wording.BOTH_MODELS, statement) for statement in wording.disagreement(responses)]
    return Experiment(
        plan.name,
        tuple(responses),
        tuple(removals),
        pd.concat(needed, ignore_index=True) if needed else None,
        pd.DataFrame(findings, columns=["model", "statement"]),
    )
