"""The shell, Python and the workflow agree, and refuse what cannot be answered."""

import io
import re
import shlex
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest
import yaml
from matplotlib.figure import Figure
from workflows import snakemake, table

import wormsym as ws
from docs.tools.renew import DOCS
from wormsym._support import limits
from wormsym.figures.marks import figure_rows
from wormsym.io.tables import format_columns
from wormsym.workflow.study import Study

NOSE = "varshney --stimulate ASH --read DA VA"
CONFIG = {
    "seed": 3,
    "flow": {"tau": 0.7},
    "model": {"leak_per_s": 15},
    "scan_checks": {"resamples": 3, "rewirings": 3},
    "track_record": {"wirings": ["cook"], "bootstraps": 20},
}
ENTRY = {
    "name": "nose",
    "stimulate": ["ASH", "flp"],
    "read": ["DA"],
    "remove": ["AVA"],
    "cut": [["ASH", "AVD"]],
    "top": 20,
    "needed": ["AVD"],
}


def as_read(text):
    return pd.read_csv(io.StringIO(text), sep="\t")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("experiments")
    (folder / "lab.csv").write_text(
        "stimulated,responder,response\nASH,AVA,1\nASH,RIA,0\nPLM,PVC,1\n"
    )
    config = CONFIG | {"experiments": [ENTRY], "stages": ["experiments"]}
    config["track_record"] = CONFIG["track_record"] | {"responses": ["lab.csv"]}
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    output = snakemake(folder, configs=[folder / "study.yaml"]).stdout
    return folder, config, output


@pytest.mark.parametrize("model", ["flow", "dynamics"])
@pytest.mark.deployment
def test_all_three_doors_give_one_experiment(study, wormsym, model):
    options = ["--model", model, "--config", *(f"{key}={value}" for key, value in CONFIG.items())]
    stimulus = ["varshney", "ASH", "FLP"]
    doors = {
        "responses": (
            ["stimulate", *stimulus, "--remove", "AVA", "--cut", "ASH", "AVD"],
            ws.stimulate(
                "varshney", ["ASH", "FLP"], "AVA", model, cut=[("ASH", "AVD")], config=CONFIG
            ),
        ),
        "ablations": (
            [
                "ablate",
                "varshney",
                "--stimulate",
                "ASH",
                "FLP",
                "--read",
                "DA",
                "--top",
                20,
                "--check",
            ],
            ws.ablate(
                "varshney", ["ASH", "FLP"], "DA", model=model, top=20, check=True, config=CONFIG
            ),
        ),
    }
    for name, (arguments, result) in doors.items():
        stored = table(study[0], f"experiments/nose/{name}.tsv").query("model == @model")
        expected = stored.drop(columns="model").reset_index(drop=True)
        _, printed, said = wormsym(*arguments, *options)
        pd.testing.assert_frame_equal(as_read(printed), expected, rtol=1e-9)
        pd.testing.assert_frame_equal(
            as_read(format_columns(result.to_frame())), expected, rtol=1e-9
        )
        assert said.endswith(f"{result!r}\n")
        assert f"Track record of {model}" in said.splitlines()[-1]


@pytest.mark.deployment
def test_all_three_doors_give_one_score(study, wormsym):
    file = study[0] / "lab.csv"
    expected = table(study[0], "experiments/atlas.tsv")
    printed = wormsym(
        "score", file, "--config", *(f"{key}={value}" for key, value in CONFIG.items())
    )[1]
    assert as_read(printed).equals(expected)
    assert as_read(format_columns(ws.score(file, config=CONFIG).to_frame())).equals(expected)
    assert "Skipped the models' scores on the atlas" in study[2]


@pytest.mark.deployment
def test_the_stored_experiment_its_figure_and_the_report_hold_its_tables(study):
    folder = study[0]
    experiment = ws.load(folder / "results/experiments/nose/experiment.h5")
    for name, frame in experiment.tables().items():
        assert as_read(format_columns(frame)).equals(table(folder, f"experiments/nose/{name}.tsv"))
    bars = table(folder, "experiments/nose/figures/experiment.tsv").query("mark == 'bar'")
    bars = bars.astype({"value": float})
    drawn = dict(zip(bars.panel + bars.series + bars.y, bars.value, strict=True))
    flow = table(folder, "experiments/nose/ablations.tsv").iloc[0]
    assert drawn[f"Top removals: flowloss{flow.removed}"] == flow.loss
    routes = table(folder, "experiments/nose/routes.tsv")
    assert (
        bars[bars.series == "share"][["y", "value"]].values.tolist()
        == routes[["route", "share"]].values.tolist()
    )
    response = table(folder, "experiments/nose/responses.tsv").query("neuron == 'DA01'").iloc[0]
    assert drawn["Responses: flowintactDA01"] == response.response
    assert table(folder, "experiments/needed.tsv").removed.tolist() == ["AVD", "AVD"]
    text = re.sub(r"<[^>]*>", "", (folder / "results/report.html").read_text())
    assert f"removals: {flow.removed}" in text
    assert text.count("Track record of flow") == 1


@pytest.mark.deployment
def test_a_new_experiment_rebuilds_only_itself(study, tmp_path):
    folder, config, _ = study
    tail = {"name": "tail", "stimulate": ["PLM"], "read": ["DB"]}
    (tmp_path / "more.yaml").write_text(yaml.safe_dump(config | {"experiments": [tail, ENTRY]}))
    output = snakemake(folder, "-n", "experiments", configs=[tmp_path / "more.yaml"]).stdout
    assert dict(re.findall(r"^(\w+) +(\d+)$", output, re.MULTILINE)) == {
        "experiment": "1",
        "experiment_figure": "1",
        "experiments": "1",
        "total": "3",
    }
    assert "experiment=nose" not in output


