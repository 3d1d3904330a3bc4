"""What a caption adds for some data only."""

from collections.abc import Mapping

from wormsym.io.names import BUNDLED_CONNECTOMES

SHARED_MICROGRAPHS = (
    "Cook's wiring rests partly on the same micrographs as Varshney's and fills gaps by extrapolation, "
    "so it is not fully independent."
)


def caveats(second_wirings: Mapping[str, str]) -> dict[str, str]:
    """Return a sentence for each figure that needs one, given each cohort's second wiring."""
    return {
        f"robustness/{cohort}/figures/wiring-check.png": SHARED_MICROGRAPHS
        for cohort, name in second_wirings.items()
        if name in BUNDLED_CONNECTOMES
    }
