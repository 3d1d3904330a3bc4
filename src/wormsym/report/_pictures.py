"""A stage's figures: the few that the page shows, and links to all the others."""

import base64
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from wormsym._numerics.threads import spread
from wormsym.core._stages import Stage
from wormsym.report._cards import Run

# The most pixels of width, and WebP's quality: of a figure at full size, and of a thumbnail.
FULL_SIZE = (2400, 70)
THUMBNAIL = (600, 60)
MOST_OWN_COHORTS = 3
# The page sets this picture's table as text.
AS_TEXT = ("repair", "table")


@dataclass(frozen=True)
class Preview:
    """`image` is WebP in base 64, and `inches` the width that the figure was drawn for."""

    image: str
    size: tuple[int, int]
    inches: float


@dataclass(frozen=True)
class Picture:
    """`path` has no ending. A caption's first sentence is the `title`, which says what it shows."""

    path: str
    owner: str
    title: str
    explanation: str

    @property
    def name(self) -> str:
        return Path(self.path).name


def preview(path: Path, width: int, quality: int) -> Preview:
    with Image.open(path) as image:
        inches = image.width / image.info["dpi"][0]
        small = image.convert("RGB")
    small.thumbnail((width, 3 * width), Image.Resampling.HAMMING)
    data = io.BytesIO()
    small.save(data, "webp", quality=quality, method=2)
    return Preview(base64.b64encode(data.getbuffer()).decode(), small.size, round(inches, 1))


def _folder(path: str) -> str:
    """Return the cohort, experiment, sweep or run that a figure is of, if any."""
    folders = Path(path).parts[1:-2]
    return folders[-1] if folders else ""


@dataclass(frozen=True)
class Pictures:
    """`captions` has each caption's file by its stem, and `caveats` a sentence for some figures."""

    run: Run
    captions: Mapping[str, Path]
    caveats: Mapping[str, str]

    def _is_of_cohort(self, stage: Stage, path: str) -> bool:
        return stage.part != "wiring" and _folder(path) in self.run.cohorts

    def _picture(self, stage: Stage, file: str) -> Picture:
        caption = self.captions[f"{stage.name}-{Path(file).stem}"].read_text(encoding="utf-8")
        title, _, rest = " ".join(caption.split()).partition(". ")
        owner = _folder(file)
        if self._is_of_cohort(stage, file):
            owner = f"cohort {self.run.label(owner)}"
        explanation = f"{rest} {self.caveats.get(file, '')}".strip()
        return Picture(file.removesuffix(".png"), owner, title.removesuffix("."), explanation)

    def of(self, stage: Stage) -> list[Picture]:
        place = {name: k for k, name in enumerate(self.run.cohorts)}
        files = [
            file
            for file in self.run.results.files
            if file.startswith(f"{stage.name}/")
            and file.endswith(".png")
            and (stage.name, Path(file).stem) != AS_TEXT
        ]
        files.sort(key=lambda file: place.get(_folder(file), len(place)))
        return [self._picture(stage, file) for file in files]

    def shown(self, stage: Stage, pictures: Sequence[Picture]) -> list[Picture]:
        """Choose each of the stage's main figures for the user's own cohorts, or else its first one.

        Of cohorts that are not the user's, only the lead figure is shown.
        """
        chosen = []
        for name in (stage.lead_figure, *stage.further_figures):
            named = [picture for picture in pictures if picture.name == name]
            of_cohorts = [picture for picture in named if self._is_of_cohort(stage, picture.path)]
            own = [each for each in of_cohorts if _folder(each.path) in self.run.own_cohorts]
            if own:
                chosen += own[:MOST_OWN_COHORTS]
            elif name == stage.lead_figure or not of_cohorts:
                chosen += named[:1]
        return chosen or list(pictures[:1])

    def previews(self, pictures: Sequence[Picture], size: tuple[int, int]) -> list[Preview]:
        files = [self.run.results.root / f"{picture.path}.png" for picture in pictures]
        return list(spread(lambda file: preview(file, *size), files))


def by_kind(pictures: Sequence[Picture]) -> list[list[Picture]]:
    """Gather the figures that share a caption."""
    kinds: dict[tuple[str, str], list[Picture]] = {}
    for picture in pictures:
        kinds.setdefault((picture.name, picture.explanation), []).append(picture)
    return list(kinds.values())
