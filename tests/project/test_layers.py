import ast
import graphlib
import re

from wormsym.io.files import PIPELINE
from wormsym.workflow.fingerprint import PACKAGE, fingerprint, imports, own_files

SCIENCE = "synchrony repair symmetry dynamics flow inference robustness search _experiments"
LAYERS = [
    "version _support _numerics _moved",
    "core",
    "synchrony repair symmetry dynamics flow",
    "inference robustness search _experiments",
    "io figures report",
    "steps settings",
    "__init__ workflow api cli _retired __main__",
]


LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts.split()}


LATE_IMPORTERS = ["cli/__init__.py", "__init__.py", "_moved.py", "api/_loading.py"]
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


def test_the_fingerprint_follows_an_edit_within_one_process(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("count = 1")
    before = fingerprint(script)
    assert fingerprint(script) == before
    script.write_text("count = 10")
    assert fingerprint(script) != before


def test_the_fingerprint_can_follow_every_import():
    for path in [*MODULES, *(PIPELINE / "scripts").rglob("*.py")]:
        assert not any(
            isinstance(node, ast.ImportFrom) and node.level
            for node in ast.walk(ast.parse(path.read_text()))
        )
        # No script imports anything through these.
        late = {PACKAGE / name for name in LATE_IMPORTERS}
        assert path in late or "importlib.import_module" not in imports(path)


def test_every_script_belongs_to_a_rule():
    rules = "".join(path.read_text() for path in PIPELINE.glob("workflow/rules/*.smk"))
    scripts = {PIPELINE / name for name in re.findall(r'"\.\./\.\./(scripts/.*\.py)"', rules)}
    assert scripts == set(PIPELINE.glob("scripts/*/*.py"))


def test_at_most_eight_modules_lie_loose():
    assert len(list(PACKAGE.glob("*.py"))) <= 8


def test_the_report_and_the_figures_solve_nothing():
    solvers = {"repair/solve.py", "repair/cpsat.py", "search/annealing.py"}
    for path in [*PACKAGE.glob("report/*.py"), *PACKAGE.glob("figures/*.py")]:
        assert not imported(path) & {PACKAGE / name for name in solvers}, path
