"""The report's sentences and small charts."""

import numpy as np
import pandas as pd
import pytest
from workflows import table

from wormsym.core.parameters import Acceptance
from wormsym.io.files import PIPELINE
from wormsym.report import _cohort_cards, _names, _tables, _wiring_cards, glossary
from wormsym.report._cards import Bar, Card, Run
from wormsym.report._look_up import aliases
from wormsym.report._repairs import Rivalry, acceptance, choice_statement, repair_statement, rivalry
from wormsym.report.answers import answers, stage_findings
from wormsym.report.findings import _checks_of_repair, ablation_findings
from wormsym.report.methods import methods
from wormsym.report.results import Results
from wormsym.settings._validation import resolve

CLAIMS = pd.read_csv(PIPELINE / "resources/claims.tsv", sep="\t", keep_default_na=False)


def results_of(folder, tables):
    for name, columns in tables.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(columns).to_csv(folder / name, sep="\t", index=False, na_rep="NaN")
    return Results(folder, [str(folder / name) for name in tables])


@pytest.mark.parametrize(
    ("position", "p_value", "outcome"),
    [
        (18, 0.84, "anatomy does as well"),
        (18, 0.001, "anatomy does as well"),
        (25, 0.06, "the repair is not shown to beat anatomy"),
        (25, np.nan, "the repair is not shown to beat anatomy"),
        (np.nan, 0.001, "anatomy cannot be ruled out without positions"),
        (25, 0.05, "the repair beats anatomy"),
    ],
)
def test_a_repair_beats_anatomy_only_if_it_beats_both_rivals(position, p_value, outcome):
    rivals = Rivalry(6, 18, position, 24.5, p_value, lowest_p=0.001)
    assert rivals.statement.startswith(f"{outcome}.")
    assert "nan" not in rivals.statement


@pytest.mark.parametrize(
    ("percent", "p_value", "reason"),
    [
        (65.5, 0.001, "the edits are over the limit of 25%."),
        (10, 0.05, "its p is not below 0.05."),
        (30, 0.2, "the edits are over the limit of 25% and its p is not below 0.05."),
    ],
)
def test_a_repair_that_does_not_qualify_says_so_and_why(percent, p_value, reason):
    numbers = {"clusters": 32, "edits": 325, "edits_percent": percent, "p_value": p_value}
    repair = pd.Series(numbers | {"qualifies": False, "edits_of_own_edges_percent": percent})
    statement = repair_statement(repair, Acceptance())
    assert statement.startswith("no repair qualifies.")
    assert statement.endswith(f"It fails because {reason}")
    assert "into fibers" not in statement


def test_the_chosen_repair_gets_no_credit_for_another_cut_and_its_ties_are_named(tmp_path):
    cuts = pd.DataFrame({"connectome": "uncollapsed", "clusters": [2, 32], "edits": 9})
    summary = cuts.assign(cutoff=1, p_value=0.001, qualifies=False, selected=[False, True])
    rows = cuts.assign(
        clusters_from="activity", null="plain", null_mean=20, p_selection_corrected=0.001
    )
    baselines = pd.concat(
        [
            rows,
            rows.assign(clusters_from="position", edits=15),
            rows.assign(null="surrogate", p_selection_corrected=[0.01, 0.9]),
        ]
    )
    tables = {"repair/lab/summary.tsv": summary, "robustness/lab/baselines.tsv": baselines}
    results = results_of(tmp_path, tables)
    assert rivalry(results, "lab") == Rivalry(32, 9, 15, 20, p_value=0.9, lowest_p=0.01)
    assert choice_statement(results, "lab") == (
        "No repair qualifies. The report goes on with 32, the most that were compared. "
        "Its p is no lower than that of 2 clusters."
    )


def test_a_tie_on_another_form_of_the_circuit_is_called_so(tmp_path):
    cuts = {
        "connectome": ["uncollapsed", "collapsed"],
        "clusters": [2, 3],
        "selected": [True, False],
    }
    summary = cuts | {"cutoff": 1, "p_value": 0.001, "qualifies": True}
    statement = choice_statement(results_of(tmp_path, {"repair/lab/summary.tsv": summary}), "lab")
    assert statement.endswith("that of 3 clusters, in some form of the circuit.")


CONSENSUS = {"neuron": ["007", "b", "c", "d"], "consensus-2": [2, 2, 2, 1], "data": "real"}


