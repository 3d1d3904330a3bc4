"""The report in headless Chromium."""

import io
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from workflows import snakemake, table

import wormsym as ws
from wormsym.io.files import PIPELINE
from wormsym.settings import STAGES

pytestmark = pytest.mark.deployment
LAPTOP = {"viewport": {"width": 1280, "height": 720}}
PHONE = {"viewport": {"width": 380, "height": 700}, "has_touch": True, "is_mobile": True}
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
def visit(browser, tmp_path):
    """Open a lone copy of a report; afterwards there must have been no error, dialog or request."""
    faults = []
    contexts = []

    def visit(folder, **options):
        lone = shutil.copy(folder / "results/report.html", tmp_path / "lone.html")
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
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
        page.goto(lone.as_uri())
        if options.get("java_script_enabled", True):
            page.wait_for_selector("body[data-ready]")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="module")
def published(mirror):
    """The checkout, once it has the default run on the published recordings."""
    if not (PIPELINE / "results/prediction/dag/neurons.tsv").exists():
        pytest.skip("needs the default run: ./run --cores all")
    return PIPELINE


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A study with two stages, whose neurons have names that could be taken for markup."""
    folder = tmp_path_factory.mktemp("lab")
    rng = np.random.default_rng(1)
    traces = rng.normal(size=(200, 3)).repeat(2, axis=1) + 0.2 * rng.normal(size=(200, 6))
    recording = pd.DataFrame(0.1 * traces, columns=MARKUP).assign(stranger=rng.normal(size=200))
    recording.to_csv(folder / "simulated.csv", index=False)
    edges = [(MARKUP[k], MARKUP[(k + step) % 6]) for k in range(6) for step in (1, 2)]
    pd.DataFrame(edges, columns=["source", "target"]).to_csv(folder / "wiring.csv", index=False)
    (folder / "t.tsv").write_text("cohort\tfile\tsimulated\nlab\tsimulated.csv\tyes\n")
    config = "{stages: [synchrony, repair], recordings: t.tsv, connectome: wiring.csv, circuit: {neurons: recorded}}"
    (folder / "c.yaml").write_text(config)
    snakemake(folder, configs=[folder / "c.yaml"])
    return folder


def drawn(page, name):
    return page.evaluate(f"JSON.stringify(document.getElementById('{name}').firstChild.data)")


def downloaded(page, selector):
    with page.expect_download() as saved:
        page.click(selector)
    return saved.value.path().read_text()


def saved_table(page, holder):
    return pd.read_csv(io.StringIO(downloaded(page, f"{holder} >> text=Save TSV")), sep="\t")


def boxes(page, selector):
    script = "nodes => nodes.map(node => node.getBoundingClientRect().toJSON())"
    return pd.DataFrame(page.eval_on_selector_all(selector, script))


def open_folds(page):
    return page.eval_on_selector_all("details", "folds => folds.map(fold => fold.open)")


def check_first_screen(page, stages):
    cards = page.eval_on_selector_all(".card", "cards => cards.map(card => card.dataset.stage)")
    assert sorted(cards) == sorted(stages)
    assert boxes(page, ".card").bottom.max() <= 720
    for stage in stages:
        card = page.locator(f".card[data-stage={stage}]")
        assert card.locator("p").inner_text().endswith(".")
        assert card.locator(".track").count() > 0
        assert card.locator("h2 a").get_attribute("href") == f"#{stage}"
        assert page.locator(f"h3#{stage}").count() == 1


def check_phone(page):
    """At 92 pixels to the inch, a figure's usual text of 8 points is 10 pixels high."""
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    script = "images => images.map(image => image.width / image.style.getPropertyValue('--inches'))"
    assert min(page.eval_on_selector_all(".picture img", script)) >= 91
    script = "names => names.map(name => name.getClientRects().length)"
    assert set(page.eval_on_selector_all(".names span", script)) == {1}
    image = page.locator(".picture img").first
    image.tap(position={"x": 100, "y": 100})
    assert boxes(page, "#viewer img").width[0] > 1.5 * image.bounding_box()["width"]
    page.tap("#fit")
    assert boxes(page, "#viewer img").width[0] <= 380
    page.tap("#fit")
    page.tap("#viewer button")
    page.wait_for_function("history.state === null")
    image.tap(position={"x": 100, "y": 100})
    page.go_back()
    page.wait_for_selector("#viewer", state="hidden")


