import h5py
import numpy as np
import pytest
import yaml
from helpers import EDGES, NETWORKS, RECORDINGS, is_clean

from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.settings._resolution import resolve

CLEAN = sorted(EDGES.itertuples(index=False, name=None))


def edges(path, **options):
    return read_network(path, ReadOptions(**options)).edges()


@pytest.mark.parametrize(
    "path",
    [
        NETWORKS / "matrix-sources-in-columns.csv",
        NETWORKS / "count-line.txt",
        NETWORKS / "matrix-and-labels.mat",
        RECORDINGS / "long.csv",
        RECORDINGS / "wormwideweb.json",
    ],
    ids=lambda path: path.name,
)
def test_inspect_prints_options_that_the_config_takes(wormsym, path):
    code, output, _ = wormsym("inspect", path)
    assert (code, output.count("For the config:")) == (0, 1)
    ((section, options),) = (config := yaml.safe_load(output.split("For the config:")[1])).items()
    assert options.items() <= resolve(config)[section].items()
    assert is_clean(path, **options) if section == "reading" else edges(path, **options) == CLEAN


def test_inspect_lists_the_variables_of_a_doubtful_file_and_offers_options(tmp_path, wormsym):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        for k in range(30):
            file[f"x{k}"] = np.ones((3, 4))
    output = wormsym("inspect", tmp_path / "a.h5")[1]
    assert "x29 [3 x 4], x3 [3 x 4] and 6 more" in output
    assert "--traces x0 --names FILE" in output
