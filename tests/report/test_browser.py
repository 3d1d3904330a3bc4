"""The report in headless Chromium."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from workflows import snakemake, table

pytestmark = pytest.mark.deployment
MARKUP = ["<img/src=x/onerror=alert(1)>", "</script><b>", "-1+1", "007", "a&amp;b", "{{7*7}}"]


def chromium():
    """Find a browser, or install one: Debian's as root, and otherwise Playwright's own (None)."""

    def found():
        return next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)

    if not found() and os.geteuid() == 0 and shutil.which("apt-get"):
        subprocess.run(
            "apt-get update -qq && apt-get install -y -qq chromium", shell=True, check=False
        )
    if not found():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)
    return found()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium())


@pytest.fixture
def visit(browser):
    """Open a report; afterwards there must have been no error, dialog or request."""
    faults = []

    def visit(folder, **options):
        page, address = (
            browser.new_context(**options).new_page(),
            (folder / "results/report.html").as_uri(),
        )
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on(
            "request",
            lambda own: (
                own.url.startswith(("data:", "blob:"))
                or own.is_navigation_request()
                or faults.append(own.url)
            ),
        )
        page.goto(address)
        if options.get("java_script_enabled", True):
            page.wait_for_selector("body[data-ready]")
        return page

    yield visit
    assert faults == []


def drawn(page, name):
    return page.evaluate(f"JSON.stringify(document.getElementById('{name}').firstChild.data)")


def test_each_control_of_the_repair_changes_what_it_should(visit, smoke):
    page, edits = visit(smoke[0]), table(smoke[0], "repair/planted/edits.tsv")
    assert page.locator("#edits tr").count() == len(edits) + 1
    target = edits.target[0]
    page.fill("#neuron", target.lower())
    assert f"{edits.source[0]} → {target}" in page.inner_text("#edits")
    assert "not computed" not in page.inner_text("#edits")
    page.select_option("#fiber", "0")
    rows = [row.split("\t") for row in page.locator("#inputs tr").all_inner_texts()[1:]]
    assert len({after for *_, after in rows}) == 1 < len(rows)
    assert page.is_visible("#traces svg >> nth=0")
    views = set()
    for view in ("raw", "repaired", "base"):
        page.check(f"[value={view}]")
        views.add(drawn(page, "circuit"))
    assert len(views) == 3
    for key, clusters in (("Home", 3), ("End", 7)):
        page.press("#cut", key)
        assert f"{clusters} clusters" in page.inner_text("#repair-state")
        assert (
            page.evaluate("document.getElementById('matrix').firstChild.layout.shapes.length")
            == clusters + 1
        )
    page.locator("#matrix .nsewdrag").first.click(position={"x": 20, "y": 20})
    page.wait_for_function("document.getElementById('fiber').value !== ''")
    for kind, start in (("SVG", "<svg"), ("TSV", "source\ttarget")):
        with page.expect_download() as saved:
            page.click(f"#circuit >> text=Save {kind}")
        assert saved.value.path().read_text().startswith(start)


def test_each_control_of_flow_and_the_ledger_changes_what_it_should(visit, smoke):
    page = visit(smoke[0])
    before = drawn(page, "network")
    page.press("#time", "End")
    assert drawn(page, "network") != before
    assert (
        f"{table(smoke[0], 'flow/scan.tsv').communities.iloc[-1]} communities"
        in page.inner_text("#flow-state")
    )
    pair = table(smoke[0], "ablation/pairs.tsv").iloc[0]
    page.fill("#removed", pair["first"])
    assert page.locator("#removal table").last.locator("tr").count() > 1
    claims = table(smoke[0], "claims.tsv")
    page.click("#ledger summary")
    page.select_option("#verdict", "agrees")
    page.select_option("#basis", "input")
    assert page.locator("#ledger tbody tr:visible").count() == len(
        claims.query("verdict == 'agrees' and basis == 'input'")
    )
    page.fill("#words", "only sink")
    assert page.locator("#ledger tbody tr:visible").count() == 1


def test_a_narrow_screen_does_not_scroll_sideways(visit, smoke):
    page = visit(smoke[0], viewport={"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_without_javascript_the_findings_and_figures_show(visit, smoke):
    page = visit(smoke[0], java_script_enabled=False)
    assert (
        page.inner_text(".answer").lower()
        == table(smoke[0], "robustness/planted/verdict.tsv").answer[0]
    )
    assert page.locator("img:visible").count() == 11
    assert not page.is_visible("#repair-explorer")


def test_names_stay_text_and_a_study_without_claims_has_no_ledger(visit, tmp_path):
    rng = np.random.default_rng(1)
    traces = rng.normal(size=(200, 3)).repeat(2, axis=1) + 0.2 * rng.normal(size=(200, 6))
    pd.DataFrame(0.1 * traces, columns=MARKUP).to_csv(tmp_path / "simulated.csv", index=False)
    edges = [(MARKUP[k], MARKUP[(k + step) % 6]) for k in range(6) for step in (1, 2)]
    pd.DataFrame(edges, columns=["source", "target"]).to_csv(tmp_path / "wiring.csv", index=False)
    (tmp_path / "t.tsv").write_text("cohort\tfile\tsimulated\nlab\tsimulated.csv\tyes\n")
    config = "{stages: [synchrony, repair], recordings: t.tsv, connectome: wiring.csv, circuit: {neurons: recorded}}"
    (tmp_path / "c.yaml").write_text(config)
    snakemake(tmp_path, configs=[tmp_path / "c.yaml"])
    page = visit(tmp_path)
    for name in MARKUP:
        page.fill("#neuron", name)
        assert page.inner_text("#inputs td >> nth=0") == name
    assert set(MARKUP) <= set(page.locator("#circuit .annotation-text").all_text_contents())
    with page.expect_download() as saved:
        page.click("#circuit >> text=Save TSV")
    cells = set(saved.value.path().read_text().split())
    assert cells & {"-1+1", "'-1+1"} == {"'-1+1"}
    assert page.locator("#ledger, #repair-explorer img, b").count() == 0


@pytest.mark.parametrize(
    ("width", "media"),
    [(1280, "screen"), (380, "screen"), (720, "print")],
    ids=["laptop", "phone", "print"],
)
def test_the_neuron_explorer_shows_a_neurons_numbers_and_fits_the_page(visit, smoke, width, media):
    page = visit(smoke[0], viewport={"width": width, "height": 720})
    neurons = table(smoke[0], "prediction/planted/neurons.tsv").set_index("neuron")

    def listed_agreements():
        options = page.locator("#predicted-neuron option").all_inner_texts()
        return neurons.agreement[[text.split()[0] for text in options]].fillna(0).round(2)

    assert listed_agreements().is_monotonic_increasing
    page.select_option("#neuron-order", "following")
    assert listed_agreements().is_monotonic_decreasing
    chosen = neurons.loc[listed_agreements().index[0]]
    page.emulate_media(media=media)
    state = page.inner_text("#neuron-state")
    assert state.startswith(f"SIMULATED. {chosen.name}: r = {round(chosen.r_anatomy, 2):g} with")
    assert all(partner in state for partner in chosen.partners.split())
    with_wiring = page.locator("#neuron-maps svg").nth(2)
    assert with_wiring.locator("circle").count() == len(neurons)
    assert with_wiring.locator("path").count() == len(chosen.partners.split())
    boxes = [picture.bounding_box() for picture in page.locator("#neuron-maps svg").all()]
    assert len(boxes) == 4
    assert all(box["width"] > 200 and box["x"] + box["width"] <= width for box in boxes)
    assert page.is_visible("#predicted-neuron") == (media == "screen")


def test_a_click_on_the_map_chooses_that_neuron(visit, smoke):
    page = visit(smoke[0])
    dot = page.locator("#neuron-maps svg >> nth=0").locator("circle[r='5']").last
    name = dot.text_content().partition(":")[0]
    dot.click()
    assert page.inner_text("#neuron-state").startswith(f"SIMULATED. {name}:")


def test_the_answer_is_on_the_first_screen_of_a_small_file(visit, smoke):
    page = visit(smoke[0], viewport={"width": 1280, "height": 720})
    bar = page.locator(".bar").bounding_box()
    verdict = table(smoke[0], "robustness/planted/verdict.tsv").iloc[0]
    baseline_share = page.locator(".bar .anatomy").bounding_box()["width"] / bar["width"]
    assert baseline_share == pytest.approx(verdict.explained_by_baseline, abs=0.01)
    assert bar["y"] < 720
    assert (smoke[0] / "results/report.html").stat().st_size < 8_000_000
