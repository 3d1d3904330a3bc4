import numpy as np
from helpers import groups
from scipy.stats import binom

from wormsym._support.arrays import stream
from wormsym.core.partition import Partition
from wormsym.inference.significance import (
    anatomical_strata,
    corrected_significance,
    min_p_corrected,
)
from wormsym.repair.permutation import PermutationTest, Shuffles
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Candidate, assess_candidates
from wormsym.robustness.controls import false_positive_rates, null_trials


def test_min_p_by_hand():
    # Ranks are (1, 2, 3, 4) and (3, 4, 1, 2), so the smallest in each shuffle are (1, 2, 1, 2).
    first, second = PermutationTest(1, np.array([2, 3, 4])), PermutationTest(7, np.array([8, 5, 6]))
    assert min_p_corrected([first, second]).tolist() == [0.5, 1.0]
    assert min_p_corrected([first, first]).tolist() == [first.p_value] * 2


def test_strata_are_class_by_region_and_shuffles_stay_inside(neurons, circuit):
    strata = anatomical_strata(neurons.of(circuit.free), 2)
    assert strata == groups(
        "DA01 DA02 DA03 DA04 DA05 | DA06 DA07 DA08 DA09 | VA01 VA02 VA03 VA04 VA05 VA06 | VA07 VA08 VA09 VA10 VA11 VA12"
    )
    orders = Shuffles.draw(circuit.free, 50, stream(1), strata).orders
    assert (strata.labels[orders] == strata.labels).all()
    assert len(np.unique(orders, axis=0)) == 50


def test_clusters_that_are_the_strata_earn_nothing_under_the_stratified_null(circuit, neurons):
    setup, strata = RepairSetup(circuit), anatomical_strata(neurons.of(circuit.free), 2)
    cuts = [Candidate("consensus-4", "collapsed", strata, 1, 1)]
    tested = assess_candidates(setup, cuts, "distinct", Shuffles.draw(circuit.free, 200, stream(1)))
    row = corrected_significance(setup, tested, neurons, 2, seed=1).iloc[0]
    assert row.p_value == row.p_selection_corrected < 0.5
    assert row.p_stratified == 1


def test_the_corrected_test_holds_its_level_and_the_smallest_raw_p_does_not(circuit):
    nested = [Partition(circuit.free, np.arange(21) * count // 21) for count in (2, 3, 5, 7, 10)]
    trials = null_trials(RepairSetup(circuit), [nested], ["collapsed"], "distinct", 200, 99, seed=1)
    rates, most = (
        false_positive_rates(trials).set_index("test").rate,
        binom.ppf(0.95, 200, 0.05) / 200,
    )
    assert 0 < rates.selection_corrected <= most < rates.smallest_raw
