"""What a figure draws and saves is what its table says."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.patches import FancyArrowPatch
from PIL import Image
from workflows import table

import wormsym as ws
from wormsym._support._apart import side_by_side
from wormsym.figures import style
from wormsym.figures._columns import columns_of
from wormsym.figures.anatomy import baselines_figure
from wormsym.figures.marks import HEADER
from wormsym.figures.prediction import answer_figure, cohorts_figure
from wormsym.figures.repair import SUPPORT_WIDTHS, repair_figure
from wormsym.figures.robustness import clusters_figure
from wormsym.io.files import PIPELINE

CAPTIONS = sorted(PIPELINE.glob("workflow/report/*-*.rst"))
COHORTS = pd.DataFrame(
    {
        "cohort": ["lab", "007"],
        "wiring": "mine",
        "model": "wiring",
        "neurons": 20,
        "gain": [0.2, -0.035],
        "gain_low": [0.1, -np.inf],
        "gain_high": [0.3, 0.05],
        "explained": [0.5, 0.2],
        "p_value": [0.004, 1.0],
        "gain_across_animals": [-0.01, np.nan],
        "ceiling": [0.6, np.nan],
        "data": ["real", "simulated"],
    }
)


def saved(figure, folder):
    style.save(figure, [folder / "figure.tsv"])
    return pd.read_csv(folder / "figure.tsv", sep="\t", dtype={"cohort": str, "name": str})


def test_the_answers_table_has_each_cohorts_gain_with_its_name_and_p(tmp_path):
    rows = saved(answer_figure(COHORTS), tmp_path)
    assert list(rows)[:6] == HEADER
    gains = rows[rows.series.isin(["Wiring adds", "Worse than without"])].astype({"value": float})
    same = gains[gains.panel == "In the same animals"]
    assert same[["cohort", "value", "p_value", "data"]].values.tolist() == [
        ["lab", 0.2, 0.004, "real"],
        ["007", -0.035, 1.0, "simulated"],
    ]
    # An unknown gain has no bar, and the other one is not what the p tests.
    other = gains[gains.panel == "In other animals"]
    assert other[["y", "value"]].values.tolist() == [["lab", -0.01]]
    assert other.p_value.isna().all()


def test_the_table_of_all_cohorts_names_the_model_in_every_panel(tmp_path):
    dots = saved(cohorts_figure(COHORTS), tmp_path).query("series == 'wiring'")
    assert dots[["cohort", "y", "gain"]].values.tolist() == [
        ["lab", "wiring", 0.2],
        ["007", "wiring", -0.035],
    ]


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_a_group_of_bars_is_centred_on_its_number(count):
    _, axes = style.panels("", 1, 1, 2)
    ax = axes[0, 0]
    style._counted_bars(ax, {str(k): ([6, 7], [1, 2]) for k in range(count)})
    edges = np.array([[bar.get_x(), bar.get_x() + bar.get_width()] for bar in ax.patches[::2]])
    assert (edges.min(), edges.max()) == pytest.approx((5.6, 6.4))
    assert edges[1:, 0] == pytest.approx(edges[:-1, 1])


@pytest.mark.parametrize("loss", [-0.035, -0.75, -3])
def test_the_gains_of_all_cohorts_have_a_number_on_their_side(loss):
    cohorts = pd.concat([COHORTS, COHORTS.assign(cohort=["a", "b"], gain=loss)])
    ax = cohorts_figure(cohorts).axes[0]
    assert any(0 < tick < ax.get_xlim()[1] for tick in ax.get_xticks())


def test_every_bar_of_a_group_is_saved_with_the_name_of_its_tick(tmp_path):
    figure, ((ax,),) = style.panels("Bars", 1, 1, 2)
    style._grouped_bars(ax, {kind: ([0, 1], [3, 4]) for kind in "abc"})
    ax.set_xticks([0, 1], ["P1", "P2"])
    assert saved(figure, tmp_path).x.tolist() == ["P1", "P2"] * 3


def test_a_matrix_keeps_its_names_if_they_are_numbers_or_too_many_to_draw(tmp_path):
    for names in (["30", "10", "20"], [f"n{k}" for k in range(style.MOST_NAMES + 1)]):
        figure, axes = style.panels("", 1, 1, 2)
        values = np.zeros((len(names),) * 2)
        values[0, 2] = 5
        style.heatmap(axes[0, 0], values, names, "synchrony")
        (cell,) = saved(figure, tmp_path).query("value == 5").itertuples()
        assert (str(cell.y), str(cell.x), cell.series) == (names[0], names[2], "synchrony")


def test_a_line_across_a_panel_is_saved_with_its_one_coordinate(tmp_path):
    figure, axes = style.panels("", 1, 1, 2)
    axes[0, 0].axhline(0.05)
    (line,) = saved(figure, tmp_path).itertuples()
    assert np.isnan(line.x)
    assert line.y == 0.05


def test_an_svg_does_not_depend_on_the_layouts_last_digits(tmp_path):
    files = [tmp_path / "a.svg", tmp_path / "b.svg"]
    for file, error in zip(files, (0, 1e-13), strict=True):
        figure, axes = style.panels("", 1, 2, 2, width_ratios=[1, 2 + error])
        axes[0, 0].plot([0, 1])
        style.save(figure, [file])
    assert files[0].read_bytes() == files[1].read_bytes()


def test_a_comparison_that_was_not_run_is_named_so_and_is_not_in_the_key():
    rows = [
        ("activity", "plain", "tested"),
        ("activity", "class-blocks", "not run: it can move no neuron"),
        ("position", "plain", "not run: the neurons have no soma positions"),
    ]
    baselines = pd.DataFrame(rows, columns=["clusters_from", "null", "status"]).assign(
        connectome="collapsed",
        clusters=3,
        edits=5,
        null_mean=7,
        p_selection_corrected=0.1,
        permutations=99,
    )
    figure = baselines_figure("lab", baselines)
    keys = [text.get_text() for legend in figure.legends for text in legend.texts]
    assert keys == ["clusters from activity", "activity's, shuffled", "plain shuffles"]
    assert figure.get_suptitle().endswith("run: whole classes shuffled; clusters from position")


@pytest.mark.parametrize("caption", CAPTIONS, ids=lambda path: path.stem)
def test_a_caption_opens_with_a_short_title_and_has_no_code(caption):
    text = " ".join(caption.read_text().split())
    title, _, rest = text.partition(". ")
    assert rest
    assert 25 < len(title) < 110
    assert "?" not in title
    assert not re.search(r"`|_|[a-z]\.[a-z]", text)


def edit_widths(figure):
    arrows = [patch for patch in figure.axes[2].patches if isinstance(patch, FancyArrowPatch)]
    described = [(columns_of(arrow), arrow.get_linewidth()) for arrow in arrows]
    return {
        (row["source"], row["target"]): width for row, width in described if row["series"] != "kept"
    }


def test_only_the_certain_edits_are_thick(smoke):
    results = smoke[0] / "results"
    support = table(smoke[0], "robustness/planted/edit-support.tsv")
    edits = support[support.in_reported_repair]
    is_certain = dict(
        zip(zip(edits.source, edits.target, strict=True), edits.changed_in == "all", strict=True)
    )
    assert set(is_certain.values()) == {True, False}

    rows = table(smoke[0], "repair/planted/figures/repair.tsv")
    rows = rows[rows.series.str.match("added|removed")]
    assert {
        (row.source, row.target): "every" in row.series for row in rows.itertuples()
    } == is_certain

    circuit = ws.load(results / "data/planted/repair-setup.h5").circuit
    best = ws.load(results / "repair/planted/best.h5")
    widths = edit_widths(repair_figure("planted", circuit, best, support))
    assert {edge: width == SUPPORT_WIDTHS["all"] for edge, width in widths.items()} == is_certain
    untested = edit_widths(repair_figure("planted", circuit, best))
    assert set(untested.values()) == {SUPPORT_WIDTHS["some"]}


def test_each_bar_of_the_clusters_support_stands_over_its_number(smoke):
    results = smoke[0] / "results"
    support = ws.load(results / "robustness/planted/cluster-support.h5")
    figure = clusters_figure("planted", support, ws.load(results / "repair/planted/best.h5"))
    (ax,) = [ax for ax in figure.axes if ax.get_title("left").startswith("B ")]
    drawn = {
        (bars.get_label(), round(bar.get_center()[0])): bar.get_height()
        for bars in ax.containers
        for bar in bars
    }
    wins = table(smoke[0], "robustness/planted/cluster-counts.tsv")
    assert wins.scheme.nunique() == 3
    assert drawn == pytest.approx(wins.set_index(["scheme", "clusters"]).wins.to_dict())


def test_each_neurons_point_has_its_name_and_its_numbers(smoke):
    points = table(smoke[0], "prediction/planted/figures/models.tsv").query("series == 'neuron'")
    neurons = table(smoke[0], "prediction/planted/neurons.tsv")
    assert points.name.tolist() == neurons.neuron.tolist()
    expected = neurons[["r_anatomy", "r_wiring"]].to_numpy()
    assert points[["x", "y"]].to_numpy(float) == pytest.approx(expected, nan_ok=True)


def test_no_figure_saves_a_number_in_place_of_a_name(smoke):
    files = list(smoke[0].glob("results/**/figures/*.tsv"))
    assert len(files) > 40
    for file in files:
        rows = pd.read_csv(file, sep="\t", dtype=str, keep_default_na=False)
        assert list(rows)[:6] == HEADER
        if file.parts[-3] == "planted":
            assert set(rows.cohort) == {"planted"}, file
        assert not rows.series.str.fullmatch(r"\d*").any(), file
        rows = rows.reindex(columns=["mark", "name", "target"], fill_value="NaN")
        assert "NaN" not in set(rows.name[rows.mark == "point"]), file
        assert "NaN" not in set(rows.target[rows.mark == "arrow"]), file


def test_no_figure_is_cut_off_at_its_edge(smoke):
    for file in smoke[0].glob("results/**/figures/*.png"):
        shades = np.asarray(Image.open(file).convert("L"))
        assert min(shades[[0, -1]].min(), shades[:, [0, -1]].min()) > 200, file


def test_twins_stand_side_by_side_in_a_layout_and_no_other_neuron_moves():
    points = np.array([[0, 0], [10, 5], [10, 5 + 1e-12], [10, 2]])
    assert side_by_side(points) == pytest.approx(np.array([[0, 0], [9.85, 5], [10.15, 5], [10, 2]]))
