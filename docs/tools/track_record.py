"""Write the record that each command quotes: `python -m docs.tools.track_record`. It needs the atlas."""

import pandas as pd

import wormsym as ws
from wormsym._experiments import wording
from wormsym._experiments.scores import RIVAL
from wormsym.api._inputs import as_study
from wormsym.core.parameters import _ExperimentSettings
from wormsym.io.files import PIPELINE
from wormsym.io.tables import format_tsv
from wormsym.steps._experiments import MODELS, needed_ranks, subject

FILE = PIPELINE / "resources/track-record.tsv"


def record_file() -> str:
    scores = ws.score(config={"track_record": {"wirings": [], "bootstraps": 1}}).table
    areas = scores[scores.strain == "wt"].set_index("model").auc.map("{:.2f}".format)
    settings, wiring, neurons = as_study(None, None)
    worm = subject(wiring, neurons, settings)
    plans = [_ExperimentSettings(**entry) for entry in settings.experiments if entry.get("needed")]
    rows = []
    for model in MODELS:
        needed = pd.concat([needed_ranks(worm, plan, model) for plan in plans])
        rows.append((model, areas[model], areas[RIVAL], wording.needed(needed)))
    return format_tsv(["model", "auc", "distance_auc", "needed"], rows)


if __name__ == "__main__":
    FILE.write_text(record_file(), encoding="utf-8")