def test_the_clusters_are_named_and_so_are_the_numbers_that_the_tree_lacks(tmp_path):
    settings = {"cohort": "lab", "key": ["consensus.cluster_counts"], "value": "[2, 3, 4]"}
    tables = {"synchrony/lab/consensus.tsv": CONSENSUS, "settings.tsv": settings}
    results = results_of(tmp_path, tables)
    bars = _cohort_cards.clusters(Run(results, ["lab"], [])).bars
    assert [(bar.label, bar.value) for bar in bars] == [("007, b, …", 3), ("d", 1)]
    (sentence,) = stage_findings(results, ["lab"], 0.05)["synchrony"]
    assert sentence.endswith("into 2 clusters. Its tree has no cut into 3, 4 clusters.")


def test_the_checks_give_the_p_at_every_number_of_regions_and_own_up_to_a_missing_cut(tmp_path):
    repair = {"connectome": "collapsed", "partition": "consensus-2", "clusters": 2}
    p_values = {"p_selection_corrected": 0.037, "p_stratified_corrected": 0.094}
    baselines = repair | {
        "clusters_from": "activity",
        "null": ["plain", "regions-1", "regions-2", "regions-3", "regions-4"],
        "p_selection_corrected": [0.037, 0.054, 0.094, 0.36, np.nan],
    }
    wins = {"scheme": "bootstrap", "clusters": [2, 3], "wins": [0.25, 0.75]}
    tables = {
        "synchrony/lab/consensus.tsv": CONSENSUS,
        "repair/lab/best.tsv": [repair],
        "robustness/lab/significance.tsv": [repair | p_values],
        "robustness/lab/baselines.tsv": baselines,
        "robustness/lab/cluster-counts.tsv": wins,
    }
    *_, regions, bootstraps = _checks_of_repair(results_of(tmp_path, tables), "lab", 0.05)
    assert regions == "With the body in 1 to 3 regions, that p is 0.054 to 0.36."
    assert bootstraps.endswith("3, with 75%, although all animals together give no such cut.")


def test_the_card_of_the_circuits_counts_each_kind_of_case_of_one_source(tmp_path):
    case = {"source": "published", "model": "type-I", "weights": "binary", "driven": "AVA"}
    thresholds = case | {"threshold_pa": [1, 2, np.inf], "direction": ["across", "along", "none"]}
    driven = {"source": ["repaired", *["published"] * 4], "pairs_split": [0, 0, 0, 0, 2]}
    tables = {"simulation/instability.tsv": thresholds, "simulation/test2.tsv": driven}
    assert _wiring_cards.breaks(Run(results_of(tmp_path, tables), [], [])).sentence == (
        "In simulation, all fibers of the published locomotion circuits synchronise in 3 of 4 cases. "
        "With chemical synapses, enough drive breaks a fiber in 1 of 3 cases."
    )


def test_of_neurons_that_disrupt_equally_often_none_is_singled_out(tmp_path):
    singles = {"neuron": list("aaabbcdefg"), "outlier": True}
    (sentence,) = ablation_findings(results_of(tmp_path, {"ablation/singles.tsv": singles}))
    assert sentence.endswith("7 disrupt the communities; a, b in the most partitions.")


def test_a_cohort_is_judged_by_its_own_limits(tmp_path):
    keys = ["selection.max_p", "selection.max_edits_percent"]
    settings = {"cohort": ["a", "a", "b", "b"], "key": keys * 2, "value": [0.05, 25, 0.01, 70]}
    assert acceptance(results_of(tmp_path, {"settings.tsv": settings}), "b") == Acceptance(0.01, 70)


def test_a_chart_puts_a_loss_left_of_zero_and_gives_an_unknown_no_bar():
    bars = [Bar("a", 0.3, ""), Bar("b", -0.1, ""), Bar("c", np.nan, ""), Bar("d", np.inf, "")]
    chart = Card("", "", bars, limit=0.1).chart()
    assert [(row["left"], row["width"]) for row in chart["rows"]] == [
        (25, 75),
        (0, 25),
        (25, 0),
        (25, 0),
    ]
    assert (chart["zero"], chart["limit"]) == (25, 50)


