import os
import re
import shutil
import tomllib
from importlib.machinery import SourceFileLoader
from types import ModuleType

import pytest
import yaml
from packaging.requirements import Requirement

from wormsym import __version__
from wormsym.io.files import PIPELINE


def test_the_conda_environment_and_all_pins_are_in_step():
    run, test, benchmark = (
        (PIPELINE / f"envs/requirements{name}.txt").read_text().splitlines()
        for name in ("", "-test", "-benchmark")
    )
    assert (
        yaml.safe_load((PIPELINE / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
        == run
    )
    pins = [{line.split(" ;")[0] for line in lines} for lines in (run, test, benchmark)]
    assert pins[0] <= pins[1] <= pins[2]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins[2])
    for wanted in map(
        Requirement,
        tomllib.loads((PIPELINE / "pyproject.toml").read_text())["project"]["dependencies"],
    ):
        versions = [pin.split("==")[1] for pin in pins[0] if pin.startswith(f"{wanted.name}==")]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions)
    assert yaml.safe_load((PIPELINE / "CITATION.cff").read_text())["version"] == __version__


def test_the_set_up_repairs_an_interruption_and_follows_the_requirements(tmp_path, monkeypatch):
    shutil.copytree(PIPELINE / "envs", tmp_path / "envs")
    shutil.copy(PIPELINE / "run", tmp_path)
    script = ModuleType("run")
    script.__file__ = str(tmp_path / "run")
    SourceFileLoader("run", script.__file__).exec_module(script)
    calls, interrupt = [], [True]

    def pretend(command, check):
        calls.append(command[2])
        if command[2] == "venv":
            assert os.path.exists(command[0])
            script.PYTHON.parent.mkdir(parents=True)
            script.PYTHON.symlink_to(command[0])
        elif interrupt and interrupt.pop():
            raise KeyboardInterrupt

    def steps(level):
        calls.clear()
        script.set_up(level)
        return list(calls)

    monkeypatch.setattr(script.subprocess, "run", pretend)
    with pytest.raises(KeyboardInterrupt):
        steps("run")
    assert steps("run") == ["venv", "pip", "pip"]
    assert steps("run") == []
    assert steps("test") == ["pip", "pip"]
    assert steps("run") == []
    monkeypatch.setattr(script.sys, "executable", str(script.PYTHON))
    (tmp_path / "envs/requirements.txt").write_text("numpy==2\n")
    assert steps("run") == ["venv", "pip", "pip"]
