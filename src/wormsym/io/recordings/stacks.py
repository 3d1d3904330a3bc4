"""An array with an axis of animals."""

import re

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.matrices import is_pair_matrix

OF_TRACES = ("animals", "frames", "neurons")
OF_MATRICES = ("animals", "neurons", "neurons")


def _recognised(array: Array, name_count: int | None, source: str, notes: Notes) -> list[str]:
    """The names tell the neurons' axis. Of the other two, a clearly longer one is time."""
    shape = array.shape
    fitting = [axis for axis in range(3) if shape[axis] == name_count]
    for animal_axis in range(3):
        is_square = len(set(fitting) - {animal_axis}) == 2
        if is_square and all(map(is_pair_matrix, np.moveaxis(array, animal_axis, 0))):
            return ["animals" if axis == animal_axis else "neurons" for axis in range(3)]
    size = " x ".join(map(str, shape))
    if name_count and not fitting:
        raise InputError(f"{source}: {name_count} names fit no axis of an array of {size}")
    if len(fitting) == 1:
        shorter, longer = sorted(set(range(3)) - set(fitting), key=lambda axis: shape[axis])
        if shape[longer] >= 2 * shape[shorter]:
            reason = f"the {shape[longer]} are frames and the {shape[shorter]} animals"
            notes.add(source, "the axes", "assumed", f"{reason}; or set `axes`")
            roles = {fitting[0]: "neurons", shorter: "animals", longer: "frames"}
            return [roles[axis] for axis in range(3)]
    advice = "Set `axes`, such as neurons,frames,animals"
    raise InputError(f"{source}: which axis of {size} is which? {advice}")


def by_animal(
    array: Array, name_count: int | None, source: str, options: ReadOptions, notes: Notes
) -> Array:
    """Return `traces[animal, frame, neuron]`, or `matrices[animal, neuron, neuron]`."""
    if options.axes:
        axes = [f"{word.removesuffix('s')}s" for word in re.findall(r"\w+", options.axes.lower())]
    else:
        axes = _recognised(array, name_count, source, notes)
    if tuple(sorted(axes)) not in (OF_TRACES, OF_MATRICES):
        rule = "`axes` lists neurons, frames and animals in the array's order"
        raise InputError(f"{source}: {rule}, not {options.axes}")
    notes.settle(axes=",".join(axes))
    return array.transpose(np.argsort(axes, kind="stable"))
