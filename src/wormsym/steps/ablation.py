"""The scans of single and double ablations, a chunk at a time, and what they add up to."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from wormsym.core.network import Network
from wormsym.flow.ablation import Ablations, Scanner, choose_pairs, choose_singles
from wormsym.flow.outliers import Singles
from wormsym.flow.stability import Communities
from wormsym.flow.synergy import Pairs, confirmed_pairs
from wormsym.settings import Settings


def _scanner(network: Network, intact: Communities, settings: Settings) -> Scanner:
    grid = settings.ablation
    return Scanner(
        network, intact, settings.flow.tau, grid.per_doubling, grid.margin, settings.seed
    )


def scan_singles(
    network: Network, intact: Communities, chunk: slice, settings: Settings
) -> Ablations:
    singles = settings.ablation.singles
    scanner = replace(_scanner(network, intact, settings), epoch_steps=singles.epoch_steps)
    removed = choose_singles(len(network), singles.count, settings.seed)
    return scanner.scan_all(removed[chunk], singles.cold_runs)


def scan_pairs(
    network: Network, intact: Communities, chunk: slice, settings: Settings
) -> Ablations:
    """Pairs are many, and get half as many Markov times as singles."""
    ablation = settings.ablation
    per_doubling = math.ceil(ablation.per_doubling / 2)
    scanner = replace(_scanner(network, intact, settings), per_doubling=per_doubling)
    singles = choose_singles(len(network), ablation.singles.count, settings.seed)
    removed = choose_pairs(singles, ablation.pairs.count, settings.seed)
    return scanner.scan_all(removed[chunk], ablation.pairs.cold_runs)


def pair_synergy(
    network: Network,
    intact: Communities,
    singles: Singles,
    chunks: Sequence[Ablations],
    settings: Settings,
) -> Pairs:
    """Find the pairs that disrupt more than their singles do, and scan the top ones again."""
    runs = settings.ablation.rescan_runs
    rescan = partial(_scanner(network, intact, settings).rescan, cold_runs=runs) if runs else None
    top_share = settings.ablation.top_share
    return confirmed_pairs(Ablations.join(chunks), singles.ablations, top_share, rescan)
