"""A size that memory cannot hold is refused before the work, at every door. All data is simulated."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

import wormsym as ws
from wormsym._support.errors import InputError
from wormsym.cli import _roles
from wormsym.core.parameters import Grid
from wormsym.core.synchrony import READY, SynchronyMatrix
from wormsym.flow import stability
from wormsym.flow.diffusion import time_grid
from wormsym.settings._schema import rewritten
from wormsym.settings._validation import default_config

RING = nx.cycle_graph(100)
COLORS = {node: node % 2 for node in RING}
# Their size takes no memory, or is held against the data or checked where it is used.
UNBOUNDED_COUNTS = {
    *("fibers", "trend_frames", "min_overlap", "cluster_counts", "groups", "trail_bound", "top"),
    *("per_doubling", "max_communities", "min_trials", "min_animals", "distance_pieces", "folds"),
    *("fiber_size", "regions", "colors", "neurons", "recorded_in"),
    *("singles.count", "pairs.count"),
}


def numbered(start, stop):
    return tuple(f"n{k}" for k in range(start, stop))


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (partial(ws.repair_network, RING, COLORS, permutations=10**8), "limit of 10,000,000"),
        (partial(ws.repair_network, RING, COLORS, permutations=10**7), r"shuffles for \d+ neurons"),
        (partial(ws.communities, RING, 1, runs=10**8), "Louvain runs"),
        (partial(ws.symmetrize, RING, 3, effort=1e12), "at this effort"),
        (partial(ws.predict, [], config={"prediction": {"shuffles": 10**8}}), "of 10000000"),
        (Grid(0, 1, 1e-10).values, "limit of 100,000"),
        (partial(time_grid, 1, 2, 10**9), "Markov times"),
    ],
)
def test_a_count_is_refused_with_its_limit(work, message):
    with pytest.raises(InputError, match=message):
        work()


def test_every_count_in_the_config_has_a_maximum_or_needs_none():
    unbounded = []

    def note(key, value, schema):
        if "integer" in schema.get("type", "") and "minimum" in schema and "maximum" not in schema:
            unbounded.append(f".{key}")
        return value

    rewritten(default_config(), note)
    endings = tuple(f".{name}" for name in UNBOUNDED_COUNTS)
    assert [key for key in unbounded if not key.endswith(endings)] == []


@pytest.mark.parametrize("function", [ws.fibers, ws.check_fibers])
@pytest.mark.parametrize("count", [20_000, 30_000])
def test_near_fibers_that_need_no_search_have_a_limit_too(function, count):
    with pytest.raises(InputError, match="above the limit of 10,000"):
        function(ws.Network.from_edges([], numbered(0, 30_000)), near=count)


def test_a_recording_may_have_more_neurons_than_frames_but_not_too_many(wormsym, tmp_path):
    np.savez(tmp_path / "wide.npz", traces=np.eye(4, 5001), names=numbered(0, 5001))
    code, _, error = wormsym("synchrony", tmp_path / "wide.npz")
    assert (code, "neurons: 5,001 is above the limit of 5,000" in error) == (1, True)


def test_the_animals_together_keep_the_limit():
    traces = np.random.default_rng(1).normal(size=(4, 2501))
    names = [numbered(0, 2501), numbered(2501, 5002)]
    recordings = [ws.Recording(each[0], each, traces) for each in names]
    matrices = [SynchronyMatrix(READY, each, np.broadcast_to(0.5, (2501, 2501))) for each in names]
    for animals in (recordings, matrices):
        with pytest.raises(InputError, match="all animals together: 5,002 is above the limit"):
            ws.synchrony_matrix(animals)


def test_many_runs_are_compared_in_blocks(monkeypatch):
    runs = np.random.default_rng(1).integers(3, size=(30, 8))
    at_once = stability.mean_variation(runs)
    monkeypatch.setattr(stability, "_BLOCK_PAIRS", 100)
    assert stability.mean_variation(runs) == pytest.approx(at_once)


def test_a_lack_of_memory_is_one_line(wormsym, monkeypatch):
    monkeypatch.setattr(_roles, "run", lambda args: np.empty(2**58))
    code, _, error = wormsym("roles", "varshney")
    assert (code, error.count("\n")) == (1, 1)
    assert error.startswith("error: not enough memory (Unable to allocate")
