"""Renew the manual's pictures, its glossary and the notebook's outputs. Run it in the checkout, after a default run."""

import contextlib
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import nbclient
import nbformat
from matplotlib import pyplot
from playwright.sync_api import sync_playwright

from docs.tools.drawings import DRAWINGS
from wormsym.report.glossary import TERMS

DOCS = Path(__file__).parents[1]
DPI = 110
RESULT_FIGURES = {
    "answer.png": "prediction/figures/answer.png",
    "cohorts.png": "prediction/figures/cohorts.png",
    "models.png": "prediction/dag/figures/models.png",
    "near.png": "symmetry/figures/near.png",
    "experiment.png": "experiments/nose-touch/figures/experiment.png",
    "atlas.png": "experiments/figures/atlas.png",
    "repair-avila.png": "repair/avila/figures/repair.png",
}


def blocks(page: Path, language: str) -> list[str]:
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def glossary() -> str:
    rows = [f"| {term} | {meaning} |" for term, meaning in TERMS.items()]
    opening = (
        "# Glossary\n\n[The ideas in pictures](ideas.md) explains the main terms at more length.\n"
    )
    return "\n".join([opening, "| Term | Meaning |", "| --- | --- |", *rows, ""])


def draw_ideas(folder: Path) -> None:
    for name, drawing in DRAWINGS.items():
        drawing().savefig(folder / f"{name}.png", dpi=DPI)


def draw_gallery(folder: Path) -> None:
    """Run the page's own code in the working folder, and save the figure that each example leaves."""
    opening, *examples = blocks(DOCS / "gallery.md", "python")
    variables: dict[str, Any] = {}
    exec(opening, variables)
    for number, example in enumerate(examples, 1):
        exec(example, variables)
        (figure,) = pyplot.get_fignums()
        pyplot.savefig(folder / f"gallery-{number}.png", dpi=DPI)
        pyplot.close(figure)


def draw_sweep(folder: Path) -> None:
    """Run the first commands and the Python of the page on simulations, in a folder of their own."""
    page = DOCS / "simulation.md"
    with tempfile.TemporaryDirectory() as work, contextlib.chdir(work):
        subprocess.run(["bash", "-euc", blocks(page, "bash")[0]], check=True)
        exec(blocks(page, "python")[0], {})
        shutil.copy("sweep.png", folder)


def executed_notebook() -> Any:
    notebook = nbformat.read(DOCS / "first-steps.ipynb", 4)
    return nbclient.execute(notebook, timeout=300, record_timing=False)


def photograph_report(file: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 660})
        page.goto(Path("results/report.html").absolute().as_uri())
        page.screenshot(path=file)


if __name__ == "__main__":
    images = DOCS / "images"
    images.mkdir(exist_ok=True)
    for name, result in RESULT_FIGURES.items():
        shutil.copy(Path("results", result), images / name)
    draw_ideas(images)
    draw_gallery(images)
    draw_sweep(images)
    photograph_report(images / "report.png")
    (DOCS / "glossary.md").write_text(glossary(), encoding="utf-8")
    nbformat.write(executed_notebook(), DOCS / "first-steps.ipynb")