def printed_pages(page):
    before = open_folds(page)
    pages = len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4")))
    assert open_folds(page) == before
    return pages


def test_the_first_screen_answers_for_every_stage(visit, smoke):
    page = visit(smoke[0], **LAPTOP)
    check_first_screen(page, STAGES)
    bar = page.locator(".bar").bounding_box()
    verdict = table(smoke[0], "robustness/planted/verdict.tsv").iloc[0]
    baseline_share = page.locator(".bar .anatomy").bounding_box()["width"] / bar["width"]
    assert baseline_share == pytest.approx(verdict.explained_by_baseline, abs=0.01)


def test_the_published_report_is_small_and_tells_its_repairs_apart(visit, published):
    page = visit(published, **LAPTOP)
    assert (published / "results/report.html").stat().st_size <= 8_000_000
    check_first_screen(page, STAGES)
    assert "In dag, no repair qualifies" in page.inner_text("[data-stage=repair]")
    assert "In avila, anatomy does as well" in page.inner_text("[data-stage=robustness]")
    assert page.is_visible("#warnings >> text=slow drift >> nth=0")
    alts = page.eval_on_selector_all(".picture img", "images => images.map(image => image.alt)")
    assert len(set(alts)) == len(alts) <= 15
    assert all(len(alt.split()) > 5 and "/" not in alt for alt in alts)
    assert printed_pages(page) <= 25


def test_the_published_report_is_readable_on_a_phone(visit, published):
    check_phone(visit(published, **PHONE))


def test_a_labs_report_has_its_own_stages_on_a_laptop_a_phone_and_in_print(visit, lab):
    page = visit(lab, **LAPTOP)
    check_first_screen(page, ["synchrony", "repair"])
    assert page.is_visible("#warnings >> text=stranger")
    assert "Anatomy alone may do as well" in page.inner_text("[data-stage=repair]")
    assert "allows neither for the choice" in page.inner_text("body")
    assert page.locator("#ledger, #robustness, #prediction, #papers").count() == 0
    assert printed_pages(page) <= 7
    check_phone(visit(lab, **PHONE))


def test_names_stay_text(visit, lab):
    page = visit(lab)
    for name in MARKUP:
        page.fill("#neuron", name)
        assert page.inner_text("#inputs td >> nth=0") == name
    assert set(MARKUP) <= set(page.locator("#circuit .annotation-text").all_text_contents())
    assert set(MARKUP) == set(page.locator(".names span").all_text_contents())
    page.fill("#neuron", "")
    cells = set(downloaded(page, "#circuit >> text=Save TSV").split())
    assert cells & {"-1+1", "'-1+1"} == {"'-1+1"}
    assert page.locator("img:not([src^='data:']), b").count() == 0


def test_each_control_of_the_repair_changes_what_it_should(visit, smoke):
    page = visit(smoke[0])
    edits = table(smoke[0], "robustness/planted/edit-support.tsv").query("in_reported_repair")
    assert page.locator("#edits tr").count() == len(edits) + 1
    saved = saved_table(page, "#circuit").query("edge != 'kept'")
    columns = ["source", "target", "changed_in"]
    assert sorted(saved[columns].values.tolist()) == sorted(edits[columns].values.tolist())
    source, target = edits.iloc[0][["source", "target"]]
    page.fill("#neuron", target.lower())
    assert f"{source} → {target}" in page.inner_text("#edits")
    saved = saved_table(page, "#circuit")[["target", "cohort", "data"]]
    assert saved.drop_duplicates().values.tolist() == [[target, "planted", "simulated"]]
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
        shapes = page.evaluate("document.getElementById('matrix').firstChild.layout.shapes.length")
        assert shapes == clusters + 1
    page.locator("#matrix .nsewdrag").first.click(position={"x": 20, "y": 20})
    page.wait_for_function("document.getElementById('fiber').value !== ''")
    assert "SIMULATED" in downloaded(page, "#circuit >> text=Save SVG")


