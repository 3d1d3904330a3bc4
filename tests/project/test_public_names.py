"""A public name is promised for good, so none may appear by accident."""

import sys
from importlib import import_module

import pytest
from public_names import accidental_names, documented_names
from releases import read_record

import wormsym
from wormsym.io.files import PIPELINE
from wormsym.settings import Settings

ADVICE = """These names are public, but no release has them and the manual does not document them.
Start each with an underscore, or move it to a module whose name does. If users are meant to call it,
document it: by a line `::: dotted.name` in docs/python.md, which covers its members that have a
docstring, or by its full dotted name in backticks on a page in docs/.
"""


def test_every_public_name_is_released_or_documented():
    documented = documented_names(PIPELINE / "docs", Settings)
    accidental = accidental_names(wormsym, read_record(), documented)
    assert not accidental, "\n".join([ADVICE, *accidental])


MADE_UP = {
    "__init__.py": """
from made_up._hidden import Offered

__all__ = ["Offered"]
""",
    "_hidden.py": '''
from dataclasses import dataclass

def helper(): ...

class Offered:
    def described(self):
        """Has a docstring."""
    def bare(self): ...

@dataclass
class Section:
    runs: int = 1

@dataclass
class Base:
    section: Section | None = None
''',
    "tools.py": '''
from dataclasses import dataclass
from os.path import join

from made_up._hidden import Base, helper

LIMIT = 1
_LIMIT = 2

def run(): ...
def _run(): ...

@dataclass
class Result(Base):
    size: int = 0
    cost: int = 0
    """Has a docstring."""
    _cache: int = 0

    def plot(self):
        """Has a docstring."""
    def _plot(self): ...

class _Result:
    def plot(self): ...
''',
}
ALL_PUBLIC = {
    "made_up.Offered",
    "made_up.Offered.bare",
    "made_up.Offered.described",
    "made_up.tools",
    "made_up.tools.LIMIT",
    "made_up.tools.Result",
    "made_up.tools.Result.cost",
    "made_up.tools.Result.plot",
    "made_up.tools.Result.section",
    "made_up.tools.Result.size",
    "made_up.tools.run",
}


@pytest.fixture
def reported(tmp_path, monkeypatch):
    """Return a function that gives the made-up package's accidental names under a manual and a record."""
    (tmp_path / "made_up").mkdir()
    for name, source in MADE_UP.items():
        (tmp_path / "made_up" / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)

    def report(reference="", page="", settings=None, names=None, constants=None):
        (tmp_path / "python.md").write_text(reference)
        (tmp_path / "page.md").write_text(page)
        record = {"names": {"made_up": {}} | (names or {}), "constants": constants or {}}
        documented = documented_names(tmp_path, settings)
        return set(accidental_names(import_module("made_up"), record, documented))

    yield report
    for module in ("made_up", "made_up._hidden", "made_up.tools"):
        sys.modules.pop(module, None)


def test_undocumented_names_are_reported_but_no_private_or_imported_ones(reported):
    assert reported() == ALL_PUBLIC


def test_a_mere_word_in_the_manual_documents_nothing(reported):
    page = "Now run `run`, `tools.run`, `plot` or made_up.tools.LIMIT.\n\n::: made_up.tools.run"
    assert reported(page=page) == ALL_PUBLIC


def test_a_full_name_in_backticks_documents_that_name_alone(reported):
    page = "See `made_up.tools.LIMIT` and `made_up.tools.Result`."
    assert ALL_PUBLIC - reported(page=page) == {"made_up.tools.LIMIT", "made_up.tools.Result"}


@pytest.mark.parametrize(
    ("target", "covered"),
    [
        ("tools.run", "tools.run"),
        ("tools.Result", "tools.Result tools.Result.cost tools.Result.plot"),
        ("_hidden.Offered", "Offered Offered.described"),
        ("Offered", "Offered Offered.described"),
    ],
)
def test_the_reference_covers_an_object_and_its_members_with_docstrings(reported, target, covered):
    expected = {f"made_up.{name}" for name in covered.split()}
    assert ALL_PUBLIC - reported(reference=f"::: made_up.{target}") == expected


def test_the_settings_cover_their_fields_but_not_their_methods(reported):
    settings = import_module("made_up.tools").Result
    expected = {f"made_up.tools.Result{field}" for field in ("", ".cost", ".section", ".size")}
    assert ALL_PUBLIC - reported(settings=settings) == expected


def test_the_settings_cover_their_sections(reported, tmp_path):
    settings = import_module("made_up.tools").Result
    (tmp_path / "python.md").touch()
    assert "made_up._hidden.Section.runs" in documented_names(tmp_path, settings)


def test_a_release_covers_its_names_but_not_their_new_members(reported):
    names = {"made_up.tools": {"Result": [], "Result.size": []}}
    covered = ALL_PUBLIC - reported(names=names, constants={"made_up.tools": ["LIMIT"]})
    assert covered == {f"made_up.tools{name}" for name in ("", ".LIMIT", ".Result", ".Result.size")}


def test_a_released_class_that_moved_to_a_private_module_is_still_watched(reported):
    assert "made_up.tools.Base.section" in reported(names={"made_up.tools": {"Base": []}})
