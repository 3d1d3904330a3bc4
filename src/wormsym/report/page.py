"""One self-contained HTML page for a run."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from wormsym.report.results import Results
from wormsym.version import __version__

TITLES = {
    "data": "Data",
    "synchrony": "Synchrony and clusters",
    "repair": "Repair",
    "robustness": "How far the repair holds",
    "search": "The wiring's own symmetries",
    "symmetry": "Fibers and orbits",
    "simulation": "Simulated locomotion circuits",
    "flow": "Flow",
    "ablation": "Ablation scans",
    "dynamics": "Simulated whole-connectome dynamics",
}


def _sections(results: Results, captions: Sequence[str]) -> list[dict[str, Any]]:
    caption_files, sections = {Path(path).stem: Path(path) for path in captions}, []
    for stage, title in TITLES.items():
        own = [name for name in results.files if name.startswith(f"{stage}/")]
        figures = [
            {
                "name": name.removesuffix(".png"),
                "png": base64.b64encode((results.root / name).read_bytes()).decode(),
                "caption": caption_files[f"{stage}-{Path(name).stem}"].read_text(encoding="utf-8"),
            }
            for name in sorted(own, key=lambda name: ("/planted/" in name, name.rpartition("/")[0]))
            if name.endswith(".png")
        ]
        tables = sorted(name for name in own if name.endswith((".tsv", ".graphml")))
        if figures or tables:
            sections.append({"id": stage, "title": title, "figures": figures, "tables": tables})
    return sections


def render(
    results: Results,
    findings: Sequence[str],
    skipped: Sequence[str],
    claims: pd.DataFrame,
    captions: Sequence[str],
) -> str:
    """Every name is escaped, so a user's labels stay text."""
    source = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        source
    )
    return template.render(
        version=__version__,
        findings=findings,
        skipped=skipped,
        sections=_sections(results, captions),
        papers=[
            (source, own.to_dict("records")) for source, own in claims.groupby("source", sort=False)
        ],
    )
