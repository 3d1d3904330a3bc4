"""A study of another network has nothing of the worm, and says what it leaves out."""

import html
import json
import re

import numpy as np
import pandas as pd
import pytest
import yaml
from workflows import SMOKE, plain, rules_in, table

import wormsym as ws
from wormsym.cli import main
from wormsym.core._stages import STAGES
from wormsym.steps._experiments import record_line
from wormsym.workflow import _suitable
from wormsym.workflow.study import Study

pytestmark = pytest.mark.deployment

# M1 is also a neuron of the worm's pharynx.
NODES = [*(f"{group}_{k}" for group in "abc" for k in range(1, 7)), "M1"]
EXPERIMENT = {"name": "mine", "stimulate": ["a_1"], "read": ["c_1"]}
WORM = re.compile(
    r"(?i:cook|varshney|witvliet|pooled|openworm|c302|wormatlas|randi\b|chalfie|worm\b|contact|neuropeptide"
    r"|monoamine|bokman|claims|sensory|motor|along the body)|\b(DD|VD|PLM|AVA[LR]?)\b"
)
ONLY_FOR_THE_WORM = {
    "claims",
    "plant",
    "circuit",
    "fetch",
    "repaired_locomotion",
    "locomotion_search",
    "pagerank_test",
    "role_links",
    "propagation",
    "stimulus_figures",
    "flow_make_up",
    "make_up_figure",
    "touch",
    "wiring_check",
    "wiring_check_figure",
}


def edges(seed=0):
    """Each node sends to the next, so that every one is reached, and to three others."""
    rng = np.random.default_rng(seed)
    pairs = set(zip(NODES, [*NODES[1:], NODES[0]], strict=True))
    pairs |= {(node, str(other)) for node in NODES for other in rng.choice(NODES, 3)}
    rows = sorted((source, target) for source, target in pairs if source != target)
    return pd.DataFrame(rows, columns=["source", "target"])


def traces(seed):
    rng = np.random.default_rng(seed)
    signals = rng.normal(size=(150, 3)).repeat(6, axis=1)
    return pd.DataFrame(signals + rng.normal(size=(150, 18)), columns=NODES[:18])


def write_study(folder, has_recordings=False, **changes):
    """Change the full copy of the default config, as a user would."""
    assert main(["init", str(folder)]) == 0
    edges().to_csv(folder / "my.csv", index=False)
    file = folder / "config/config.yaml"
    config = yaml.safe_load(file.read_text()) | {"connectome": "my.csv"} | changes
    file.write_text(yaml.safe_dump(config))
    for animal in range(3 if has_recordings else 0):
        traces(animal).to_csv(folder / f"{animal}.csv", index=False)
        with open(folder / "config/recordings.tsv", "a") as recordings:
            recordings.write(f"lab\t{animal}.csv\n")
    return folder


def run(folder, *arguments, check=True):
    return plain(folder, *arguments, "--cores", 1, "--configfile", SMOKE, check=check)


def visible(path):
    text = path.read_text()
    if path.name == "provenance.json":
        record = json.loads(text)
        return " ".join([*record["inputs"], *record["skipped"]])
    if path.suffix in (".html", ".svg"):
        without_code = re.sub(r"(?s)<(script|style).*?</\1>", "", text)
        return html.unescape(re.sub(r"<(?!!--)[^>]*>", " ", without_code))
    return text


def words_of_the_worm(folder):
    suffixes = (".tsv", ".svg", ".txt", ".json", ".html", ".log")
    files = [path for path in (folder / "results").rglob("*") if path.suffix in suffixes]
    assert files
    return {path.name: match[0] for path in files if (match := WORM.search(visible(path)))}


@pytest.fixture
def wiring(tmp_path):
    edges().to_csv(tmp_path / "my.csv", index=False)
    return str(tmp_path / "my.csv")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("other")
    write_study(folder, has_recordings=True, experiments=[EXPERIMENT])
    return folder, run(folder)


