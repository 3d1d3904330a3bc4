"""Near fibers, and the checks that tell how far to trust them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from wormsym._support.errors import InputError
from wormsym.core._same_map import is_second_opinion
from wormsym.core.network import Network
from wormsym.core.parameters import NearSettings
from wormsym.symmetry.near.fibers import NearFibers, _exact_count, near_fibers

if TYPE_CHECKING:
    from pandas import DataFrame

    from wormsym.robustness.near_fibers import FiberChecks

AUTO = "auto"


def _grouping(near: NearSettings, seed: int) -> Callable[[Network, int], NearFibers]:
    return partial(near_fibers, by=near.by, gap_junctions=near.gap_junctions, seed=seed)


def _curve(network: Network, near: NearSettings, seed: int) -> "DataFrame":
    from wormsym.robustness.near_fibers import imbalance_curve

    exact_count = _exact_count(network, near.by, near.gap_junctions)
    return imbalance_curve(network, _grouping(near, seed), near.null_networks, seed, exact_count)


def find(
    network: Network,
    near: NearSettings,
    seed: int,
    known: Mapping[str, str] | None = None,
    curve: "DataFrame | None" = None,
) -> NearFibers:
    """With `auto` groups, there are as many as the known labels, or else as the curve suggests."""
    count = None if near.groups == AUTO else near.groups
    if isinstance(count, str | float | bool):
        raise InputError(f"the number of near fibers must be a whole number or auto, not {count!r}")
    if count is None and known is None:
        from wormsym.robustness.near_fibers import suggested_count

        count = suggested_count(_curve(network, near, seed) if curve is None else curve)
    return near_fibers(network, count, near.by, near.gap_junctions, seed, known)


def checked(
    network: Network, second: Network | None, near: NearSettings, seed: int
) -> "FiberChecks":
    from wormsym.robustness.near_fibers import FiberChecks, group_table

    if second and not is_second_opinion(network, second):
        second = None
    if near.groups == AUTO:
        curve = _curve(network, near, seed)
        fibers = find(network, near, seed, curve=curve)
    else:
        # A number that cannot be had stops the work before the slow curve.
        fibers = find(network, near, seed)
        curve = _curve(network, near, seed)
    groups = group_table(fibers, _grouping(near, seed), second, near.resamples, seed)
    return FiberChecks(fibers, curve, groups)
