import dataclasses
import os
import sys
import zipfile
from importlib import import_module

import h5py
import numpy as np
import pandas as pd
import pytest
from compare import datasets
from helpers import network
from workflows import environment, shell

from wormsym._support.errors import InputError
from wormsym.core.network import Network
from wormsym.core.recording import Cohort, Recording
from wormsym.io import store
from wormsym.io.files import PIPELINE
from wormsym.settings._resolution import resolve
from wormsym.workflow.study import Study


def stored_classes():
    source = PIPELINE / "src"
    modules = [
        ".".join(path.relative_to(source).with_suffix("").parts)
        for path in source.rglob("[!_]*.py")
    ]
    members = [value for module in modules for value in vars(import_module(module)).values()]
    return {
        "DataFrame": pd.DataFrame,
        **{
            value.__name__: value
            for value in members
            if dataclasses.is_dataclass(value) and isinstance(value, type)
        },
    }


@pytest.fixture(scope="module")
def version_1(tmp_path_factory):
    folder = tmp_path_factory.mktemp("format-1")
    # The second archive has the kinds that joined format 1 after its first release.
    for name in ("format-1.zip", "format-1-more.zip"):
        zipfile.ZipFile(PIPELINE / "tests/data" / name).extractall(folder)
    return folder


def kinds(paths):
    for path in paths:
        with h5py.File(path) as file:
            yield path, file.attrs["kind"]


def test_every_file_of_format_version_1_opens_whole(version_1, tmp_path):
    classes = stored_classes()
    for path, kind in kinds(version_1.rglob("*.h5")):
        store.save(tmp_path / "again.h5", store.load(path, classes[kind]))
        old, new = datasets(path), datasets(tmp_path / "again.h5")
        for name, values in old.items():
            assert np.array_equal(new[name], values, equal_nan=values.dtype.kind == "f"), (
                path,
                name,
            )


def test_the_fixtures_cover_every_kind_that_the_workflow_writes(version_1, smoke):
    assert {kind for _, kind in kinds(smoke[0].glob("results/**/*.h5"))} <= {
        kind for _, kind in kinds(version_1.rglob("*.h5"))
    }


def test_the_config_and_table_of_format_version_1_still_load(version_1, monkeypatch):
    import yaml

    monkeypatch.chdir(version_1)
    config = yaml.safe_load((version_1 / "config/config.yaml").read_text())
    assert Study(config).cohorts == ["avila", "planted"]
    assert resolve(config)["circuit"] == config["circuit"]


def test_any_name_survives_as_text(tmp_path):
    names = ("a/b", "..", "=1", "$x$", "<é>", "007")
    store.save(tmp_path / "a.h5", Cohort("c/d", (Recording("../w", names, np.eye(6)),)))
    (recording,) = store.load(tmp_path / "a.h5", Cohort).recordings
    assert (recording.animal, recording.names, recording.states) == ("../w", names, None)


def test_an_unknown_version_another_kind_and_a_cut_file_are_refused(tmp_path):
    path = tmp_path / "a.h5"
    store.save(path, network("a>b"))
    with pytest.raises(InputError, match="holds a Network, not a Cohort"):
        store.load(path, Cohort)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(InputError, match=r"format version 99.*upgrade wormsym"):
        store.load(path, Network)
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(InputError, match="not a readable HDF5 file"):
        store.load(path, Network)


def test_a_write_that_runs_out_of_space_keeps_the_old_file(tmp_path):
    store.save(tmp_path / "a.h5", network("a>b"))
    script = (
        "import resource, signal, numpy; from wormsym import store; from wormsym.core.recording import Recording\n"
        "signal.signal(signal.SIGXFSZ, signal.SIG_IGN); resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))\n"
        "store.save('a.h5', Recording('w', ('a',), numpy.ones((100_000, 1))))"
    )
    assert (
        "File too large: 'a.h5'"
        in shell([sys.executable, "-c", script], check=False, cwd=tmp_path).stdout
    )
    assert os.listdir(tmp_path) == ["a.h5"]
    assert store.load(tmp_path / "a.h5", Network).names == ("a", "b")


@pytest.mark.deployment
def test_parallel_first_runs_share_one_sound_numba_cache(tmp_path):
    (tmp_path / "kernel.py").write_text(
        "from wormsym._numerics.compiled import compiled\n@compiled\ndef twice(x):\n    return x + x\n"
    )
    calls = " ".join(
        f"python -c 'from kernel import *; twice({value})' &" for value in ("1", "1.5", "1j")
    )
    check = (
        "from kernel import *; print(twice(1), twice(1.5), twice(1j), len(twice.stats.cache_hits))"
    )
    env = environment(NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    assert (
        shell(["bash", "-c", f"{calls} wait; python -c '{check}'"], cwd=tmp_path, env=env).stdout
        == "2 3.0 2j 3\n"
    )
    assert not list(tmp_path.glob("__pycache__/*.nb?"))
    # A cache folder that cannot be made is no obstacle.
    env = environment(NUMBA_CACHE_DIR=str(tmp_path / "kernel.py/cache"))
    assert shell(["python", "-c", check], cwd=tmp_path, env=env).stdout == "2 3.0 2j 0\n"