def test_each_control_of_flow_and_the_ledger_changes_what_it_should(visit, smoke):
    page = visit(smoke[0])
    before = drawn(page, "network")
    page.press("#time", "End")
    assert drawn(page, "network") != before
    count = table(smoke[0], "flow/scan.tsv").communities.iloc[-1]
    assert f"{count} communities" in page.inner_text("#flow-state")
    assert saved_table(page, "#network").community.nunique() == count
    pair = table(smoke[0], "ablation/pairs.tsv").iloc[0]
    page.fill("#removed", pair["first"])
    assert page.locator("#removal table").last.locator("tr").count() > 1
    claims = table(smoke[0], "claims.tsv")
    page.click("#ledger summary")
    page.select_option("#verdict", "agrees")
    page.select_option("#basis", "input")
    matching = claims.query("verdict == 'agrees' and basis == 'input'")
    assert page.locator("#ledger tbody tr:visible").count() == len(matching)
    page.fill("#words", "only sink")
    assert page.locator("#ledger tbody tr:visible").count() == 1


def test_every_look_up_takes_a_class_or_a_short_spelling_and_says_when_nothing_matches(
    visit, smoke
):
    page = visit(smoke[0])
    page.click("#ledger summary")
    for field, state, text, answer in [
        ("#neuron", "#repair-state", "da2", "DA02 is in fiber"),
        ("#neuron", "#repair-state", "VA", "VA12 is in fiber"),
        ("#neuron", "#repair-state", "AVAL", "is in fiber"),
        ("#removed", "#flow-state", "AVA", "AVAR is in community"),
        ("#removed", "#flow-state", "DD2", "DD02 is in community"),
        ("#predicted-name", "#neuron-state", "va2", "VA02 in cohort planted"),
        ("#predicted-name", "#neuron-matches", "DA", "DA09"),
        ("#words", "#ledger tbody", "DD6", "The only sink"),
    ]:
        page.fill(field, text)
        assert answer in page.inner_text(state)
        page.fill(field, "XYZ")
        assert "“XYZ”" in page.inner_text("body")
        page.fill(field, "")


def test_choices_survive_another_order_another_cohort_a_reload_and_back(visit, published):
    page = visit(published)
    page.fill("#predicted-name", "AVAL")
    page.select_option("#neuron-order", "following")
    page.select_option("#predicted-cohort", "avila")
    assert "No neuron or class of cohort avila" in page.inner_text("#neuron-state")
    page.select_option("#predicted-cohort", "uzel")
    page.fill("#neuron", "AVA")
    page.select_option("#cohort", "dag")
    page.fill("#removed", "DD2")
    page.click("#ledger summary")
    page.select_option("#verdict", "differs")
    differing = (table(published, "claims.tsv").verdict == "differs").sum()

    def check():
        page.wait_for_selector("body[data-ready]")
        assert page.inner_text("#neuron-state").startswith("AVAL in cohort uzel")
        assert page.input_value("#neuron-order") == "following"
        assert re.match(r"dag, .*does not qualify.*AVAR is in", page.inner_text("#repair-state"))
        assert "DD02 is in" in page.inner_text("#flow-state")
        assert page.locator("#ledger tbody tr:visible").count() == differing

    check()
    page.reload()
    check()
    page.goto("about:blank")
    page.go_back()
    check()


