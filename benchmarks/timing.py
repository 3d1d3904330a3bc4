"""What the benchmarks share: a timer, the result row and the bundled data."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from wormsym.core.circuit import Circuit, NeuronTable
from wormsym.core.network import Connectome
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.files import PIPELINE
from wormsym.io.networks.reading import read_connectome
from wormsym.settings._resolution import resolve

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Row:
    """One measurement. With a peer's time it is a ratio, which may have a target."""

    what: str
    ours_s: float
    peer_s: float | None = None
    target: float | None = None
    note: str = ""

    def __str__(self) -> str:
        ratio = self.peer_s / self.ours_s if self.peer_s else None
        verdict = (
            f"{self.target:,}" + " MISSED" * bool(ratio < self.target)
            if ratio and self.target
            else ""
        )
        peer, times = (
            (_duration(self.peer_s), f"{ratio:,.{0 if ratio >= 10 else 2}f}")
            if self.peer_s and ratio
            else ("", "")
        )
        return f"| {self.what} | {_duration(self.ours_s)} | {peer} | {times} | {verdict} | {self.note} |"


def _duration(seconds: float) -> str:
    scale, unit = (
        (1, "s") if seconds >= 0.9995 else (1e3, "ms") if seconds >= 9.995e-4 else (1e6, "µs")
    )
    return f"{seconds * scale:.3g} {unit}"


def timed(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """Return the fastest of some runs, which leaves out compilation, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def by_turns(
    ours: Callable[[], T], peer: Callable[[], R], repeats: int = 1, turns: int = 5
) -> tuple[float, T, float, R]:
    """Time both sides in turns, and return the turn whose ratio is the median.

    A slow spell of the machine then decides nothing. Ours is the best of `repeats` in each turn.
    """
    seconds = []
    for _ in range(turns):
        first, our_result = timed(ours, repeats)
        second, expected = timed(peer, 1)
        seconds.append((first, second))
    first, second = sorted(seconds, key=lambda turn: turn[1] / turn[0])[(turns - 1) // 2]
    return first, our_result, second, expected


def require(condition: Any, message: str) -> None:
    """A ratio counts only if both sides found the same."""
    if not condition:
        raise SystemExit(f"error: {message}")


@cache
def worm() -> tuple[Connectome, NeuronTable, Circuit]:
    connectome = read_connectome(PIPELINE / "resources/varshney.tsv")
    neurons = read_neuron_table(PIPELINE / "resources/neurons.tsv")
    circuit_config = resolve({})["circuit"]
    fixed = {group["name"]: group["neurons"] for group in circuit_config["fixed"]}
    return (
        connectome,
        neurons.of(connectome.names),
        Circuit.cut(connectome.chemical, circuit_config["neurons"], fixed),
    )


def measured_command(*arguments: str, repeats: int = 1) -> tuple[float, float, str]:
    """Run a wormsym command, and return its seconds, its peak memory in GB and its output."""
    report = (
        "import sys; from wormsym.cli import main; code = main(); "
        "print(open('/proc/self/status').read(), file=sys.stderr); sys.exit(code)"
    )
    seconds, done = timed(
        lambda: subprocess.run(
            [sys.executable, "-c", report, *arguments], capture_output=True, text=True
        ),
        repeats,
    )
    require(not done.returncode, done.stderr)
    peak_kb = int(done.stderr.rpartition("VmHWM:")[2].split()[0])
    return seconds, peak_kb / 2**20, done.stdout
