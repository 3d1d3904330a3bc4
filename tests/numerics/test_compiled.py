import sys

import numpy as np
import pytest
from helpers import simulated_networks
from workflows import shell

from wormsym._numerics import compiled, threads
from wormsym.synchrony.clusters import cluster


def test_threads_change_no_bit():
    def run(count):
        with threads.using(count):
            values, functional = simulated_networks()
            return values.tobytes(), cluster(
                functional, ["clique", "louvain"], 5, 1
            ).labels.tobytes()

    assert run(1) == run(3)


def test_small_commands_need_no_numba_and_print_what_compiled_code_does(write, wormsym):
    rng, calls = np.random.default_rng(0), []
    for k, level in enumerate(["balanced", "distinct", "minimal"] * 3):
        edges = "".join(f"n{a} n{b}\n" for a, b in np.argwhere(rng.random((12, 12)) < 0.3))
        colors = "".join(f"n{i} c{i % (k + 2)}\n" for i in range(12))
        files = [str(write(f"{k}.txt", edges)), str(write(f"{k}-colors.txt", colors))]
        calls += [["fibers", files[0]], ["repair", *files, "--constraint", level]]
    script = (
        "import logging, sys; logging.disable(); from wormsym.cli import main\n"
        f"for call in {calls}: main(call)\nassert 'numba' not in sys.modules"
    )
    plain = shell([sys.executable, "-c", script]).stdout
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("wormsym.steps.single.FEW_EDGES", 0)
        patch.setattr("wormsym.steps.single.FEW_NEURONS", 0)
        assert plain == "".join(wormsym(*call)[1] for call in calls)


def test_changed_vectors_get_a_new_cache(write, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    folders = []
    for text in ("WIDTH = 32", "WIDTH = 64", "WIDTH = 32"):
        monkeypatch.setattr(compiled, "VECTORS", write("vectors.py", text))
        folders.append(compiled.cache_folder.__wrapped__())
    assert folders[0] == folders[2] != folders[1]
    assert folders[0].parent == tmp_path
