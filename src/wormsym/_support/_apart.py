"""Places for drawing points so that none hides another."""

import numpy as np

from wormsym._support.arrays import Array

# Points within this share of each axis's span count as one place, and are set this far apart.
SAME_PLACE = 1e-4
STEP = 0.03


def side_by_side(points: Array) -> Array:
    """Spread the points that coincide, as twins of a network do, evenly to both sides of their place."""
    spans = np.ptp(points, axis=0)
    spans[spans == 0] = 1
    places = np.unique((points / spans / SAME_PLACE).round(), axis=0, return_inverse=True)[
        1
    ].ravel()
    spread = points.astype(float)
    for place in np.flatnonzero(np.bincount(places) > 1):
        members = np.flatnonzero(places == place)
        spread[members, 0] += STEP * spans[0] * (np.arange(len(members)) - (len(members) - 1) / 2)
    return spread
