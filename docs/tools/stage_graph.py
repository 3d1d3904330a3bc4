"""Draw the stages from Snakemake's graph of the rules: `python -m docs.tools.stage_graph`. It needs Graphviz."""

import os
import re
import subprocess
import sys
import tempfile
import textwrap

import networkx as nx

from wormsym.core._stages import DATA, STAGES
from wormsym.io.files import PIPELINE
from wormsym.workflow import SNAKEFILE

FILL = {"answer": "#fdf0d5", "clusters": "#dcebf7", "wiring": "#e0f1e2", "data": "#eeeeee"}
STYLE = """rankdir=LR; nodesep=0.15; ranksep=0.35; bgcolor=white; pad=0.1;
node [shape=box, style="rounded,filled", color="#777777", fontname="Helvetica,Arial,sans-serif", fontsize=12];
edge [color="#555555", arrowsize=0.7];"""


def stage_of_rules() -> dict[str, str]:
    """A rule belongs to the stage whose folder holds its script.

    Figures are left out, since one may show what a later stage found.
    """
    text = "".join(path.read_text() for path in PIPELINE.glob("workflow/rules/*.smk"))
    rules = re.findall(r'^rule (\w+):.*?"\.\./\.\./scripts/(\w+)/', text, re.M | re.S)
    return {rule: stage for rule, stage in rules if not rule.endswith("_figures")}


def stage_graph() -> nx.DiGraph:
    """Merge each stage's rules into one node, and leave out the arrows that others imply."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "snakemake", "-s", SNAKEFILE, "--rulegraph", "dot"]
        offline = os.environ | {"WORMSYM_OFFLINE": "1"}
        run = subprocess.run(command, cwd=folder, env=offline, capture_output=True, check=True)
    dot = run.stdout.decode()
    stage_of = stage_of_rules()
    nodes = {node: stage_of.get(rule) for node, rule in re.findall(r'(\d+)\[label = "(\w+)', dot)}
    edges = {(nodes[first], nodes[second]) for first, second in re.findall(r"(\d+) -> (\d+)", dot)}
    graph = nx.DiGraph(
        [(first, second) for first, second in edges if first and second and first != second]
    )
    # A stage may read the wiring's file itself, which no rule makes.
    graph.add_edges_from((DATA.name, stage.name) for stage in STAGES)
    return nx.transitive_reduction(graph.subgraph(stage.name for stage in (DATA, *STAGES)))


def drawing() -> bytes:
    lines = [STYLE]
    for stage in (DATA, *STAGES):
        question = "The wiring and the recordings" if stage is DATA else stage.title
        label = f"<b>{stage.name}</b><br/>{'<br/>'.join(textwrap.wrap(question, 24))}"
        lines.append(f'{stage.name} [label=<{label}>, fillcolor="{FILL[stage.part]}"];')
    lines += [f"{first} -> {second};" for first, second in sorted(stage_graph().edges)]
    source = "digraph stages {" + "\n".join(lines) + "}"
    return subprocess.check_output(["dot", "-Tsvg"], input=source.encode())


if __name__ == "__main__":
    (PIPELINE / "docs/images/stages.svg").write_bytes(drawing())