def verdict(answer, gain, data="real", failed_checks="", carrier=""):
    numbers = {"gain": gain, "gain_low": gain, "gain_high": gain, "explained_by_baseline": 0.1}
    words = {"answer": answer, "statement": "", "carrier": carrier, "failed_checks": failed_checks}
    return [numbers | words | {"p_value": 0.01, "data": data}]


def test_the_predictions_card_speaks_of_the_users_cohort_and_labels_a_simulated_one(tmp_path):
    verdicts = {
        "lab": verdict("cannot tell", -0.0001),
        "dag": verdict("yes", 0.066, failed_checks="without URY", carrier="gap"),
        "planted": verdict("yes", 0.5, "simulated"),
    }
    results = results_of(tmp_path, {f"robustness/{k}/verdict.tsv": v for k, v in verdicts.items()})
    own = _cohort_cards.prediction(Run(results, list(verdicts), ["lab"]))
    assert own.sentence == "In lab, we cannot tell whether wiring predicts activity beyond anatomy."
    assert [(bar.label, bar.text) for bar in own.bars] == [
        ("lab", "+0.0%, p = 0.01"),
        ("dag", "+6.6%, p = 0.01"),
        ("planted (simulated)", "+50.0%, p = 0.01"),
    ]
    assert _cohort_cards.prediction(Run(results, list(verdicts), [])).sentence == (
        "Wiring predicts activity beyond anatomy in dag, but not in every check. "
        "Gap junctions carry the most in dag. In lab, we cannot tell."
    )


@pytest.mark.parametrize(
    ("threshold", "direction", "broken", "outcome", "text"),
    [
        (1.071, "across", "007 b", "the fibers of 007, b break at 1.071 pA", "1.071"),
        (2, "along", "", "rest is lost at 2 pA, and the fibers stay together", "2"),
        (np.inf, "none", "", "rest stays stable at every drive that was tried", "none found"),
        (np.nan, "across", "a b", "rest is unstable from the start", "unknown"),
    ],
)
def test_the_card_of_a_sweep_says_what_breaks(
    tmp_path, threshold, direction, broken, outcome, text
):
    case = {"source": "connectome", "network": "mine", "threshold_pa": threshold}
    rows = [case | {"direction": direction, "breaks": broken}]
    card = _wiring_cards.breaks(
        Run(results_of(tmp_path, {"simulation/instability.tsv": rows}), [], [])
    )
    assert card.sentence == f"In the simulated sweep mine, {outcome}."
    assert card.bars[0].text == text


def test_the_papers_partitions_are_matched_to_this_runs_as_the_claims_match_them(tmp_path):
    selection = {
        "partition": ["P1", "P2", "P3", "P4", "P5"],
        "communities": [6, 4, 3, 4, 3],
        "markov_time": [2.8, 4.8, 6, 9.5, 17],
    }
    results = results_of(tmp_path, {"flow/selection.tsv": selection})
    (key,) = _tables.ledger_keys(results, pd.DataFrame({"id": ["ablation-a"], "verdict": "agrees"}))
    assert key.endswith("A is P1, B is P2, C is P3, D is P5, E is not found.")


def test_the_key_to_the_partitions_has_the_conditions_of_the_claims():
    rows = CLAIMS.set_index("id").rows
    for letter in "ABCD":
        condition = _tables.PAPERS_PARTITIONS[letter]
        assert rows[f"ablation-{letter.lower()}"] == f"scope == 'all' and {condition}"


def test_a_claim_on_the_papers_p_says_that_it_counts_edits_otherwise():
    statements = CLAIMS.statement[CLAIMS.measure.str.contains("merged_p_value")]
    assert len(statements) > 1
    assert statements.str.contains("the paper's count|that measure").all()


def test_a_look_up_knows_classes_twins_and_the_neurons_of_a_collapsed_class():
    names = ["AVA", "DD01", "DD02", "RMDDL", "RMDDR", "x"]
    classes = ["AVA", "DD", "DD", "RMD", "RMD", "mine"]
    assert dict(aliases(names, classes, {"AVAL": ["AVA"]})) == {
        "AVAL": [0],
        "DD": [1, 2],
        "RMD": [3, 4],
        "RMDD": [3, 4],
        "mine": [5],
    }


