"""How a setting is declared: a type that says which values it takes, and a comment that describes it."""

import inspect
import re
import sys
from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any, TypeVar, get_args

from wormsym._support import limits

T = TypeVar("T")


class Only:
    """Keywords of JSON Schema that narrow a type, as in `Annotated[int, Only(minimum=2)]`."""

    def __init__(self, **keywords: Any) -> None:
        self.keywords = keywords


def one_of(*words: str) -> Only:
    return Only(enum=list(words))


def choices(kind: Any) -> list[str]:
    """Return the words of a type that was declared with `one_of`, or none."""
    if isinstance(kind, Only):
        return kind.keywords.get("enum", [])
    return [word for part in get_args(kind) for word in choices(part)]


@cache
def description(section: type, name: str) -> str:
    """Return the `#:` comment that stands beside or above a field."""
    owner = next(base for base in section.__mro__ if name in inspect.get_annotations(base))
    module = inspect.getsource(sys.modules[owner.__module__])
    body = re.split(rf"class {owner.__name__}\b", module, maxsplit=1)[1]
    field = re.search(rf"((?:^ +#: .*\n)*)^ +{name}: [^#\n]*(#: .*)?", body, re.MULTILINE)
    words = " ".join(field.groups("")).replace("#:", "").split() if field else []
    if not words:
        raise ValueError(f"{section.__name__}.{name} needs a description, as a `#:` comment")
    return " ".join(words)


# A cohort may have its own values for a section with this mark.
BY_COHORT = Only(byCohort=True)

Count = Annotated[int, Only(minimum=1)]
CountFrom0 = Annotated[int, Only(minimum=0)]
CountFrom2 = Annotated[int, Only(minimum=2)]
# Counts that take memory: of shuffles and like draws, and of repeats of a whole analysis.
Draws = Annotated[Count, Only(maximum=limits._DRAWS)]
DrawsFrom0 = Annotated[Draws, Only(minimum=0)]
DrawsFrom2 = Annotated[Draws, Only(minimum=2)]
Trials = Annotated[Count, Only(maximum=limits._TRIALS)]
TrialsFrom0 = Annotated[Trials, Only(minimum=0)]
Positive = Annotated[float, Only(exclusiveMinimum=0)]
NonNegative = Annotated[float, Only(minimum=0)]
Factor = Annotated[float, Only(minimum=1)]
Share = Annotated[float, Only(exclusiveMinimum=0, maximum=1)]
ShareBelow1 = Annotated[float, Only(exclusiveMinimum=0, exclusiveMaximum=1)]

Text = Annotated[str, Only(minLength=1)]
Auto = Annotated[str, Only(pattern="^auto$")]
All = Annotated[str, Only(pattern="^all$")]
# The formats say how a text is understood: a neuron is respelt, and a path is relative to the study.
Neuron = Annotated[Text, Only(format="neuron")]
File = Annotated[str, Only(format="file")]
Folder = Annotated[Text, Only(format="folder")]
Wiring = Annotated[str, Only(format="wiring")]
NameOrFile = Annotated[str, Only(format="name-or-file")]
NOT_EMPTY = Only(minLength=1)

Some = Annotated[Sequence[T], Only(minItems=1)]
Different = Annotated[Sequence[T], Only(uniqueItems=True)]
SomeDifferent = Annotated[Sequence[T], Only(minItems=1, uniqueItems=True)]
Pair = Annotated[Sequence[T], Only(minItems=2, maxItems=2)]
# A list of mappings, each with another `name`.
Named = Annotated[Sequence[T], Only(uniqueNames=True)]
Neurons = SomeDifferent[Neuron]

Constraint = Annotated[str, one_of("balanced", "distinct", "distinct-20b", "minimal")]
