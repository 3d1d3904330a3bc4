"""Whether a second wiring is another map, or the first one again."""

import logging

from wormsym.core.network import Network

# White's wiring is Varshney's with the pharynx: on Varshney's neurons, one edge in 800 differs.
MOST_DIFFERENT_SHARE = 0.01
NO_SECOND_OPINION = (
    "on the neurons of both it is the same map as the first, so it is no second opinion"
)


def is_same_map(first: Network, second: Network) -> bool:
    shared = sorted(set(first.names) & set(second.names))
    if not shared:
        return False
    ours = first.subnetwork(shared).adjacency
    theirs = second.subnetwork(shared).adjacency
    return bool((ours != theirs).nnz < MOST_DIFFERENT_SHARE * ours.nnz)


def is_second_opinion(first: Network, second: Network) -> bool:
    """Warn if it is not."""
    if not is_same_map(first, second):
        return True
    logging.getLogger("wormsym").warning("The second wiring is left out: %s.", NO_SECOND_OPINION)
    return False
