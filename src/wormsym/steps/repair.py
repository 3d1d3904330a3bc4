"""From clusters to their repairs, the tests of those, and the best one."""

from collections.abc import Sequence

import pandas as pd

from wormsym._support.arrays import stream
from wormsym.core.circuit import WITH_SOURCES, Circuit, NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.recording import Cohort
from wormsym.io.annotations.rules import read_setup
from wormsym.io.files import PathLike
from wormsym.repair.planting import Planted, plant_fibers
from wormsym.repair.selection import summary_table
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Significance, Survey, assess_survey, survey_repairs
from wormsym.settings import Settings
from wormsym.steps.data import listed_circuit
from wormsym.synchrony.clusters import Clusterings
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.simulate import simulate_cohort


def planted_cohort(
    connectome: Connectome, settings: Settings, neurons: NeuronTable | None = None
) -> tuple[Planted, Cohort]:
    """Return a circuit with known fibers, and recordings that are simulated from it."""
    truth = plant_fibers(listed_circuit(connectome, settings, neurons), settings.planted.fibers)
    rng = stream(settings.seed, "planted")
    imaging = settings.planted.imaging
    return truth, simulate_cohort("planted", truth.network, truth.fibers, imaging, rng)


def repair_setup(
    circuit: Circuit,
    connectome: Connectome,
    neurons: NeuronTable | None,
    prohibited: Sequence[PathLike],
    protected: Sequence[PathLike],
    settings: Settings,
) -> RepairSetup:
    """Give a circuit its rules and, with a table of neurons, the sources that a connectome needs."""
    rules = settings.repair
    if neurons and WITH_SOURCES in rules.connectomes:
        circuit = circuit.supplied_by(connectome.chemical, neurons)
    return read_setup(
        circuit,
        connectome.chemical,
        prohibited,
        protected,
        mode=rules.mode,
        require_input=rules.require_input,
        solver=rules.solver,
        time_limit_s=rules.time_limit_s,
        measure=rules.measure,
    )


def repairs(
    setup: RepairSetup, clusterings: Clusterings, consensus: Consensus, settings: Settings
) -> Survey:
    """Repair each consensus cut and each single clustering."""
    partitions = consensus.partitions() | clusterings.partitions()
    rules = settings.repair
    return survey_repairs(setup, partitions, rules.connectomes, rules.penalties, rules.constraint)


def permutations(setup: RepairSetup, survey: Survey, settings: Settings) -> Significance:
    test = settings.permutation
    return assess_survey(setup, survey, test.constraint, test.count, settings.seed)


def summary(
    survey: Survey, significance: Significance, consensus: Consensus, settings: Settings
) -> pd.DataFrame:
    return summary_table(survey, significance, consensus, settings.selection)
