"""Measured responses to the stimulation of neurons: the atlas of Randi et al. 2023, or a lab's table.

Both become a row for each pair, with `source`, `strain`, `stimulated`, `responder` and `responds`,
which is 1, 0, or NaN if that cannot be judged.
"""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from wormsym._support.errors import InputError, listing
from wormsym._support.names import canonical, is_worm_label, is_worm_neuron
from wormsym._support.notes import Notes
from wormsym.core.parameters import TrackRecordSettings
from wormsym.io.annotations.records import TRUTH, _column_name, _grid_records
from wormsym.io.containers.cells import state_label
from wormsym.io.containers.grid import Grid
from wormsym.io.containers.links import _unlocked
from wormsym.io.containers.source import existing
from wormsym.io.files import PathLike

ATLAS = "randi-2023"
STRAINS = ("wt", "unc31")
# All but three of the atlas's 126,000 trials lie within this ΔF/F. The farthest of the three is -105.
WILD_TRIAL = 5
SAID = TRUTH | {"+": True, "-": False, "−": False, "y": True, "n": False}
ENDS = ["stimulated", "responder"]
PAIR = ["strain", *ENDS]
HEADINGS = {
    **dict.fromkeys(["stimulated_neuron", "stimulus", "source", "pre"], "stimulated"),
    **dict.fromkeys(
        ["responding_neuron", "responder_neuron", "neuron", "target", "post"], "responder"
    ),
    **dict.fromkeys(["responded", "responds", "dff", "df_f", "δf_f"], "response"),
    **dict.fromkeys(["q", "qvalue"], "q_value"),
    "genotype": "strain",
}


def read_atlas(
    path: PathLike, rules: TrackRecordSettings, strains: Collection[str] = STRAINS
) -> pd.DataFrame:
    """Also give each pair's finite `trials`, how many are `wild`, the others' mean `response`, and its `q_value`.

    The file's own counts include trials that it does not hold, and its own means the wild ones.
    """
    if unknown := [strain for strain in strains if strain not in STRAINS]:
        raise InputError(f"the atlas has the strains {listing(STRAINS)}, and not {unknown[0]}")
    try:
        with _unlocked(existing(path, None)) as file:
            names = np.array([canonical(name.decode()) for name in file["neuron_ids"]], object)
            arrays = {name: (file[name]["dFF_all"][()], file[name]["q"][()]) for name in strains}
    except (OSError, KeyError) as error:
        raise InputError(f"{path}: not the atlas of Randi et al. 2023 ({error})") from None
    by_strain = [_atlas_pairs(names, *arrays[strain]).assign(strain=strain) for strain in strains]
    pairs = pd.concat(by_strain, ignore_index=True)
    is_judged = pairs.q_value.notna() & (pairs.trials >= rules.min_trials)
    responds = np.where(is_judged, pairs.q_value < rules.max_q, np.nan)
    return pairs.assign(source=ATLAS, responds=responds)


def _atlas_pairs(names: np.ndarray, trials: np.ndarray, q_values: np.ndarray) -> pd.DataFrame:
    """The arrays are [responder, stimulated]. AWC's two neurons have no side there, and are left out."""
    values = np.concatenate(trials.ravel())
    pair_of = np.arange(trials.size).repeat(list(map(len, trials.flat)))
    is_tame = np.abs(values) <= WILD_TRIAL
    finite = np.bincount(pair_of[np.isfinite(values)], minlength=trials.size)
    tame = np.bincount(pair_of[is_tame], minlength=trials.size)
    totals = np.bincount(pair_of[is_tame], values[is_tame], trials.size)
    responders, stimulated = np.divmod(np.arange(trials.size), len(names))
    is_named = np.array(list(map(is_worm_neuron, names)))
    columns = {
        "stimulated": names[stimulated],
        "responder": names[responders],
        "response": totals / np.where(tame, tame, np.nan),
        "trials": finite,
        "wild": finite - tame,
        "q_value": q_values.ravel(),
    }
    return pd.DataFrame(columns)[(finite > 0) & is_named[stimulated] & is_named[responders]]


def _label(cell: str) -> str:
    return canonical(cell.upper() if len(cell) > 2 and is_worm_label(cell) else cell)


def _trials(grid: Grid, source: str, notes: Notes) -> pd.DataFrame:
    headings = {_column_name(cell, HEADINGS) for row in grid.rows[:20] for cell in row}
    if not headings >= set(ENDS):
        needs = "a row for each pair, under the header stimulated, responder, response"
        raise InputError(f"{grid.path}: the table needs {needs}")
    rows = []
    records = _grid_records(grid, ENDS, ["response", "q_value", "strain"], HEADINGS, notes)
    for _, index, columns in records:
        cells = {name: grid.rows[index][k] for name, k in columns.items()}
        said = SAID.get(state_label(cells.get("response", "")).lower())
        if said is not None:
            response = float(said)
        else:
            response = grid.number(index, columns["response"]) if "response" in columns else np.nan
        q_value = grid.number(index, columns["q_value"]) if "q_value" in columns else np.nan
        if q_value < 0 or q_value > 1:
            raise grid.fail(index, "a q_value lies between 0 and 1")
        ends = _label(cells["stimulated"]), _label(cells["responder"])
        rows.append((cells.get("strain"), *ends, response, q_value, index))
    trials = pd.DataFrame(rows, columns=[*PAIR, "response", "q_value", "row"])
    if trials.strain.isna().all():
        return trials.assign(strain=source)
    if trials.strain.isna().any():
        raise grid.fail(trials.row[trials.strain.isna()].iloc[0], "the strain is missing")
    return trials


def grid_responses(grid: Grid, rules: TrackRecordSettings, notes: Notes) -> pd.DataFrame:
    """Read `stimulated`, `responder` and `response`, and any `q_value` and `strain`. A pair's rows are its trials."""
    source = Path(grid.path).name.partition(".")[0]
    trials = _trials(grid, source, notes)
    by_pair = trials.groupby(PAIR)
    pairs = by_pair.agg(response=("response", "mean"), q_value=("q_value", "first")).reset_index()
    if rules.threshold is not None:
        evidence = pairs.response
        responds = evidence.abs() >= rules.threshold
        rule = f"its mean response is at least {rules.threshold:zg} in size"
    elif pairs.q_value.notna().any():
        if len(torn := trials.row[by_pair.q_value.transform("nunique") > 1]):
            raise grid.fail(torn.iloc[-1], "this pair has another q_value on an earlier line")
        evidence = pairs.q_value
        responds = evidence < rules.max_q
        rule = f"its q_value is below {rules.max_q:zg}"
    elif trials.response.dropna().isin([0, 1]).all():
        evidence = pairs.response
        responds = evidence > 0.5
        rule = "more than half of its rows say so"
    else:
        raise InputError(
            f"{grid.path}: it does not say which pairs responded; write yes or no as the response, "
            "add a column q_value, or set the `threshold` that a response must reach"
        )
    if evidence.isna().all():
        raise InputError(f"{grid.path}: no pair has a value in a column response or q_value")
    if unknown := int(evidence.isna().sum()):
        notes.add(grid.path, f"{unknown} pairs", "dropped", f"they have no {evidence.name}")
    summary = f"{len(pairs):,} pairs in {len(trials):,} rows; a pair responds if {rule}"
    notes.say(grid.path, summary, 0)
    return pairs.assign(source=source, responds=np.where(evidence.isna(), np.nan, responds))
