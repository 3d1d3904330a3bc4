"""Whether the worm's bundled wirings, tables and scores say anything about a network."""

from collections.abc import Collection

from wormsym.io.names import are_worm_names, is_worm_neuron

# Whole-brain data has too few pairs of a smaller part of the worm.
FEWEST_WORM_NEURONS = 150


def has_much_of_worm(names: Collection[str]) -> bool:
    return sum(map(is_worm_neuron, names)) >= FEWEST_WORM_NEURONS


def is_worm_wiring(names: Collection[str]) -> bool:
    """A worm's wiring may have more muscles and other cells than neurons."""
    return are_worm_names(names) or has_much_of_worm(names)