def test_no_result_and_no_message_speaks_of_the_worm(finished):
    folder, output = finished
    assert words_of_the_worm(folder) == {}
    assert not WORM.search(output.replace(str(folder), ""))
    inputs = json.loads((folder / "results/provenance.json").read_text())["inputs"]
    assert not [path for path in inputs if path.endswith("/neurons.tsv")]


def test_no_column_waits_for_the_worms_data(finished):
    folder, _ = finished
    assert "agreement" not in table(folder, "symmetry/near-groups.tsv")
    assert "rank_second" not in table(folder, "experiments/mine/ablations.tsv")
    assert "position" not in table(folder, "flow/neurons.tsv")
    assert set(table(folder, "flow/neurons.tsv")["type"]) == {"unknown"}
    assert set(table(folder, "robustness/lab/pairwise.tsv").wiring) == {"my"}


def test_the_report_says_why_a_stage_is_idle(finished):
    page = visible(finished[0] / "results/report.html")
    assert "Nothing to do for dynamics: no neuron of this wiring" in page


def test_a_file_that_left_the_target_is_still_built_by_its_path(finished):
    folder, _ = finished
    names = ["claims.tsv", "flow/pagerank-test.tsv", "robustness/lab/figures/wiring-check.png"]
    files = [folder / "results" / name for name in names]
    run(folder, *(file.relative_to(folder) for file in files))
    assert set(table(folder, "claims.tsv").verdict) == {"not run"}
    statuses = set(table(folder, "robustness/lab/wiring-check.tsv").status)
    assert statuses == {"not run: there is no second wiring of these neurons"}
    # The other tests search this folder.
    for file in files:
        file.unlink()


def test_jobs_pass_over_the_default_second_wiring_of_a_network_that_a_rule_makes(tmp_path):
    stages = ["symmetry", "experiments"]
    config = {"stages": stages, "locomotion": [], "experiments": [EXPERIMENT]}
    write_study(tmp_path, connectome="made.csv", **config)
    snakefile = tmp_path / "Snakefile"
    rule = 'rule make:\n    output: "made.csv"\n    shell: "cp my.csv {output}"\n\n'
    snakefile.write_text(snakefile.read_text().replace("module wormsym:", rule + "module wormsym:"))
    run(tmp_path)
    assert "agreement" not in table(tmp_path, "symmetry/near-groups.tsv")
    for name in ("methods.txt", "report.html", "experiments/mine/findings.tsv"):
        assert not WORM.search(visible(tmp_path / "results" / name))


def test_a_wiring_alone_is_planned_and_each_idle_stage_says_why(tmp_path):
    output = run(write_study(tmp_path), "-n")
    rules = rules_in(output)
    assert {"near_fibers", "fiber_sweep", "communities", "single_outliers", "report_page"} <= rules
    assert not rules & ONLY_FOR_THE_WORM
    idle = ", ".join(re.findall(r"^Nothing to do for (.*?): .", output, re.MULTILINE))
    working = {"symmetry", "simulation", "flow", "ablation"}
    assert set(idle.split(", ")) == {stage.name for stage in STAGES} - working
    assert "Skipped" not in output


def test_the_stage_simulation_sweeps_the_studys_own_wiring(tmp_path):
    folder = write_study(tmp_path)
    plain(folder, "simulation", "--cores", 1)
    expected = ws.sweep(edges()).table.growth_along_per_s
    swept = table(folder, "simulation/sweeps/all-neurons/sweep.tsv")
    assert swept.growth_along_per_s.tolist() == pytest.approx(expected.tolist())
    assert table(folder, "simulation/instability.tsv").network.tolist() == ["all-neurons"]


def test_only_a_small_wiring_with_nothing_listed_is_swept_unasked(wiring, monkeypatch):
    assert Study({"connectome": wiring})._sweeps == [{"name": "all-neurons"}]
    assert Study({"connectome": wiring, "simulation": {"runs": [{"name": "a"}]}})._sweeps == []
    assert Study({})._sweeps == []
    monkeypatch.setattr("wormsym.workflow.study._DEFAULT_SWEEP_NEURONS", 5)
    assert Study({"connectome": wiring})._sweeps == []


