import inspect

import pytest
import yaml
from wormsym.workflow.settings import cohort_settings

import wormsym as ws
from wormsym._support.errors import InputError
from wormsym.cli import _parser
from wormsym.io.files import PIPELINE
from wormsym.settings import Settings
from wormsym.settings._resolution import leaves, resolve
from wormsym.settings._validation import default_config
from wormsym.workflow.study import Study


def test_settings_are_laid_in_order():
    config = {
        "repair": {"penalties": [[2, 1]]},
        "cohorts": {2024: {"circuit": {"neurons": "recorded"}, "permutation": {"count": "7"}}},
    }
    found = cohort_settings(resolve(config), ["motor", "2024"])
    head, motor = found["2024"], found["motor"]
    assert (head["repair"]["constraint"], motor["repair"]["constraint"]) == ("balanced", "minimal")
    assert head["repair"]["penalties"] == motor["repair"]["penalties"] == [[2, 1]]
    assert (head["permutation"]["count"], motor["permutation"]["count"]) == (7, 1000)
    assert (head["circuit"]["fixed"], len(motor["circuit"]["fixed"])) == ([], 3)
    with pytest.raises(InputError, match=r"cohorts.moter is no cohort \(did you mean motor"):
        cohort_settings(resolve({"cohorts": {"moter": {}}}), ["motor"])
    assert cohort_settings(resolve({}), ["dag"], ["dag"])["dag"]["circuit"] == motor["circuit"]


@pytest.mark.parametrize("config", [{"planted": {"enabled": False}}, {"planted": False}])
def test_the_simulated_cohort_can_be_turned_off(config):
    assert Study(config).cohorts == ["avila", "dag", "kato", "uzel", "bokman-unc13", "bokman-unc31"]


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
        ({"my_threshold": 1}, "unknown key my_threshold; .* under `custom`"),
        ({"flow": {"stimuli": [{"name": "a", "neurons": ["x"]}] * 2}}, "flow.stimuli"),
        ({"cohorts": {"dag": {"flow": {}}}}, "unknown key cohorts.dag.flow"),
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


def test_a_written_value_stands_even_if_it_is_the_default():
    whole_brain = {"circuit": {"neurons": "recorded"}}
    chosen = Settings.of(whole_brain, "lab")
    assert chosen.repair.constraint == "balanced"
    assert chosen.sources["repair.constraint"] == "whole_brain"
    written = {
        "repair": {"constraint": "minimal"},
        "robustness": {"resampling": {"bootstraps": 100}},
    }
    settings = Settings.of(whole_brain | written, "lab")
    assert settings.repair.constraint == "minimal"
    assert settings.robustness.resampling.bootstraps == 100
    assert settings.sources["repair.constraint"] == "written"


def test_the_second_wiring_is_another_than_the_studys():
    assert Settings.of({}).robustness.check_connectome == "cook"
    assert Settings.of({"connectome": "cook"}).robustness.check_connectome == "varshney"


def test_the_commented_config_has_every_default_and_no_other_value():
    commented = yaml.safe_load((PIPELINE / "config/config.yaml").read_text())
    assert leaves(resolve(commented)) == leaves(resolve({}))
    assert commented == default_config()


def test_flags_and_signatures_have_the_defaults_of_the_settings():
    defaults = Settings()
    flags = _parser().parse_args(["repair", "a", "b"])
    arguments = inspect.signature(ws.repair_network).parameters
    assert flags.time_limit == arguments["time_limit_s"].default == defaults.repair.time_limit_s
    assert flags.constraint == arguments["constraint"].default == defaults.repair.constraint
    flags = _parser().parse_args(["communities", "a", "--time", "1"])
    arguments = inspect.signature(ws.communities).parameters
    assert flags.tau == arguments["tau"].default == defaults.flow.tau
    assert flags.seed == arguments["seed"].default == defaults.seed


def test_a_job_cannot_read_a_setting_that_its_rule_does_not_declare():
    settings = Settings.only({"flow.tau": 0.5})
    assert settings.flow.tau == 0.5
    assert not hasattr(settings.flow, "runs")
