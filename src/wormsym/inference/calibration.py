"""The level and the power of the tests against anatomy, on simulated cohorts of one circuit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, known_mean, stream
from wormsym._support.progress import progress
from wormsym.core.circuit import NeuronTable
from wormsym.core.recording import Cohort
from wormsym.inference.anatomy import Surrogates
from wormsym.inference.baselines import SURROGATE, Rivals, shuffle_nulls, ward_cuts
from wormsym.inference.pairwise import PairDesign
from wormsym.inference.predictors import MAIN
from wormsym.inference.significance import min_p_corrected
from wormsym.inference.verdict import LEVEL, METRIC, answer
from wormsym.repair.permutation import clopper_pearson
from wormsym.repair.planting import Planted
from wormsym.synchrony.metrics import cohort_synchrony
from wormsym.synchrony.simulate import Imaging, simulate_anatomical_cohort, simulate_cohort

# Whether every animal has the same pattern over classes and positions, or one of its own.
NULL_ACTIVITIES = {"anatomy, same pattern": True, "anatomy, own patterns": False}
PLANTED = "planted fibers"
KEYS = ["activity", "noise", "animals", "test"]


@dataclass(frozen=True, eq=False)
class Bench:
    """The tests of one circuit. Repairs are of Ward's clusters, and corrected over the cuts."""

    design: PairDesign
    rivals: Rivals
    neurons: NeuronTable
    counts: Sequence[int]
    permutations: int

    def pearson(self, cohort: Cohort) -> Array:
        """Return `values[animal, i, j]` over the bench's neurons."""
        names = self.rivals.names
        recordings = (
            item.select(name for name in item.names if name in names) for item in cohort.recordings
        )
        cohort = replace(cohort, recordings=tuple(recordings))
        return cohort_synchrony(cohort, [METRIC], names=names).values[:, 0]

    def positives(self, animals: Array, rng: np.random.Generator) -> dict[str, bool]:
        """Tell for each test whether it says p ≤ 0.05, or the verdict `yes`."""
        first, second = self.design.pairs
        row = self.design.test([MAIN], animals[:, first, second], self.permutations, rng)[MAIN]
        p = {"pairs: permutation": row["p_value"], "pairs: controlled": row["p_controlled"]}
        surrogates = Surrogates(known_mean(animals), self.design.anatomy)
        cuts = ward_cuts(1 - surrogates.filled, self.counts)
        nulls = shuffle_nulls(self.neurons, self.permutations, int(rng.integers(2**62)), ())
        tests = {
            name: self.rivals.shuffled(cuts, colorings)
            for name, colorings in nulls.items()
            if colorings
        }
        tests[SURROGATE] = self.rivals.surrogate(surrogates, self.counts, self.permutations, rng)
        p |= {
            f"repair: {name}": min_p_corrected(null_tests).min()
            for name, null_tests in tests.items()
        }
        return {"verdict": answer(row, p[f"repair: {SURROGATE}"])[0] == "yes"} | {
            k: v <= LEVEL for k, v in p.items()
        }


def calibrate(
    bench: Bench,
    truth: Planted,
    imaging: Imaging,
    null_trials: int,
    noises: Sequence[float],
    animals: Sequence[int],
    repeats: int,
    seed: int,
) -> pd.DataFrame:
    """Return how often each test is positive, with its 95% Clopper-Pearson interval.

    Without fibers that is its level, and with planted ones its power.
    """
    rows = []
    anatomy = bench.design.anatomy
    trials = [(name, k) for k in range(null_trials) for name in NULL_ACTIVITIES]
    for activity, trial in progress(trials, "anatomy alone"):
        rng = stream(seed, activity, trial)
        closeness = anatomy.closeness(rng.choice([0.3, 0.7, 1.4]), rng.choice([1, 2]))
        same = NULL_ACTIVITIES[activity]
        cohort = simulate_anatomical_cohort(anatomy.classes, closeness, same, imaging, rng)
        positives = bench.positives(bench.pearson(cohort), rng)
        rows += [(activity, imaging.noise, imaging.animals, *item) for item in positives.items()]
    for repeat, noise in progress([(k, n) for k in range(repeats) for n in noises], "power"):
        rng = stream(seed, PLANTED, noise, repeat)
        trial_imaging = replace(imaging, noise=noise, animals=max(animals))
        values = bench.pearson(
            simulate_cohort(PLANTED, truth.network, truth.fibers, trial_imaging, rng)
        )
        for count in animals:
            rows += [
                (PLANTED, noise, count, *item)
                for item in bench.positives(values[:count], rng).items()
            ]
    groups = pd.DataFrame(rows, columns=[*KEYS, "positive"]).groupby(KEYS, sort=False).positive
    table = groups.agg(trials="size", positives="sum").reset_index()
    table["rate"] = table.positives / table.trials
    table[["rate_low", "rate_high"]] = list(map(clopper_pearson, table.positives, table.trials))
    return table.assign(neurons=len(bench.rivals.names))
