"""Each setting and stage is declared once, and whatever is forgotten shows here."""

import html
import re
from collections import Counter
from dataclasses import dataclass, fields, is_dataclass
from importlib import import_module

import jsonschema
import pytest
import yaml
from workflows import copy_checkout, environment, planned, snakemake

from docs.tools import declared, stage_graph
from wormsym.core._allowed import description
from wormsym.core._stages import DATA, STAGES
from wormsym.core.parameters import _StageSections
from wormsym.io.files import PIPELINE
from wormsym.settings._validation import default_config
from wormsym.workflow.fingerprint import _ingredients

RULES = "".join(path.read_text() for path in PIPELINE.glob("workflow/rules/*.smk"))


@pytest.mark.parametrize("name", declared.FILES)
def test_the_generated_files_are_current(name):
    is_current = (PIPELINE / name).read_text() == declared.FILES[name]()
    assert is_current, f"{name} is stale; run `python -m docs.tools.declared`"


def test_a_description_stands_beside_or_above_its_setting_and_cannot_be_left_out():
    @dataclass
    class Section:
        beside: int = 1  #: Mine.
        missing: int = 1
        #: Two
        #: lines.
        above: int = 1

    assert [description(Section, key) for key in ("beside", "above")] == ["Mine.", "Two lines."]
    with pytest.raises(ValueError, match=r"Section\.missing needs a description"):
        description(Section, "missing")


def test_the_written_schema_checks_a_config_by_itself():
    schema = yaml.safe_load((PIPELINE / "workflow/schemas/config.schema.yaml").read_text())
    jsonschema.validate(yaml.safe_load((PIPELINE / "config/config.yaml").read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"cohorts": {"lab": {"permutation": {"count": 0}}}}, schema)


def test_each_section_of_the_config_belongs_to_one_stage():
    claimed = Counter(key for stage in STAGES for key in stage.settings)
    assert claimed == Counter(section.name for section in fields(_StageSections))


@pytest.mark.parametrize("stage", [DATA, *STAGES], ids=lambda stage: stage.name)
def test_what_a_stage_declares_exists(stage):
    for module, kinds in stage.kinds.items():
        assert all(
            is_dataclass(getattr(import_module(f"wormsym.{module}"), kind)) for kind in kinds
        )
    if stage is not DATA:
        for figure in (stage.lead_figure, *stage.further_figures):
            assert (PIPELINE / f"workflow/report/{stage.name}-{figure}.rst").exists()
        assert stage.methods
        assert all(
            sentence.format_map(default_config()).endswith(".") for sentence in stage.methods
        )


def test_every_rule_of_every_file_is_part_of_the_smoke_run(tmp_path, mirror):
    smoke = str(PIPELINE / "config/smoke.yaml")
    in_plan = planned(tmp_path, "--configfile", smoke, env=environment(WORMSYM_MIRROR=str(mirror)))
    assert in_plan - {"all"} == set(re.findall(r"^rule (\w+):", RULES, re.MULTILINE))


def test_every_result_is_in_a_folder_that_the_report_shows():
    folders = set(re.findall(r'"results/(\w+)[/"]', RULES))
    assert folders - {"logs"} == {stage.name for stage in (DATA, *STAGES)}


def test_a_new_title_or_sentence_recomputes_only_the_report():
    scripts = PIPELINE.glob("scripts/*/*.py")
    users = [path for path in scripts if "wormsym/core/_stages.py" in _ingredients(path)]
    assert users == [PIPELINE / "scripts/report/page.py"]


def test_the_drawing_of_the_stages_has_the_edges_of_the_rule_graph():
    drawing = (PIPELINE / "docs/images/stages.svg").read_text()
    drawn = set(re.findall(r"<title>(\w+)&#45;&gt;(\w+)</title>", drawing))
    assert drawn == set(stage_graph.stage_graph().edges), "run `python -m docs.tools.stage_graph`"
    text = " ".join(re.findall(r">([^<>]+)</text>", html.unescape(drawing)))
    assert all(f"{stage.name} {stage.title}" in text for stage in STAGES)


SETTINGS = """
@dataclass(frozen=True)
class HubSettings:
    count: Count = 3  #: How many hubs are listed.


@dataclass(frozen=True)
class _StageSections:"""
SECTION = """    hubs: HubSettings = field(default=HubSettings(), kw_only=True)  #: The most outputs.
    planted: PlantedSettings"""
STAGE = """STAGES = (
    Stage(name="hubs", title="Which are the hubs?", needs="Any wiring", settings=["hubs"], targets=["list_hubs"],
          part="wiring", lead_figure="outputs", methods=["The {hubs[count]} largest hubs were listed."]),"""
RULE = """
rule list_hubs:
    input: connectome="results/data/connectome.h5"
    output: figures("results/hubs", "outputs")
    params: settings=uses("hubs")
    script: "../../scripts/hubs/hubs.py"
"""
SCRIPT = """
from wormsym.core.network import Connectome
from wormsym.figures import style
from wormsym.workflow.job import current_job

with current_job() as job:
    outputs = sorted(job.load("connectome", Connectome).chemical.dense().sum(axis=1))
    figure, axes = style.panels("Hubs", 1, 1, 2)
    axes[0, 0].plot(outputs[-job.settings.hubs.count :])
    style.save_all({"outputs": figure}, job.output, "real")
"""


@pytest.mark.deployment
def test_a_stage_that_is_added_as_the_manual_says_reaches_the_report(tmp_path):
    copy_checkout(tmp_path)
    core = tmp_path / "src/wormsym/core"
    for file, old, new in [
        (core / "parameters.py", "\n@dataclass(frozen=True)\nclass _StageSections:", SETTINGS),
        (core / "parameters.py", "    planted: PlantedSettings", SECTION),
        (core / "_stages.py", "STAGES = (", STAGE),
    ]:
        file.write_text(file.read_text().replace(old, new))
    (tmp_path / "workflow/rules/hubs.smk").write_text(RULE)
    (tmp_path / "scripts/hubs").mkdir()
    (tmp_path / "scripts/hubs/hubs.py").write_text(SCRIPT)
    (tmp_path / "workflow/report/hubs-outputs.rst").write_text("The outputs of each hub.")
    config = ("--config", "stages=[hubs]", "hubs={count: 5}")
    snakemake(tmp_path, *config, pipeline=tmp_path)
    page = (tmp_path / "results/report.html").read_text()
    assert '<h3 id="hubs">Which are the hubs?</h3>' in page
    assert (
        '<img src="data:image/webp'
        in page.partition('data-stage="hubs"')[2].partition("</article>")[0]
    )
    assert "The 5 largest hubs were listed." in page
    refused = snakemake(tmp_path, "--config", "hubs={count: 0}", pipeline=tmp_path, check=False)
    assert "config: hubs.count: 0 is less than the minimum of 1" in refused.stdout
