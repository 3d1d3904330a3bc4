"""The layers, the pins, the config and the set-up script."""

import ast
import graphlib
import re
import shutil
import tomllib
from importlib.machinery import SourceFileLoader
from types import ModuleType

import pytest
import yaml
from packaging.requirements import Requirement

from wormsym import __version__
from wormsym.errors import InputError
from wormsym.files import PIPELINE
from wormsym.workflow.fingerprint import PACKAGE, imports, own_files
from wormsym.workflow.interruption import clear_dead_run
from wormsym.workflow.settings import resolve

SCIENCE = "synchrony repair symmetry dynamics flow robustness search information louvain trees"
LAYERS = [
    "__init__ version errors arrays limits notes progress mappings compiled vectors threads moved",
    "network recording partition circuit locomotion",
    SCIENCE,
    "figures readers store tables files report",
    "workflow api commands cli __main__",
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts.split()}
MODULES = sorted(PACKAGE.rglob("*.py"))


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imported(path):
    return {
        file for name in imports(path) for file in own_files(name) if file.name != "__init__.py"
    }


def test_imports_point_down_and_packages_form_no_cycle():
    graph = {}
    for path in MODULES:
        for part in map(part_of, imported(path)):
            assert LEVEL[part] <= LEVEL[part_of(path)], f"{path} imports {part}"
            graph.setdefault(part_of(path), set()).update({part} - {part_of(path)})
    assert list(graphlib.TopologicalSorter(graph).static_order())


def test_science_opens_no_file_draws_nothing_and_names_no_neuron(neurons):
    known = {name for name in (*neurons.names, *neurons.classes) if len(name) > 2}
    for path in MODULES:
        nodes = list(ast.walk(ast.parse(path.read_text())))
        assert not known & {node.value for node in nodes if isinstance(node, ast.Constant)}, path
        if part_of(path) in SCIENCE.split():
            assert not {name.split(".")[0] for name in imports(path)} & {
                "h5py",
                "matplotlib",
                "yaml",
                "pathlib",
                "os",
            }, path
            assert "open" not in {node.id for node in nodes if isinstance(node, ast.Name)}, path


def test_the_fingerprint_can_follow_every_import():
    for path in [*MODULES, *(PIPELINE / "scripts").rglob("*.py")]:
        assert not any(
            isinstance(node, ast.ImportFrom) and node.level
            for node in ast.walk(ast.parse(path.read_text()))
        )
        # No script imports anything through these.
        late = {PACKAGE / name for name in ("cli.py", "__init__.py", "moved.py", "api/loading.py")}
        assert path in late or "importlib.import_module" not in imports(path)


def test_every_script_belongs_to_a_rule():
    rules = "".join(path.read_text() for path in PIPELINE.glob("workflow/rules/*.smk"))
    scripts = {PIPELINE / name for name in re.findall(r'"\.\./\.\./(scripts/.*\.py)"', rules)}
    assert scripts == set(PIPELINE.glob("scripts/*/*.py"))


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


def test_the_paper_config_is_valid_and_full_size():
    ablation = resolve(yaml.safe_load((PIPELINE / "config/paper.yaml").read_text()))["ablation"]
    assert (ablation["singles"]["cold_runs"], ablation["pairs"]["count"]) == (100, "all")


def test_config_values_may_arrive_as_text_and_neurons_in_any_spelling():
    found = resolve(
        {
            "permutation": {"count": "200"},
            "model": {"rest_mv": "-3.7e1"},
            "preprocessing": {"detrend": "true"},
            "circuit": {"neurons": ["va2", "DA1", 7]},
        }
    )
    assert (
        found["permutation"]["count"],
        found["model"]["rest_mv"],
        found["preprocessing"]["detrend"],
    ) == (200, -37, True)
    assert found["circuit"]["neurons"] == ["VA02", "DA01", "7"]


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"sede": 1}, r"unknown key sede \(did you mean seed"),
        ({"permutation": {"count": 0}}, "permutation.count: 0 is less than"),
        ({"flow": {"tau": float("nan")}}, "flow.tau"),
        ({"circuit": {"neurons": ["va2", "VA02", "DA01"]}}, "circuit.neurons.*non-unique"),
        (
            {"synchrony": {"los_widths": None, "correlations": []}},
            "needs los_widths or correlations",
        ),
    ],
)
def test_a_bad_config_names_its_key(config, message):
    with pytest.raises(InputError, match=message):
        resolve(config)


def test_the_locks_of_a_live_run_are_left_alone(tmp_path):
    clear_dead_run(tmp_path)
    (tmp_path / "locks").mkdir()
    (tmp_path / "locks/0.output.lock").touch()
    clear_dead_run(tmp_path)
    assert (tmp_path / "locks/0.output.lock").exists()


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
            script.PYTHON.parent.mkdir(parents=True)
            script.PYTHON.touch()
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
    (tmp_path / "envs/requirements.txt").write_text("numpy==2\n")
    assert steps("run") == ["venv", "pip", "pip"]
