"""One self-contained HTML page for a run."""

import base64
import gzip
import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from PIL import Image

from wormsym._numerics.threads import spread
from wormsym.core._stages import IN_REPORT_ORDER
from wormsym.report import glossary
from wormsym.report.claims import headline
from wormsym.report.results import Results
from wormsym.version import __version__

# Each stage's title, and the figure that it opens with.
STAGES = {stage.name: (stage.title, stage.lead_figure) for stage in IN_REPORT_ORDER}
_PARTS = {stage.name: stage.part for stage in IN_REPORT_ORDER}
# The stages of the page's second and third part.
CLUSTER_STAGES = tuple(name for name, part in _PARTS.items() if part == "clusters")
WIRING_STAGES = tuple(name for name, part in _PARTS.items() if part == "wiring")
TITLES = {stage: title for stage, (title, _) in STAGES.items()}
# The page has previews, in pixels of width and WebP's quality; each links to its SVG.
LEAD_PREVIEW = (1300, 70)
OTHER_PREVIEW = (900, 45)


@dataclass(frozen=True)
class Extras:
    """The cohorts in their order, their answers, each stage's findings, the methods and the explorers' data.

    A lab's report, which has `own_cohorts`, leaves the papers' claims out. `_caveats` are added to
    the captions of the figures that they name.
    """

    cohorts: Sequence[str] = ()
    answers: Sequence[Mapping[str, Any]] = ()
    findings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    methods: str = ""
    explorers: Mapping[str, Any] = field(default_factory=dict)
    own_cohorts: Sequence[str] = ()
    _caveats: Mapping[str, str] = field(default_factory=dict)


def _preview(path: Path, width: int, quality: int) -> dict[str, Any]:
    with Image.open(path) as image:
        small = image.convert("RGB")
        data = io.BytesIO()
    small.thumbnail((width, 3 * width), Image.Resampling.HAMMING)
    small.save(data, "webp", quality=quality, method=2)
    return {"image": base64.b64encode(data.getbuffer()).decode(), "size": small.size}


def _sections(results: Results, captions: Sequence[str], extras: Extras) -> list[dict[str, Any]]:
    caption_files = {Path(path).stem: Path(path) for path in captions}
    sections = []
    place = {name: k for k, name in enumerate(extras.cohorts)}

    def preview(picture: tuple[str, tuple[int, int]]) -> dict[str, Any]:
        name, (width, quality) = picture
        return _preview(results.root / name, width, quality)

    def caption(stage: str, name: str) -> str:
        text = caption_files[f"{stage}-{Path(name).stem}"].read_text(encoding="utf-8")
        return text + extras._caveats.get(name, "")

    for stage, (title, lead) in STAGES.items():
        stage_files = [name for name in results.files if name.startswith(f"{stage}/")]
        pictures = sorted(
            (name for name in stage_files if name.endswith(".png")),
            key=lambda name: place.get(name.split("/")[1], len(place)),
        )
        first = [name for name in pictures if Path(name).stem == lead][:1]
        pictures = list(dict.fromkeys([*first, *pictures]))
        sizes = [LEAD_PREVIEW, *[OTHER_PREVIEW] * (len(pictures) - 1)]
        previews = spread(preview, zip(pictures, sizes, strict=False))
        figures = [
            {
                "name": name.removesuffix(".png"),
                "caption": caption(stage, name),
                **preview,
            }
            for name, preview in zip(pictures, previews, strict=True)
        ]
        tables = sorted(
            name
            for name in stage_files
            if name.endswith((".tsv", ".graphml")) and Path(name).parent.name != "figures"
        )
        if figures or tables:
            findings = extras.findings.get(stage, [])
            sections.append(
                {
                    "id": stage,
                    "title": title,
                    "findings": findings,
                    "tests": extras.findings.get(f"{stage}-tests", []),
                    "figures": figures,
                    "tables": tables,
                }
            )
    return sections


def _packed(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, 6, mtime=0)).decode()


def _plotly() -> bytes:
    """Take plotly.js from the installed package, without the time that its import takes."""
    spec = find_spec("plotly")
    assert spec is not None and spec.origin is not None
    return (Path(spec.origin).parent / "package_data/plotly.min.js").read_bytes()


def render(
    results: Results,
    findings: Sequence[str],
    skipped: Sequence[str],
    claims: pd.DataFrame,
    captions: Sequence[str],
    extras: Extras | None = None,
) -> str:
    """Every name is escaped, and the explorers' data is in base 64, so a user's labels stay text."""
    extras = extras or Extras()
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"terms": glossary.with_links, "anchor": glossary.anchor}
    template = environment.get_template("page.html")
    sections = _sections(results, captions, extras)
    needs_plotly = extras.explorers.get("repairs") or extras.explorers.get("flow")
    explored = any(extras.explorers.values())
    checked = len(claims) and (claims.verdict[claims.basis != "input"] != "not run").any()
    places = [place for cohort in extras.explorers.get("neurons", []) for place in cohort["places"]]
    return template.render(
        version=__version__,
        findings=findings,
        skipped=skipped,
        extras=extras,
        sections=sections,
        parts={
            part: [section for section in sections if _PARTS[section["id"]] == part]
            for part in _PARTS.values()
        },
        has_maps=any(along is not None for along, _ in places),
        glossary=glossary.TERMS,
        data=_packed(json.dumps(extras.explorers, separators=(",", ":")).encode())
        if explored
        else "",
        plotly=_packed(_plotly()) if needs_plotly else "",
        headline=headline(claims) if checked and not extras.own_cohorts else "",
        claims=claims.to_dict("records"),
    )