@pytest.mark.parametrize("device", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_no_neuron_of_a_map_hides_another_and_each_has_its_own_value(visit, published, device):
    page = visit(published, **device)
    for cohort in ("uzel", "dag"):
        page.select_option("#predicted-cohort", cohort)
        page.fill("#predicted-name", "AVAL")
        tiles = boxes(page, "figure:first-child > .map .tile")
        assert len(tiles) == len(table(published, f"prediction/{cohort}/neurons.tsv"))
        assert tiles.width.min() > 35
        left, right, top, bottom = (
            tiles[side].to_numpy() for side in ("left", "right", "top", "bottom")
        )
        overlaps = (left[:, None] < right) & (top[:, None] < bottom)
        assert (overlaps & overlaps.T).sum() == len(tiles)
    prediction = ws.load(published / "results/prediction/dag/quick.h5")
    observed = pd.DataFrame(prediction.observed, prediction.names, prediction.names).loc["AVAL"]
    saved = saved_table(page, "#neuron-view").set_index("neuron").observed
    assert saved.to_dict() == pytest.approx(observed.drop("AVAL").to_dict(), abs=0.006, nan_ok=True)
    tile = page.locator(".map").first.get_by_text("AVJL", exact=True)
    assert tile.get_attribute("title") == f"AVJL: {saved['AVJL']:g}"
    tile.click()
    assert page.inner_text("#neuron-state").startswith("AVJL in cohort dag")
    assert page.is_visible("#ramp")


def test_the_neuron_explorer_orders_the_neurons_and_prints_its_cohort(visit, smoke):
    page = visit(smoke[0])
    neurons = table(smoke[0], "prediction/planted/neurons.tsv").set_index("neuron")

    # A neuron that defies its wiring comes before any that does not.
    ranks = neurons.agreement.fillna(0).round(2) - 10 * neurons.defies_wiring

    def listed_ranks():
        options = page.locator("#predicted-neuron option").all_inner_texts()
        return ranks[[text.split()[0] for text in options]]

    assert listed_ranks().is_monotonic_increasing
    page.select_option("#neuron-order", "following")
    assert listed_ranks().is_monotonic_decreasing
    chosen = neurons.loc[listed_ranks().index[0]]
    page.emulate_media(media="print")
    opening = f"SIMULATED. {chosen.name} in cohort planted: r = {round(chosen.r_anatomy, 2):g} with"
    assert page.inner_text("#neuron-state").startswith(opening)
    assert set(page.locator(".map .partner").all_inner_texts()) == set(chosen.partners.split())
    assert not page.is_visible("#predicted-neuron")


def test_a_swipe_over_a_plot_scrolls_the_page_and_only_a_tap_chooses(visit, smoke):
    page = visit(smoke[0], **PHONE)
    touch = page.context.new_cdp_session(page)
    for plot in ("circuit", "matrix", "network"):
        page.evaluate(f"document.getElementById('{plot}').scrollIntoView()")
        start = page.evaluate("scrollY")
        for kind, y in [("touchStart", 350), *(("touchMove", y) for y in range(330, 140, -20))]:
            touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 190, "y": y}]}
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_function(f"scrollY > {start} + 100", timeout=5000)
        assert page.input_value("#neuron") == page.input_value("#removed") == ""
    page.locator("#matrix .nsewdrag").first.tap(position={"x": 20, "y": 20})
    page.wait_for_function("document.getElementById('neuron').value !== ''")


def test_without_javascript_the_answers_and_figures_show(visit, smoke):
    page = visit(smoke[0], java_script_enabled=False)
    assert page.inner_text(".answer") == table(smoke[0], "robustness/planted/verdict.tsv").answer[0]
    assert page.locator(".card:visible").count() == len(STAGES)
    assert len(STAGES) <= page.locator("img:visible").count() <= 15
    assert not page.is_visible("#repair-explorer")
