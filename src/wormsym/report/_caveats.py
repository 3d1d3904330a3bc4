"""What a caption adds for some data only."""

from collections.abc import Mapping

SHARED_MICROGRAPHS = (
    "Cook's wiring rests partly on the same micrographs as Varshney's and fills gaps by extrapolation, "
    "so it is not fully independent."
)
POOLED = "The pooled wiring is a mean that includes the other, so the two are not independent."
_OF_WHITES_MICROGRAPHS = {"varshney", "white"}
_BUNDLED_MAPS = {*_OF_WHITES_MICROGRAPHS, "cook", "witvliet-7", "witvliet-8"}


def _dependence(wirings: set[str]) -> str:
    if "pooled" in wirings and wirings & _BUNDLED_MAPS:
        return POOLED
    return SHARED_MICROGRAPHS if "cook" in wirings and wirings & _OF_WHITES_MICROGRAPHS else ""


def caveats(first: str, second_wirings: Mapping[str, str]) -> dict[str, str]:
    """Return a sentence for each figure that needs one, given the study's wiring and each cohort's second."""
    return {
        f"robustness/{cohort}/figures/wiring-check.png": _dependence({first, second})
        for cohort, second in second_wirings.items()
    }
