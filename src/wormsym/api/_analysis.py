"""From recordings to a verdict in memory, through the steps that the workflow's rules call."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from wormsym._support.notes import Notes
from wormsym.api._inputs import as_cohort, as_connectome
from wormsym.api._prediction import Question
from wormsym.core.network import Connectome
from wormsym.core.partition import Partition
from wormsym.inference.prediction.result import Prediction
from wormsym.io.names import is_bundled
from wormsym.repair.problem import Repair
from wormsym.repair.selection import best_repair
from wormsym.settings import Settings
from wormsym.settings._resolution import leaves
from wormsym.steps import data, inference, repair, synchrony
from wormsym.steps._worm import is_worm_wiring
from wormsym.steps.verdict import chosen_verdict
from wormsym.synchrony.consensus import Consensus

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from networkx import DiGraph


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """A cohort's verdict, clusters and repair.

    Attributes:
        answer: `yes`, `no` or `cannot tell`.
        verdict: The answer in words.
        consensus: The consensus clustering, with all its cuts.
        clusters: The cut that was chosen.
        repair: The repair that makes those clusters fibers.
        summary: Each cut's edits and p.
        pairwise: The tests over pairs of neurons.
        baselines: The repair beside those of clusters made from anatomy.
        quality: What was read, and what was dropped.
        table: The verdict's one row.
        settings: The settings. Their `sources` tell which were written, and which were chosen for a whole brain.
        prediction: The held-out prediction that the verdict rests on.
    """

    answer: str
    verdict: str
    consensus: Consensus
    clusters: Partition
    repair: Repair
    summary: pd.DataFrame
    pairwise: pd.DataFrame
    baselines: pd.DataFrame
    quality: pd.DataFrame
    table: pd.DataFrame
    settings: Settings = field(default_factory=Settings)
    prediction: Prediction | None = None

    def __repr__(self) -> str:
        return self.verdict

    def to_frame(self) -> pd.DataFrame:
        """Return the verdict's one row."""
        return self.table.copy()

    def to_networkx(self) -> "DiGraph":
        """Return the repaired circuit."""
        return self.repair.to_networkx()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw what each model explains of synchrony beyond anatomy."""
        if self.prediction and self.settings.prediction.verdict == "prediction":
            return self.prediction.plot(ax)
        from wormsym.figures.single import draw_effects

        title = f"Does wiring explain synchrony? {self.answer.capitalize()}"
        return draw_effects(ax, self.pairwise, title)


def _second_wiring(
    settings: Settings, config: Mapping[str, Any], wiring: Connectome
) -> Connectome | None:
    """The default second wiring is the worm's, and so is read only beside the worm's neurons."""
    name = settings.robustness.check_connectome
    is_written = name == leaves(config).get("robustness.check_connectome")
    is_default = is_bundled(name) and not is_written
    if is_default and not is_worm_wiring(wiring.names):
        return None
    return as_connectome(name, options=settings.network_reading._for_any_wiring())


def analyze(
    recordings: Any,
    network: Any = None,
    *,
    config: Mapping[str, Any] | None = None,
    names: Sequence[Any] | None = None,
) -> Analysis:
    """Return the verdict of `predict`, and also cluster the neurons, repair the wiring and test the repair.

    The numbers are those of `wormsym analyze`, which also writes the figures and the further checks.

    Args:
        recordings: The animals, in any form that `read_recordings` takes.
        network: The wiring, in any form that `read_network` takes. The default is `varshney`.
        config: Any keys of a study's config.
        names: The neurons of an array.

    Examples:
        >>> rng = np.random.default_rng(1)
        >>> neurons = ["AVAL", "AVAR", "AVEL", "AVER", "RIML", "RIMR", "AIBL"]
        >>> noise = pd.DataFrame(rng.normal(size=(100, 7)), columns=neurons)  # simulated, one animal
        >>> ws.analyze(noise, "cook").answer
        'cannot tell'
    """
    question = Question.of(network, config)
    settings = question.settings
    wiring = question.structure.wiring
    neurons = question.structure.neurons
    second_wiring = _second_wiring(settings, config or {}, wiring)
    prohibited = [settings.repair.prohibited] if settings.repair.prohibited else []
    protected = [settings.repair.protected] if settings.repair.protected else []
    notes = Notes()
    cohort = as_cohort(recordings, names, settings.reading, notes, wiring.names)

    cohort, circuit = data.admit(cohort, wiring, settings, notes, neurons=neurons)
    prediction = question.predict(cohort, circuit._predicted)
    clusterings, consensus = synchrony.cluster_cohort(cohort, circuit.free, settings, Notes())
    pearson = synchrony.mean_pearson(cohort, settings)
    by_behaviour = synchrony.synchrony_by_behaviour(cohort, circuit.free, settings)

    setup = repair.repair_setup(circuit, wiring, neurons, prohibited, protected, settings)
    survey = repair.repairs(setup, clusterings, consensus, settings)
    significance = repair.permutations(setup, survey, settings)
    summary = repair.summary(survey, significance, consensus, settings)
    best = best_repair(setup, survey, summary)

    pairwise = inference.pairwise(by_behaviour, wiring, second_wiring, neurons, settings).tests
    baselines = inference.anatomical_baselines(setup, consensus, pearson, neurons, settings)
    table = chosen_verdict(prediction, pairwise, baselines, settings)
    return Analysis(
        answer=table.answer[0],
        verdict=table.statement[0],
        consensus=consensus,
        clusters=best.candidate.clusters,
        repair=best.repair,
        summary=summary,
        pairwise=pairwise,
        baselines=baselines,
        quality=pd.DataFrame(notes.table()),
        table=table,
        settings=settings,
        prediction=prediction,
    )
