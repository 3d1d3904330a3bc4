import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from helpers import names, optimal_repairs, random_case
from scipy.optimize import linear_sum_assignment

from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.repair import branching
from wormsym.repair.counts import assign, assign_counts, count_costs, lowest_costs
from wormsym.repair.problem import CONSTRAINTS, Problem, Rules
from wormsym.repair.solve import repair
from wormsym.symmetry.coloring import fibers


def test_ctrl_c_during_cp_sat_is_no_result(tmp_path, varshney):
    edges = varshney.chemical.subnetwork(varshney.names[:70]).edges()
    (tmp_path / "edges.txt").write_text("".join(f"{a} {b}\n" for a, b, _ in edges))
    (tmp_path / "colors.txt").write_text(
        "".join(f"{name} {k % 9}\n" for k, name in enumerate(varshney.names[:70]))
    )
    script = (
        "import sys; from ortools.sat.python.cp_model import CpSolver as S; from wormsym.cli import main\n"
        "solve = S.solve; S.solve = lambda *a: print(file=sys.stderr, flush=True) or solve(*a)\n"
        "sys.exit(main('repair edges.txt colors.txt --undirected --time-limit 200'.split()))"
    )
    run = subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert b"\n" in iter(run.stderr.readline, b"")
    time.sleep(0.5)
    run.send_signal(signal.SIGINT)
    assert (run.communicate(timeout=60)[0], run.returncode) == (b"", 130)


def test_the_compiled_assignment_is_scipys_ties_included():
    rng = np.random.default_rng(0)
    for rows in rng.integers(1, 9, 200):
        matrix = rng.integers(3, size=(rows, rows + rng.integers(6))).astype(float)
        assert assign(matrix).tolist() == linear_sum_assignment(matrix)[1].tolist()


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("solver", ["auto", "cp-sat"])
def test_sources_keep_their_colors_and_need_no_input(seed, solver):
    """Brute force tries every wiring of three neurons' inputs from themselves and two sources."""
    rng = np.random.default_rng(seed)
    present = (rng.random((5, 5)) < 0.5) & ~np.eye(5, dtype=bool) & (np.arange(5) < 3)
    labels = np.array([0, rng.integers(2), 1, 2, 2 + seed % 2])
    graph, coloring = Network(names(5), present), Partition(names(5), labels)
    free = np.argwhere(~np.eye(5, dtype=bool) & (np.arange(5) < 3))
    every = np.zeros((4096, 5, 5), int)
    every[:, *free.T] = np.arange(4096)[:, None] >> np.arange(12) & 1
    inputs = every.transpose(0, 2, 1) @ np.eye(4, dtype=int)[labels]
    allowed = (inputs[:, 1] == inputs[:, 2 * labels[1]]).all(axis=1) & inputs[:, :3].any(
        axis=2
    ).all(axis=1)
    merged = np.column_stack(
        [inputs[:, :, :2].sum(axis=2).ravel(), inputs[:, :, 2:].reshape(-1, 2)]
    ).reshape(4096, 5, 3)
    for constraint, rows in zip(CONSTRAINTS, (None, inputs, merged), strict=True):
        apart = True if rows is None else (rows[:, 0] != rows[:, 2]).any(axis=1)
        rules = Rules(constraint, solver=solver, sources=frozenset(names(5)[3:]))
        assert (
            repair(graph, coloring, rules).cost
            == (every != present).sum(axis=(1, 2))[allowed & apart].min()
        )


@pytest.mark.parametrize("seed", range(20))
def test_the_sparse_balanced_cost_is_the_tables(seed):
    graph, coloring = random_case(np.random.default_rng(seed), 12)
    graph = Network(graph.names, graph.dense() * ~np.eye(12, dtype=bool))
    problem = Problem.of(graph, Rules("balanced", 1 + seed % 3, 2, require_input=False))
    labels = problem.labels(coloring)
    expected = assign_counts(count_costs(problem, labels), False, False).bound_units
    assert lowest_costs(problem, labels[None], False)[0] == expected


def test_an_unproved_minimal_repair_comes_with_its_bound(monkeypatch):
    monkeypatch.setattr(branching, "BUDGET", 0)
    unproved = 0
    for seed in range(60):
        graph, coloring = random_case(np.random.default_rng(seed), 4)
        result, best = (
            repair(graph, coloring, prove=False),
            optimal_repairs(graph, coloring, Rules())[0],
        )
        if best is not None:
            assert result.bound <= best <= result.cost
            unproved += result.status == "feasible"
    assert unproved


def test_a_minimal_repair_in_many_colors_returns_a_repair(varshney):
    graph = varshney.chemical.subnetwork(varshney.names[100:220])
    coloring = Partition(graph.names, np.minimum(np.arange(120), 70))
    result = repair(graph, coloring, prove=False)
    assert result.bound <= result.cost
    assert fibers(result.network) == coloring
