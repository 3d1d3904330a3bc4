"""What a labelled column of a recording holds."""

import re
from functools import lru_cache

from wormsym.io.containers.cells import heading
from wormsym.io.names import is_worm_neuron
from wormsym.io.options import ReadOptions

TIME = re.compile(
    r"(t|times?|timestamps?|time stamp)( (in )?(s|sec|seconds|ms|min|minutes))?|sec|seconds"
)
INDEX = re.compile(r"index|idx|unnamed 0|(frame|volume|sample)s?( (no|number|index|id))?")
STATE = re.compile(r"annot|annotations?|(motor )?states?|behaviou?r")
VELOCITY = re.compile(r"(signed |worm |forward )?velocity( \w+ s)?")
ANIMAL = re.compile(r"(animal|worm|subject|recording)( (id|no|number|name))?")
REMARKS = re.compile(r"remarks?|notes?|comments?")
BEHAVIOUR = re.compile(
    r"\b(velocity|speed|angles?|pumping|curvature|curling|bend|reversals?|turns?|omega|heading"
    r"|acceleration|stim|stimulus|odou?r|oxygen|temperature|laser|background|stage|position"
    r"|posture|eigenworm|behaviou?r|locomotion|food)\b"
)


def column_role(label: str, options: ReadOptions) -> str:
    """Say what a column holds: `neuron`, or one of the things that are kept apart from neurons."""
    return _role(label, tuple(options.ignore), options.time, options.state, options.velocity)


@lru_cache(maxsize=4096)
def _role(
    label: str, ignored: tuple[str, ...], time: str | None, state: str | None, velocity: str | None
) -> str:
    folded = label.casefold()
    words = heading(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", label))
    if folded in {name.casefold() for name in ignored}:
        return "ignored"
    for role, named, usual in (
        ("time", time, TIME),
        ("state", state, STATE),
        ("velocity", velocity, VELOCITY),
    ):
        if folded == named.casefold() if named else usual.fullmatch(words):
            return role
    for role, usual in (("index", INDEX), ("animal", ANIMAL), ("remarks", REMARKS)):
        if usual.fullmatch(words):
            return role
    return "behaviour" if BEHAVIOUR.search(words) and not is_worm_neuron(label) else "neuron"


@lru_cache(maxsize=4096)
def is_word(label: str) -> bool:
    """Tell a label that, among a worm's neurons, is plainly none: `x`, `thrust`, `tail_tip`."""
    plain = re.fullmatch(r"[xyzXYZ]|[A-Z]?[a-z]{4,}|[A-Za-z]+([ _.-]+[A-Za-z]{2,})+(\W.*)?", label)
    return bool(plain) and not any(map(is_worm_neuron, re.split(r"[\W_]", label)))