def test_an_idle_target_says_why_and_no_other_stage_does(tmp_path):
    output = run(write_study(tmp_path), "synchrony")
    (remark,) = re.findall(r"^Nothing to do for .*", output, re.MULTILINE)
    assert remark.startswith("Nothing to do for synchrony: no cohort with recordings")


def test_what_the_user_wrote_is_planned(tmp_path):
    config = {
        "robustness": {"check_connectome": "second.csv"},
        "flow": {"pagerank_test": ["a_1"], "stimuli": [{"name": "a", "neurons": ["a_1"]}]},
        "dynamics": {"touch": {"neurons": ["misspelt"]}},
    }
    write_study(tmp_path, has_recordings=True, **config)
    edges(seed=1).to_csv(tmp_path / "second.csv", index=False)
    asked = {"wiring_check", "wiring_check_figure", "pagerank_test", "propagation", "touch"}
    assert rules_in(run(tmp_path, "-n")) & ONLY_FOR_THE_WORM == {*asked, "stimulus_figures"}


def test_only_the_circuits_that_suit_the_wiring_are_kept(wiring):
    assert Study({"connectome": wiring}).locomotion_sources() == []
    default = Study({}).config["locomotion"]
    mine = default[0] | {"name": "mine"}
    study = Study({"connectome": wiring, "locomotion": [*default, mine]})
    assert study.locomotion("name") == [{"name": "mine"}]
    assert study.locomotion_sources()[0] == "repaired"
    assert Study({"connectome": "cook"}).config["locomotion"] == default


def test_a_wiring_of_the_head_keeps_the_whole_brain_cohorts_and_its_second_wiring():
    study = Study({"connectome": "witvliet-8"})
    assert study.cohorts == ["dag", "kato", "uzel", "bokman-unc13", "bokman-unc31"]
    assert study.wiring_names("dag") == ["witvliet-8", "cook"]
    assert "circuit.neurons" in study._suitable.left_out()[0]


def test_a_second_wiring_that_the_user_wrote_is_kept_though_it_is_the_default(wiring):
    config = {"connectome": wiring, "circuit": {"neurons": "all"}}
    assert Study(config).wiring_names("planted") == ["my"]
    written = {"robustness": {"check_connectome": "cook"}}
    assert Study(config | written).wiring_names("planted") == ["my", "cook"]
    assert Study(config | {"cohorts": {"planted": written}}).wiring_names("planted")[-1] == "cook"


def test_a_wiring_that_a_rule_makes_is_planned_as_the_worms(wiring):
    study = Study({"connectome": wiring}, is_made=lambda path: path == wiring)
    default = Study({})
    assert study.cohorts == default.cohorts
    assert study.config == default.config | {"connectome": wiring}
    assert study._second_needs_worm("planted")


def test_a_file_too_large_to_read_is_no_worms(wiring, monkeypatch):
    monkeypatch.setattr(_suitable, "LARGEST_WIRING_BYTES", 1)
    study = Study({"connectome": wiring})
    assert (study.cohorts, study.locomotion_sources()) == ([], [])
    assert not study._suitable.applies("dynamics.touch.neurons")


def test_the_default_wiring_is_not_read_to_plan(monkeypatch):
    monkeypatch.delattr("wormsym.io.networks.reading.read_connectome")
    assert Study({})._suitable.left_out() == []


def test_the_worms_track_record_is_not_quoted_for_another_network(wiring):
    assert "Varshney" in record_line("flow")
    assert record_line("flow", ["AVAL", "AVAR"]) == record_line("flow")
    said = ws.stimulate(wiring, "a_1").findings[-1]
    assert said == record_line("flow", NODES)
    assert "has not been tested against real responses" in said


def test_analyze_has_no_second_wiring_for_another_network(wiring):
    config = {
        "clustering": {"louvain_runs": 2},
        "consensus": {"cluster_counts": [3]},
        "permutation": {"count": 3},
        "robustness": {"pairwise": {"permutations": 19}},
    }
    result = ws.analyze([traces(0), traces(1)], wiring, config=config)
    assert set(result.pairwise.wiring) == {"my"}