def test_a_serious_warning_is_kept_however_many_notes_there_are_and_said_once(tmp_path):
    notes = [("lab", f"n{k}", "dropped", f"reason {word}") for k, word in enumerate("abcdefgh")]
    notes += [
        ("lab", "DA01", "own color", "in the circuit but never recorded (did you mean da1x?)"),
        ("lab", "DA02", "own color", "in the circuit but never recorded"),
        ("lab", "M4, NSML", "dropped", "not in the wiring"),
    ]
    quality = pd.DataFrame(notes, columns=["source", "item", "action", "reason"])
    tables = {"data/lab/quality.tsv": quality, "robustness/lab/verdict.tsv": verdict("yes", 0.1)}
    (card,) = answers(results_of(tmp_path, tables), ["lab"])
    (warning,) = card["serious_warnings"]
    assert warning.startswith("In a group of its own: DA01, DA02.")


@pytest.mark.parametrize(
    "word",
    [
        "defies",
        "pooled",
        "rival",
        "collapsed",
        "type I",
        "type II",
        "community variation",
        "communities",
    ],
)
def test_the_reports_own_words_lead_to_the_glossary(word):
    term = word.replace("communities", "community")
    assert f'href="#{glossary.anchor(term)}"' in glossary.with_links(f"The {word} here.")


def test_the_methods_say_that_bokmans_cohorts_are_mutants_but_not_of_a_users_namesake(tmp_path):
    total = {"item": "cohort", "action": "read", "reason": "44 animals, 22 neurons"}
    results = results_of(tmp_path, {"data/bokman-unc13/quality.tsv": [total]})
    record = {"config": resolve({}), "cohorts": {"bokman-unc13": {}}}
    published = methods(record | {"inputs": {"third-party/bokman-2024/unc13data.mat": ""}}, results)
    assert "\n\nCohort bokman-unc13. Its data is sensory neurons of the mutant unc-13" in published
    assert "It had 44 animals, 22 neurons" in published
    assert "mutant" not in methods(record | {"inputs": {"mine.csv": ""}}, results)


def test_every_model_and_wiring_of_a_run_has_its_meaning(smoke):
    root = smoke[0] / "results"
    names = _names.names_in(Results(root, map(str, root.rglob("*.tsv"))), [])
    cohorts = table(smoke[0], "prediction/cohorts.tsv")
    assert set(cohorts.model) - {"anatomy"} == set(names["The models of the prediction"])
    assert set(cohorts.wiring) == set(names["The wirings"])
    assert "Witvliet et al. 2021" in (root / "methods.txt").read_text()


def test_the_bars_of_the_first_screen_are_the_tables_numbers(smoke):
    root = smoke[0] / "results"
    run = Run(Results(root, map(str, root.rglob("*.tsv"))), ["planted"], [])
    cards = _cohort_cards.CARDS | _wiring_cards.CARDS
    values = {stage: [bar.value for bar in card(run).bars] for stage, card in cards.items()}

    def read(name):
        return table(smoke[0], name)

    best = read("repair/planted/summary.tsv").query("selected").iloc[0]
    baselines = read("robustness/planted/baselines.tsv").query(
        f"null == 'plain' and connectome == '{best.connectome}' and clusters == {best.clusters}"
    )
    activity, position = (
        baselines[baselines.clusters_from == kind].iloc[0] for kind in ("activity", "position")
    )
    sizes = read("synchrony/planted/consensus.tsv")[best.partition].value_counts()
    variation = read("ablation/singles.tsv").community_variation
    thresholds = read("simulation/instability.tsv").query("source == 'connectome'").threshold_pa
    assert values["synchrony"] == sizes.tolist()
    assert values["repair"] == [best.edits_percent]
    assert values["robustness"] == [activity.edits, position.edits, activity.null_mean]
    assert (
        values["search"][0]
        == read("search/planted/frontier.tsv").query("partition == 'consensus'").edits.item()
    )
    assert values["symmetry"][:3] == [279, 265, len(read("symmetry/near-groups.tsv"))]
    assert values["simulation"] == thresholds.tolist()
    assert values["flow"] == read("flow/selection.tsv").communities.tolist()
    assert values["ablation"][0] == pytest.approx(variation.max())
    assert (
        values["dynamics"]
        == read("dynamics/touch.tsv")[["bifurcation_pa", "drive_pa"]].iloc[0].tolist()
    )
    assert values["experiments"][0] == pytest.approx(
        read("experiments/posterior-touch/ablations.tsv").loss[0]
    )
    assert values["prediction"] == read("robustness/planted/verdict.tsv").gain.tolist()
