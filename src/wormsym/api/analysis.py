"""From recordings to a verdict in memory, through the functions that the workflow's rules call."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from wormsym.api.activity import consensus_of, settings_for
from wormsym.api.inputs import as_cohort, as_connectome
from wormsym.api.results import Analysis, Partition, Repair, viewed
from wormsym.circuit import WITH_SOURCES, Circuit, NeuronTable
from wormsym.files import PIPELINE
from wormsym.network import Network
from wormsym.notes import Notes
from wormsym.readers.neurons import read_neuron_table
from wormsym.readers.options import ReadOptions
from wormsym.readers.rules import read_setup
from wormsym.repair.selection import Acceptance, best_repair, summary_table
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import assess_survey, survey_repairs
from wormsym.robustness.baselines import Rivals, baselines
from wormsym.robustness.pairwise import behaviour_synchrony, pairwise_tests
from wormsym.robustness.verdict import verdict
from wormsym.synchrony.metrics import scaled_metrics, streamed_synchrony
from wormsym.synchrony.preprocess import Preprocessing, preprocess_cohort
from wormsym.synchrony.quality import admit_cohort
from wormsym.workflow.settings import los_widths


def _setup(
    circuit: Circuit, wiring: Network, neurons: NeuronTable, given: Mapping[str, Any]
) -> RepairSetup:
    if WITH_SOURCES in given["connectomes"]:
        circuit = circuit.supplied_by(wiring, neurons)
    edges = ([given[key]] if given[key] else [] for key in ("prohibited", "protected"))
    rules = {
        key: given[key] for key in ("mode", "require_input", "solver", "time_limit_s", "measure")
    }
    return read_setup(circuit, wiring, *edges, **rules)


def analyze(
    recordings: Any,
    network: Any = None,
    *,
    config: Mapping[str, Any] | None = None,
    names: Sequence[Any] | None = None,
) -> Analysis:
    """Ask whether wiring explains the synchrony of the recorded neurons beyond class and position.

    The network is `varshney` unless one is given. `config` takes the keys of a study's config. The
    numbers are those of `wormsym analyze`, which also writes the figures and the further checks.

    >>> rng, neurons = np.random.default_rng(1), ["AVAL", "AVAR", "AVEL", "AVER", "RIML", "RIMR", "AIBL"]
    >>> noise = pd.DataFrame(rng.normal(size=(100, 7)), columns=neurons)  # simulated, one animal
    >>> ws.analyze(noise, "cook").answer
    'cannot tell'
    """
    settings, notes = settings_for(config), Notes()
    network = settings["connectome"] if network is None else network
    seed, min_overlap, widths = (
        settings["seed"],
        settings["synchrony"]["min_overlap"],
        los_widths(settings),
    )
    wiring = as_connectome(network, options=ReadOptions(**settings["network_reading"]))
    neurons = read_neuron_table(settings["neurons"] or PIPELINE / "resources/neurons.tsv")
    cohort = as_cohort(recordings, names, ReadOptions(**settings["reading"]))
    cohort, circuit = admit_cohort(
        cohort, wiring.chemical, settings["circuit"], min_overlap, widths, notes
    )
    consensus = consensus_of(cohort, circuit.free, settings)

    given, test = settings["repair"], settings["permutation"]
    setup = _setup(circuit, wiring.chemical, neurons, given)
    survey = survey_repairs(
        setup, consensus.partitions(), given["connectomes"], given["penalties"], given["constraint"]
    )
    significance = assess_survey(setup, survey, test["constraint"], test["count"], seed)
    summary = summary_table(survey, significance, consensus, Acceptance(**settings["selection"]))
    best = best_repair(setup, survey, summary)

    cleaned = preprocess_cohort(cohort, Preprocessing(**settings["preprocessing"]))
    pairs, second = settings["robustness"]["pairwise"], settings["robustness"]["check_connectome"]
    metrics = scaled_metrics(pairs["metrics"], widths, cohort)
    wirings = {Path(network).stem if isinstance(network, str | os.PathLike) else "given": wiring}
    second = "varshney" if second in wirings else second
    wirings.setdefault(Path(second).stem, as_connectome(second))
    synchrony = behaviour_synchrony(
        cleaned, circuit.free, metrics, pairs["state_names"], min_overlap
    )
    pairwise = pairwise_tests(
        synchrony, wirings, neurons, pairs["permutations"], pairs["distance_pieces"], seed
    ).tests
    pearson = (
        streamed_synchrony(cleaned, ["pearson"], min_overlap)
        .mean()
        .select(consensus.names)
        .values[0]
    )
    rivals = Rivals(setup, given["connectomes"], test["constraint"], consensus.names)
    nulls = baselines(rivals, consensus.cuts, pearson, neurons, test["count"], seed)
    table = verdict(pairwise, nulls)
    return Analysis(
        answer=table.answer[0],
        verdict=table.statement[0],
        consensus=consensus,
        clusters=viewed(best.candidate.clusters, Partition),
        repair=viewed(best.repair, Repair, coloring=viewed(best.fibers, Partition)),
        summary=summary,
        pairwise=pairwise,
        baselines=nulls,
        quality=pd.DataFrame(notes.table()),
        table=table,
    )
