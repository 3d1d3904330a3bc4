"""The models beside real experiments: the measured responses, and the scores."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from wormsym._experiments import wording
from wormsym._experiments.results import Responses, TrackRecord
from wormsym._experiments.scores import score_rows, scored_pairs
from wormsym._experiments.subject import Subject
from wormsym._support.arrays import check_unique
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.io.annotations._responses import ATLAS, WILD_TRIAL
from wormsym.settings import Settings
from wormsym.steps._experiments import subject


def beside_atlas(responses: Responses, atlas: pd.DataFrame) -> Responses:
    """Add what one strain of the atlas measured. It stimulated one neuron at a time, so trials are pooled.

    The `q_value` of several stimulated neurons is their least, times their number.
    """
    pairs = atlas[atlas.stimulated.isin(responses.stimulated)]
    pairs = pairs[pairs.responder.isin(responses.table.neuron)]
    tame = pairs.trials - pairs.wild
    by_responder = pairs.assign(tame=tame, total=pairs.response * tame).groupby("responder")
    columns = {
        "measured": by_responder.total.sum() / by_responder.tame.sum(),
        "trials": by_responder.trials.sum(),
        "q_value": (by_responder.q_value.min() * by_responder.q_value.count()).clip(upper=1),
    }
    table = responses.table.join(pd.DataFrame(columns), on="neuron")
    table["trials"] = table.trials.fillna(0).astype(int)
    where = f"The atlas of Randi et al. 2023 (strain {atlas.strain.iloc[0]})"
    tried = sorted(set(pairs.stimulated))
    findings = []
    if tried:
        alone = ", one at a time" if len(tried) > 1 else ""
        count = pairs.responder.nunique()
        findings.append(
            f"{where} stimulated {listing(tried)}{alone}, and measured {count} of these neurons."
        )
    if untried := [name for name in responses.stimulated if name not in tried]:
        findings.append(f"{where} has no trial that stimulates {listing(untried)}.")
    if wild := sorted(set(pairs.responder[pairs.wild > 0])):
        findings.append(
            f"The mean of {listing(wild)} leaves out a trial beyond ±{WILD_TRIAL} ΔF/F."
        )
    *predicted, record = responses.findings
    return replace(responses, table=table, findings=(*predicted, *findings, record))


def _pairs_to_score(
    first: Subject, name: str, measured: pd.DataFrame, notes: Notes
) -> pd.DataFrame:
    source = measured.source.iloc[0]
    labels = sorted({*measured.stimulated, *measured.responder})
    first.roster.present(labels, f"{name}, but in {source}")
    pairs = scored_pairs(first, measured)
    if pairs.empty:
        raise InputError(f"{source} has no judged pair of two different classes of {name}")
    if source != ATLAS and (count := int(measured.responds.notna().sum()) - len(pairs)):
        notes.add(source, f"{count} pairs", "left out", f"within one class, or not in {name}")
    return pairs


def track_record(
    wirings: Mapping[str, Connectome],
    neurons: NeuronTable,
    tables: Sequence[pd.DataFrame],
    settings: Settings,
    notes: Notes,
) -> TrackRecord:
    """Score each model and wiring on the pairs of the first wiring, or on those of them that it has."""
    if not tables:
        raise InputError(
            "there is nothing to score: no atlas for this wiring, and no track_record.responses"
        )
    check_unique([table.source.iloc[0] for table in tables], "the names of the tables of responses")
    subjects = {name: subject(wiring, neurons, settings) for name, wiring in wirings.items()}
    first_name, first = next(iter(subjects.items()))
    pairs = pd.concat(
        [_pairs_to_score(first, first_name, table, notes) for table in tables], ignore_index=True
    )
    rows = []
    for (source, strain), strain_pairs in pairs.groupby(["source", "strain"], sort=False):
        for name, each in subjects.items():
            if len(shared := scored_pairs(each, strain_pairs)):
                scores = score_rows(each, shared, settings.track_record.bootstraps, settings.seed)
                rows += [
                    {"strain": strain, "wiring": name, **row, "source": source} for row in scores
                ]
    table = pd.DataFrame(rows)
    if table.auc.isna().all():
        raise InputError("a score needs both pairs that responded and pairs that did not")
    return TrackRecord(table, tuple(wording.scores(table)))
