"""Simulated cohorts of 22 classes of the head."""

import numpy as np
import pandas as pd

CLASSES = "AIB AIY AIZ ASE ASH ASK AVA AVB AVD AVE AWB AWC BAG OLL RIA RIB RIC RIG RIM RIV URB URX"
NAMES = [name + side for name in CLASSES.split() for side in "LR"]
QUICK = {"prediction": {"shuffles": 99}}
UNCHECKED = {"prediction": {"shuffles": 39, "further": {"definitions": [], "rivals": []}}}


def recordings(shares, seed=1, animals=3, noise=0.3, names=NAMES):
    rng = np.random.default_rng(seed)
    shares = shares / np.linalg.norm(shares, axis=1, keepdims=True)
    return [
        pd.DataFrame(
            rng.normal(size=(300, shares.shape[1])) @ shares.T
            + noise * rng.normal(size=(300, len(names))),
            columns=names,
        )
        for _ in range(animals)
    ]
