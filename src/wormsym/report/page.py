"""One self-contained HTML page for a run."""

import base64
import gzip
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from wormsym.core._stages import IN_REPORT_ORDER, Stage
from wormsym.report import _cohort_cards, _names, _pictures, _wiring_cards, glossary
from wormsym.report._cards import Run
from wormsym.report._tables import ledger_keys, stage_tables
from wormsym.report.claims import headline
from wormsym.report.results import Results
from wormsym.version import __version__

# Each stage's title, and the figure that it opens with.
STAGES = {stage.name: (stage.title, stage.lead_figure) for stage in IN_REPORT_ORDER}
_PARTS = {stage.name: stage.part for stage in IN_REPORT_ORDER}
# The stages of the page's first and second part.
CLUSTER_STAGES = tuple(name for name, part in _PARTS.items() if part == "clusters")
WIRING_STAGES = tuple(name for name, part in _PARTS.items() if part == "wiring")
TITLES = {stage: title for stage, (title, _) in STAGES.items()}
LEAD_PREVIEW = _pictures.FULL_SIZE
OTHER_PREVIEW = _pictures.THUMBNAIL
_CARDS = _cohort_cards.CARDS | _wiring_cards.CARDS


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
    _is_worm: bool = True


def _section(stage: Stage, gallery: _pictures.Pictures, extras: Extras) -> dict[str, Any] | None:
    """A stage without a card of its own answers with its first finding and a thumbnail."""
    run = gallery.run
    pictures = gallery.of(stage)
    files = sorted(
        name
        for name in run.results.files
        if name.startswith(f"{stage.name}/")
        and name.endswith((".tsv", ".graphml"))
        and Path(name).parent.name != "figures"
    )
    # A prediction alone leaves its verdict's table in the folder of robustness, and links it itself.
    if not (pictures or (files and stage.part != "clusters")):
        return None
    shown = gallery.shown(stage, pictures)
    card = _CARDS[stage.name](run) if stage.name in _CARDS else None
    return {
        "id": stage.name,
        "title": stage.title,
        "card": card,
        "thumbnails": [] if card else gallery.previews(shown[:1], OTHER_PREVIEW),
        "findings": extras.findings.get(stage.name, []),
        "tests": extras.findings.get(f"{stage.name}-tests", []),
        "shown": list(zip(shown, gallery.previews(shown, LEAD_PREVIEW), strict=True)),
        "linked": _pictures.by_kind([picture for picture in pictures if picture not in shown]),
        "files": files,
    }


def _warnings(extras: Extras) -> list[str]:
    """A lab's first screen leaves out those of the published cohorts, which stand beside its own."""
    of_cohorts = [
        f"Cohort {cohort['name']}. {warning}"
        for cohort in extras.answers
        if not extras.own_cohorts or cohort["name"] in extras.own_cohorts
        for warning in cohort.get("serious_warnings", ())
    ]
    return [*of_cohorts, *extras.findings.get("simulation-warnings", ())]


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
    terms = glossary._terms_for(extras._is_worm)
    environment.filters |= {
        "terms": lambda text: glossary._linked(text, terms),
        "anchor": glossary.anchor,
    }
    run = Run(results, extras.cohorts, extras.own_cohorts)
    caption_files = {Path(path).stem: Path(path) for path in captions}
    gallery = _pictures.Pictures(run, caption_files, extras._caveats)
    sections = list(filter(None, (_section(stage, gallery, extras) for stage in IN_REPORT_ORDER)))
    needs_plotly = extras.explorers.get("repairs") or extras.explorers.get("flow")
    explored = any(extras.explorers.values())
    checked = len(claims) and (claims.verdict[claims.basis != "input"] != "not run").any()
    return environment.get_template("page.html").render(
        version=__version__,
        findings=findings,
        skipped=skipped,
        warnings=_warnings(extras),
        extras=extras,
        sections=sections,
        parts={
            part: [section for section in sections if _PARTS[section["id"]] == part]
            for part in _PARTS.values()
        },
        tables=stage_tables(run),
        glossary=terms,
        names=_names.names_in(results, extras.own_cohorts),
        data=_packed(json.dumps(extras.explorers, separators=(",", ":")).encode())
        if explored
        else "",
        plotly=_packed(_plotly()) if needs_plotly else "",
        headline=headline(claims) if checked and not extras.own_cohorts else "",
        ledger_keys=ledger_keys(results, claims),
        claims=claims.to_dict("records"),
    )
