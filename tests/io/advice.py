"""Do what a refusal advises, as a user would."""

import re

from wormsym import InputError, ReadOptions

OPTION = re.compile(r"(?:[Ss]et|under|file of) `(\w+)`")
SAVE_AGAIN = re.compile(r"save (it|the values)|wormsym reads text tables")


def following_advice(read, path, answers, save_plainly):
    """Return what `read(path, options)` gives in the end, and each advice that it took.

    `answers` has the right value of each option, and `save_plainly()` gives the data in a usual format.
    """
    told = {}
    taken = []
    while True:
        try:
            return read(path, ReadOptions(**told)), taken
        except InputError as error:
            message = str(error)
        offered = re.search(r"`split_by` to '(.*)' if it does", message)
        known = answers | ({"split_by": offered[1]} if offered else {})
        options = [name for name in OPTION.findall(message) if name in known and name not in told]
        if options:
            told[options[0]] = known[options[0]]
            taken.append(options[0])
        else:
            assert SAVE_AGAIN.search(message), f"with {told}, no advice works: {message}"
            assert "save again" not in taken, message
            path = save_plainly()
            told = {}
            taken.append("save again")
