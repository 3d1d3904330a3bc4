"""Names as a biologist writes them: one spelling for each worm neuron, and a class for its neurons."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import TypeVar

from wormsym._support.bundled import bundled_rows
from wormsym._support.errors import InputError, listing, suggestion

T = TypeVar("T")
# One name, or several.
Labels = str | Iterable[str]
# Names are short, so two letters of three are a close match.
CLOSE = 0.65


def _key(name: str) -> str:
    return re.sub(r"(?<=[A-Z])0+(?=\d+$)", "", name.upper())


@cache
def _spellings() -> dict[str, str]:
    return {_key(name): name for name, *_ in bundled_rows("neurons.tsv")}


@cache
def _worm_groups() -> dict[str, list[str]]:
    """Return the neurons of each class, and of each pair of left and right twins within a class."""
    class_of = {name: group for name, group, *_ in bundled_rows("neurons.tsv")}
    classes: dict[str, list[str]] = {}
    for name, group in class_of.items():
        classes.setdefault(group, []).append(name)
    stems = [name[:-1] for name in class_of if name.endswith("L")]
    twins = {stem: [f"{stem}L", f"{stem}R"] for stem in stems if f"{stem}R" in class_of}
    return twins | classes


@cache
def canonical(name: str) -> str:
    """Return `VA02` for `va2`, `VA2` and `VA02`.

    Two-character names such as `m1` are left alone: they are common in any network.
    """
    name = unicodedata.normalize("NFC", name.strip())
    key = _key(unicodedata.normalize("NFKC", name))
    return _spellings().get(key, name) if len(key) > 2 else name


@lru_cache(maxsize=4096)
def is_worm_neuron(name: str) -> bool:
    return _key(name.strip()) in _spellings()


def _worm_group(label: str) -> list[str]:
    return _worm_groups().get(unicodedata.normalize("NFKC", label).strip().upper(), [])


def is_worm_label(label: str) -> bool:
    """Tell a neuron or a class of the worm."""
    return is_worm_neuron(label) or bool(_worm_group(label))


def subclass_members(label: str) -> list[str]:
    """Return the worm's neurons that a label such as `RME_DV`, `VC_4_5` or `VD_DD` stands for, or none.

    `ON` and `OFF` fall on either side by chance, so each stands for the whole class.
    """
    stem, *parts = re.split("[_ ]|(?<=^AWC)(?=ON|OFF)", label.upper())
    members = _worm_group(stem)
    if not (members and parts):
        return []
    if parts in (["ON"], ["OFF"]):
        return members
    if parts in (["DV"], ["LR"]):
        return [name for name in members if name[len(stem) :][:1] in set(parts[0])]
    groups = [_worm_group(part) or [canonical(stem + part)] for part in parts]
    names = [name for group in groups for name in group]
    whole = members if all(map(_worm_group, parts)) else []
    return whole + names if all(map(is_worm_neuron, names)) else []


def as_list(labels: Labels) -> list[str]:
    """A lone name is a list of one, and not of its letters."""
    is_one = isinstance(labels, str) or not isinstance(labels, Iterable)
    return [str(labels)] if is_one else list(map(str, labels))


class Roster:
    """The neurons that a name can mean. Every name of a neuron or a class is resolved by `find`.

    `classes` has each neuron's class by a user's table. The worm's classes are always known. A name that
    is both a neuron's and a class's means the neuron, and with `whole_classes` the class too.
    """

    def __init__(
        self,
        names: Iterable[str],
        classes: Sequence[str] | None = None,
        whole_classes: bool = False,
    ) -> None:
        self._names = dict.fromkeys(names)
        self._classes: dict[str, list[str]] = {}
        for name, group in zip(self._names, classes or (), strict=False):
            if whole_classes or group not in self._names:
                self._classes.setdefault(group, []).append(name)

    def find(self, label: str) -> tuple[str, ...]:
        """Return the neuron of this name or those of this class, or none."""
        for spelling in (label, canonical(label)):
            itself = [spelling] if spelling in self._names else []
            if neurons := [*self._classes.get(spelling, ()), *itself]:
                return tuple(dict.fromkeys(neurons))
        return tuple(name for name in _worm_group(label) if name in self._names)

    def spelled_out(self, labels: Labels) -> tuple[str, ...]:
        """Put each class's neurons in its place. An unknown name stays, for the caller to judge."""
        names = (name for label in as_list(labels) for name in self.find(label) or [label])
        return tuple(dict.fromkeys(names))

    def members(self, labels: Labels, where: str = "the network") -> tuple[str, ...]:
        """Return the neurons that these names mean. An unknown name is an error."""
        names = self.spelled_out(labels)
        if unknown := [name for name in names if name not in self._names]:
            raise InputError(f"not in {where}: {listing(unknown)}{self.hint(unknown[0])}")
        return names

    def present(self, labels: Labels, where: str) -> tuple[str, ...]:
        """Like `members`, but pass over the worm's neurons that are not here, as a default may name."""
        kept = [label for label in as_list(labels) if self.find(label) or not is_worm_label(label)]
        return self.members(kept, where)

    def pairs(self, edges: Iterable[tuple[str, str]]) -> frozenset[tuple[str, str]]:
        """Return every pair of neurons that these pairs of names mean."""
        ends = ((self.spelled_out(source), self.spelled_out(target)) for source, target in edges)
        return frozenset(pair for sources, targets in ends for pair in product(sources, targets))

    def by_neuron(self, values: Mapping[str, T]) -> dict[str, T]:
        """Give a class's value to each of its neurons that has none of its own."""
        meanings = {label: self.spelled_out(label) for label in values}
        spread = {name: values[label] for label, names in meanings.items() for name in names}
        # The narrower name is laid over the wider one.
        widest_first = sorted(values, key=lambda label: -len(meanings[label]))
        for label in sorted(widest_first, key=self._names.__contains__):
            own = [label] if label in self._names else meanings[label]
            spread.update(dict.fromkeys(own, values[label]))
        return spread

    def _places(self, labels: Sequence[str]) -> dict[str, list[int]]:
        """Like `by_neuron` for the labels' places. A neuron of several subclasses has the places of all."""
        subclasses = {label: subclass_members(label) for label in labels if not self.find(label)}
        plain = {label: k for k, label in enumerate(labels) if not subclasses.get(label)}
        wider = self.by_neuron(plain)
        narrower: dict[str, list[int]] = {}
        for place, label in enumerate(labels):
            members = subclasses.get(label, [])
            for name in members:
                if name not in wider or len(members) < len(self.spelled_out(labels[wider[name]])):
                    narrower.setdefault(name, []).append(place)
        return {name: [place] for name, place in wider.items()} | narrower

    def hint(self, label: str) -> str:
        """Say in brackets what an unknown name may have meant, or nothing."""
        groups = [group for group in _worm_groups() if self.find(group)]
        if is_worm_label(label) and (groups or len(label) > 2):
            return " (a neuron or class of the worm that is missing there)"
        if all(self.find(part.strip()) for part in label.split(",")):
            return " (give each name apart, without commas)"
        return suggestion(label, [*self._names, *self._classes, *groups], CLOSE)