def test_default_experiments_run_only_where_the_wiring_suits_them(write, varshney):
    def suited(wiring, **config):
        plan = Study({"connectome": str(wiring), "recordings": None, **config})
        return plan._suitable.experiments, bool(plan._suitable.atlas()), plan.skipped()

    own_worm = write("worm.csv", varshney.combined().to_frame().to_csv(index=False))
    assert suited(own_worm) == (["posterior-touch", "anterior-touch", "nose-touch"], True, [])
    toy = write("toy.csv", "pre,post\na,b\n")
    assert suited(toy) == ([], False, [])
    assert suited("witvliet-8")[2][0].startswith("Left out the default experiments posterior-touch")
    unread = Study({"connectome": str(own_worm), "recordings": None}, is_made=lambda path: True)
    assert (unread._suitable.experiments, unread._suitable.atlas()) == ([], [])
    assert ["could not be read before the run" in remark for remark in unread.skipped()] == [
        True
    ] * 2
    assert suited("witvliet-8")[:2] == ([], True)
    assert suited(toy, experiments=[ENTRY]) == (["nose"], False, [])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("stimulate varshney ASHH", "but stimulated: ASHH (did you mean ASH"),
        ("stimulate varshney ASH --remove ASHL", "both removed and stimulated: ASHL"),
        ("stimulate varshney ASH --cut ASH PLM", "no connection from ASH to PLM"),
        ("stimulate varshney ASH --figure a.doc", "must end in one of .png"),
        ("stimulate varshney ASH --strain unc31", "--strain goes with --atlas"),
        ("ablate varshney --stimulate DD06 --read VA", "no path leads from DD06 to VA01"),
        ("ablate varshney --stimulate ASH --read ASHR", "both stimulated and read: ASHR"),
        ("ablate varshney --stimulate ASH", "to `read`"),
        ("ablate varshney --time 2 --read DA", "takes no stimulate"),
        ("ablate varshney --time -1", "must be a positive number"),
        ("ablate varshney --time 2 --size 3", "176,851 is above the limit"),
        (f"ablate {NOSE} --size 4", "size: 4 is greater than the maximum of 3"),
        (f"ablate {NOSE} --size 3 --each neuron --check", "2,763,520 sets in each of 149 wirings"),
    ],
)
def test_a_wrong_question_gets_one_message_and_no_table(wormsym, arguments, cause):
    code, printed, said = wormsym(*arguments.split())
    assert (code, printed) == (1, "")
    assert cause in said.splitlines()[-1]


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({"size": 2, "top": 1}, "neurons in a scan of pairs or triples: 30 is above"),
        ({"model": "dynamics"}, "neurons in the model dynamics: 30 is above"),
        ({}, "without a smaller `top`: 28 is above the limit of 11"),
    ],
)
def test_a_scan_past_a_limit_is_refused_with_its_size(monkeypatch, question, cause):
    monkeypatch.setattr(limits, "DENSE_NEURONS", 20)
    monkeypatch.setattr(limits, "SOLVED_CONNECTIONS", 1000)
    with pytest.raises(ws.InputError, match=cause):
        ws.ablate(nx.cycle_graph(30), 0, 5, **question)


def test_an_unreached_target_is_named_beside_the_ranking_of_the_others():
    graph = nx.DiGraph([("s", "m"), ("m", "t"), ("u", "m")])
    assert "No path leads from the stimulus to u." in ws.ablate(graph, "s", ["t", "u"]).findings
    assert "No path leads from the stimulus to u." in ws.stimulate(graph, "s", read="u").findings


def test_a_table_of_neurons_takes_classes_and_says_what_it_misses(caplog):
    def response(names):
        signs = pd.DataFrame({"neuron": names, "inhibitory": 1})
        return ws.stimulate("varshney", "ASH", model="dynamics", neuron_table=signs).table

    assert response(["AVA"]).equals(response(["AVAL", "AVAR"]))
    assert not response(["AVA"]).equals(response(["AVAA"]))
    assert "AVAA: not in the network (did you mean AVA" in caplog.text
    assert "and 271 more: without a row, each is its own class and excitatory" in caplog.text


def test_awkward_names_stay_text_in_tables_and_figures(wormsym, write, tmp_path):
    file = write("odd.csv", "pre,post\n007,=a\n=a,$b$\n007,$\\x$\n$\\x$,$b$\n")
    figure = tmp_path / "odd.svg"
    printed = wormsym("ablate", file, "--stimulate", "007", "--read", "$b$", "--figure", figure)[1]
    assert printed == "removed\tloss\n$\\x$\t0.5\n'=a\t0.5\n"
    assert ">007 &gt; =a &gt; $b$<" in figure.read_text()


def test_each_result_draws_its_own_numbers():
    graph = nx.DiGraph([("s", "a"), ("s", "b"), ("a", "t")])
    figure = Figure()
    left, right = figure.subplots(1, 2)
    ws.stimulate(graph, "s", read="t").plot(left)
    ws.ablate(graph, "s", "t").plot(right)
    bars = {row[4]: row[5] for row in figure_rows(figure) if row[1] == "bar"}
    assert bars == pytest.approx({"t": 0.85**2 / 2, "a": 1, "b": 0})


def test_the_flow_waits_for_no_compiler():
    code = f"import sys; from wormsym.cli import main; main(['ablate', *{NOSE.split()}]); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("False\n")


@pytest.mark.deployment
def test_the_manual_quotes_what_its_commands_say(wormsym, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (DOCS / "experiments.md").read_text()
    quotes = re.findall(r"^wormsym (.*) > \S+\n```\n\n> (.*)", page, re.MULTILINE)
    assert len(quotes) == 3
    for command, sentence in quotes:
        assert sentence in wormsym(*shlex.split(command))[2].splitlines()
