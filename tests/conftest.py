import os
import shutil
from pathlib import Path

import cohorts
import pytest
from workflows import environment, snakemake

from wormsym import predict
from wormsym.cli import main
from wormsym.core.circuit import Circuit
from wormsym.inference.prediction import simulated
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.files import PIPELINE
from wormsym.io.networks.reading import read_connectome
from wormsym.settings._resolution import resolve


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker makes the smoke run and takes all who need it; the other takes whole modules.

    The smoke run takes minutes, so whatever needs it is a deployment test.
    """
    for item in items:
        if "smoke" in item.fixturenames:
            item.add_marker(pytest.mark.deployment)
            item.add_marker(pytest.mark.xdist_group("smoke"))
        else:
            item.add_marker(pytest.mark.xdist_group(item.module.__name__))
    items.sort(key=lambda item: "smoke" not in item.fixturenames)


@pytest.fixture(scope="session")
def mirror():
    folder = os.environ.get("WORMSYM_MIRROR")
    if not folder:
        pytest.skip("needs the third-party data: set WORMSYM_MIRROR")
    assert Path(folder).is_dir(), f"WORMSYM_MIRROR names no folder: {folder}"
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def settings():
    return resolve({})


@pytest.fixture(scope="session")
def varshney():
    return read_connectome(PIPELINE / "resources/varshney.tsv")


@pytest.fixture(scope="session")
def neurons(varshney):
    return read_neuron_table(PIPELINE / "resources/neurons.tsv").of(varshney.names)


@pytest.fixture(scope="session")
def gap_shares(varshney):
    return simulated.through_gap_junctions(varshney, varshney.chemical.index(cohorts.NAMES))


@pytest.fixture(scope="session")
def coupled(gap_shares):
    """Simulated activity that spreads through the gap junctions."""
    return cohorts.recordings(gap_shares)


@pytest.fixture(scope="session")
def coupled_prediction(coupled):
    return predict(coupled, config=cohorts.QUICK)


@pytest.fixture(scope="session")
def circuit(varshney, settings):
    fixed = {group["name"]: group["neurons"] for group in settings["circuit"]["fixed"]}
    return Circuit.cut(varshney.chemical, settings["circuit"]["neurons"], fixed)


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def wormsym(capsys):
    """Run a command, and return its exit code, output and error output."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def smoke(tmp_path_factory):
    """The folder and the output of a whole smoke run without any third-party data."""
    folder = tmp_path_factory.mktemp("smoke run é")
    return folder, snakemake(folder, env=environment(PYTHONHASHSEED="1")).stdout


@pytest.fixture
def copy(smoke, tmp_path):
    return shutil.copytree(smoke[0], tmp_path / "copy")
