"""From synchrony and repairs to the verdict, and the error rates of its tests."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from wormsym.core._same_map import is_second_opinion
from wormsym.core.circuit import Circuit, NeuronTable
from wormsym.core.network import Connectome
from wormsym.inference.anatomy import Anatomy
from wormsym.inference.baselines import Rivals, baselines
from wormsym.inference.calibration import Bench, calibrate
from wormsym.inference.pairwise import PairDesign, Pairwise, pairwise_tests
from wormsym.inference.prediction.calibration import CALIBRATION_COLUMNS, Calibration
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.significance import corrected_significance
from wormsym.repair.planting import Planted, plant_fibers
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Significance
from wormsym.settings import Settings, wiring_names
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.matrices import AnimalSynchrony, MeanSynchrony


def pairwise(
    synchrony: Mapping[str, AnimalSynchrony],
    connectome: Connectome,
    second: Connectome | None,
    neurons: NeuronTable,
    settings: Settings,
) -> Pairwise:
    """Test synchrony against the study's wiring and any second one, over pairs of neurons."""
    if second and not is_second_opinion(connectome.combined(), second.combined()):
        second = None
    second_name = settings.robustness.check_connectome if second else ""
    names = wiring_names(settings.connectome, second_name)
    connectomes = [connectome, second] if second else [connectome]
    wirings = dict(zip(names, connectomes, strict=False))
    test = settings.robustness.pairwise
    return pairwise_tests(
        synchrony, wirings, neurons, test.permutations, test.distance_pieces, settings.seed
    )


def anatomical_baselines(
    setup: RepairSetup,
    consensus: Consensus,
    pearson: MeanSynchrony,
    neurons: NeuronTable,
    settings: Settings,
) -> pd.DataFrame:
    """Set the repair beside those of position and class, and under nulls that keep anatomy."""
    test = settings.permutation
    rivals = Rivals(setup, settings.repair.connectomes, test.constraint, consensus.names)
    values = pearson.select(consensus.names).values[0]
    return baselines(rivals, consensus.cuts, values, neurons, test.count, settings.seed)


def corrected_p_values(
    setup: RepairSetup, significance: Significance, neurons: NeuronTable, settings: Settings
) -> pd.DataFrame:
    regions = settings.robustness.regions
    return corrected_significance(setup, significance, neurons, regions, settings.seed)


def _planted_fibers(circuit: Circuit, neuron_count: int, settings: Settings) -> Planted:
    fiber_count = max(2, neuron_count // settings.robustness.calibration.fiber_size)
    return plant_fibers(circuit, fiber_count)


def calibration(
    setup: RepairSetup,
    consensus: Consensus,
    connectome: Connectome,
    neurons: NeuronTable,
    settings: Settings,
) -> pd.DataFrame:
    """Return the level and the power of the tests above, on simulated cohorts of the same neurons."""
    trials = settings.robustness.calibration
    neurons = neurons.of(consensus.names)
    pieces = settings.robustness.pairwise.distance_pieces
    design = PairDesign(connectome, Anatomy.of(neurons), pieces)
    connectomes = settings.repair.connectomes[:1]
    rivals = Rivals(setup, connectomes, settings.permutation.constraint, consensus.names)
    cluster_counts = [cut.count for cut in consensus.cuts]
    return calibrate(
        Bench(design, rivals, neurons, cluster_counts, trials.permutations),
        _planted_fibers(setup.circuit, len(consensus.names), settings),
        trials.imaging,
        trials.null_trials,
        trials.noise,
        trials.animals,
        trials.repeats,
        settings.seed,
    )


def prediction_calibration(
    prediction: Prediction,
    circuit: Circuit,
    connectome: Connectome,
    neurons: NeuronTable,
    settings: Settings,
) -> pd.DataFrame:
    """Return the verdict's error rates and power, on simulated cohorts of the same neurons.

    The planted fibers and their imaging are those that the test over pairs is tried on.
    """
    if prediction.models.gain.isna().all():
        return pd.DataFrame(columns=CALIBRATION_COLUMNS)
    over_pairs = settings.robustness.calibration
    truth = _planted_fibers(circuit, len(prediction.names), settings)
    imagings = [replace(over_pairs.imaging, noise=noise) for noise in over_pairs.noise]
    options = settings.prediction
    trials = Calibration(
        connectome,
        neurons.of(prediction.names),
        options.calibration,
        options.worthwhile_gain,
        neurons,
    )
    return trials.rates(truth, imagings, settings.seed)
