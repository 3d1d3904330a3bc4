"""The parameters of every method, with their defaults. Each default stands here and nowhere else.

A class is a section of the config, and a field is a key; `config/config.yaml` says what each means.
A field marked `SHIPPED` names neurons or files, and takes its default from that file.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from wormsym._support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

SEED = 1
WIRING = "varshney"
CHECK_WIRING = "cook"
FULL_EFFORT = 1
SHIPPED = {"shipped": True}


@dataclass(frozen=True)
class Grid:
    """The numbers from `start` up to `stop`, a `step` apart."""

    start: float
    stop: float
    step: float

    def values(self) -> list[float]:
        if self.stop < self.start:
            raise InputError(f"config: a range stops at {self.stop}, before its start {self.start}")
        count = int((self.stop - self.start) / self.step + 1e-9) + 1
        return [round(self.start + k * self.step, 12) for k in range(count)]


@dataclass(frozen=True)
class Imaging:
    """`noise` is the deviation of each frame, and of each neuron's gain; `missing` is a share."""

    animals: int = 8
    frames: int = 1800
    noise: float = 0.05
    missing: float = 0.15


@dataclass(frozen=True)
class PlantedSettings:
    enabled: bool = True
    fibers: int = 5
    imaging: Imaging = Imaging()


@dataclass(frozen=True)
class Preprocessing:
    """Steps run in this order, and a missing frame stays missing.

    despike_sd: replace frames this many robust deviations from the running median by it.
    detrend: remove the straight-line slope and keep the mean, on which LoS depends.
    smooth_frames: the standard deviation of a Gaussian kernel.
    trend_frames: take out a running mean of this many frames, and keep the trace's own mean.
    derivative: replace each frame by its change from the one before.
    drop_states: frames in these states become missing.
    """

    despike_sd: float = 0
    detrend: bool = False
    smooth_frames: float = 0
    drop_states: tuple[str | int, ...] = ()
    trend_frames: int = 0
    derivative: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "drop_states", tuple(self.drop_states))


@dataclass(frozen=True)
class SynchronySettings:
    los_widths: Grid | str | None = Grid(0.01, 0.2, 0.005)
    correlations: Sequence[str] = ("pearson", "spearman", "kendall", "distance", "covariance")
    min_overlap: int = 3


@dataclass(frozen=True)
class ActivitySettings:
    reference: str | None = field(default=None, metadata=SHIPPED)
    shown_metric: str = "los:0.16"
    window_frames: int = 30


@dataclass(frozen=True)
class ClusteringSettings:
    methods: Sequence[str] = ("clique", "louvain")
    louvain_runs: int = 1000


@dataclass(frozen=True)
class ConsensusSettings:
    cluster_counts: Sequence[int] | str = tuple(range(2, 13))


@dataclass(frozen=True)
class RepairSettings:
    constraint: str = "minimal"
    measure: str = "edges"
    connectomes: Sequence[str] = ("collapsed", "uncollapsed")
    penalties: Sequence[Sequence[float]] = (
        *((1, add_cost) for add_cost in range(1, 11)),
        *((remove_cost, 1) for remove_cost in range(2, 11)),
    )
    prohibited: str | None = None
    protected: str | None = None
    mode: str = "both"
    require_input: bool = True
    solver: str = "auto"
    time_limit_s: float = 20


@dataclass(frozen=True)
class PermutationSettings:
    count: int = 1000
    constraint: str = "distinct"


@dataclass(frozen=True)
class Acceptance:
    """The paper accepts a cut with p below 0.05 and edits within the 25% by which animals differ."""

    max_p: float = 0.05
    max_edits_percent: float = 25

    def choose(self, cuts: "pd.DataFrame") -> tuple["pd.Series", "pd.Series"]:
        """Mark the rows that qualify, and the one with the lowest p among them, or else among all.

        Ties go to fewer edits, then to fewer clusters.
        """
        qualifies = (cuts.p_value < self.max_p) & (cuts.edits_percent <= self.max_edits_percent)
        ranked = cuts.assign(fails=~qualifies).dropna(subset="edits_percent")
        ranked = ranked.sort_values(["fails", "p_value", "edits_percent", "clusters"])
        return qualifies, cuts.index.to_series().isin(ranked.index[:1])


@dataclass(frozen=True)
class NearSettings:
    groups: int | str = "auto"
    by: str = "both"
    gap_junctions: bool = True
    null_networks: int = 3
    resamples: int = 10


@dataclass(frozen=True)
class SymmetrySettings:
    sources_share_fiber: bool = True
    trail_bound: int = 10_000
    near: NearSettings = NearSettings()
    described: Sequence[Mapping[str, Any]] = field(default=(), metadata=SHIPPED)


@dataclass(frozen=True)
class Parameters:
    """The constants of the neuron model."""

    leak_per_s: float = 10.0
    coupling_per_s: float = 100.0
    capacitance_pf: float = 1.0
    rest_mv: float = -35.0
    gamma_per_mv: float = 0.125
    rise_per_s: float = 1.0
    decay_per_s: float = 5.0
    excitatory_mv: float = 0.0
    inhibitory_mv: float = -45.0

    @property
    def mv_per_s_per_pa(self) -> float:
        return 1000.0 / self.capacitance_pf


@dataclass(frozen=True)
class ProtocolSettings:
    duration_s: float = 5.0
    window_s: float = 1.0
    step_s: float = 1e-4
    sigma_mv: float = 0.1
    synchronous_los: float = 0.999


@dataclass(frozen=True)
class WeakDriveSettings:
    constant_pa: float = 0.1
    amplitude_pa: float = 0.5
    walk_pa: float = 0.01


@dataclass(frozen=True)
class RestingTest:
    spreads: Grid = Grid(0, 0.1, 0.01)
    mv_per_spread: float = 100


@dataclass(frozen=True)
class DrivenTest:
    threshold_shares: Sequence[float] = (0.9,)
    amplitude_share: float = 0.05


@dataclass(frozen=True)
class NoisyTest:
    weight_sds: Grid = Grid(0, 0.1, 0.01)
    repeats: int = 10
    models: Sequence[str] = ("gap", "type-II")


@dataclass(frozen=True)
class SimulationSettings:
    max_drive_pa: float = 500
    protocol: ProtocolSettings = ProtocolSettings()
    weak_drive: WeakDriveSettings = WeakDriveSettings()
    test1: RestingTest = RestingTest()
    test2: DrivenTest = DrivenTest()
    test3: NoisyTest = NoisyTest()


@dataclass(frozen=True)
class MarkovTimes:
    start: float = 0.0625
    stop: float = 64
    per_doubling: int = 12


@dataclass(frozen=True)
class Selection:
    """A plateau keeps its number of communities, with VI(t, t') at most `max_vi` throughout.

    It is selected if it spans a factor of `min_span` in time, has 2 to `max_communities`, and its
    lowest ⟨VI(t)⟩ is at most `max_vi` too. Explicit `times` replace this choice, and each
    lasts while the optimum keeps its number of communities within `max_vi` of it. The partitions
    take `names`, then P1, P2 and so on by their place; with None for `names` they are lettered.
    """

    max_vi: float = 0.1
    min_span: float = 1.1
    max_communities: int = 10
    times: Sequence[float] = ()
    names: Sequence[str] | None = None


@dataclass(frozen=True)
class RoleSettings:
    alpha: float = 0.95
    gamma: float = 0.5
    markov_time: float = 30


@dataclass(frozen=True)
class FlowSettings:
    network: str | None = None
    tau: float = 0.85
    times: MarkovTimes = MarkovTimes()
    runs: int = 100
    selection: Selection = Selection(names=())
    roles: RoleSettings = RoleSettings()
    strong_response: float = 1.6666666667
    pagerank_test: Sequence[str] = field(default=(), metadata=SHIPPED)
    command_neurons: Sequence[str] = field(default=(), metadata=SHIPPED)
    stimuli: Sequence[Mapping[str, Any]] = field(default=(), metadata=SHIPPED)


@dataclass(frozen=True)
class SingleAblations:
    count: int | str = "all"
    cold_runs: int = 20
    epoch_steps: int = 0
    chunks: int = 4


@dataclass(frozen=True)
class DoubleAblations:
    count: int | str = 600
    cold_runs: int = 10
    chunks: int = 4


@dataclass(frozen=True)
class AblationSettings:
    per_doubling: int = 6
    margin: float = 2
    singles: SingleAblations = SingleAblations()
    pairs: DoubleAblations = DoubleAblations()
    top_share: float = 0.01
    rescan_runs: int = 30


@dataclass(frozen=True)
class TouchSettings:
    neurons: Sequence[str] = field(default=(), metadata=SHIPPED)
    drive_pa: float = 2000
    duration_s: float = 20


@dataclass(frozen=True)
class Impulse:
    """A current of norm `size_pa` for `pulse_s`, far shorter than any time constant of the model."""

    size_pa: float = 1000.0
    pulse_s: float = 1e-5
    window_s: float = 0.03
    sample_s: float = 3e-5
    energy: float = 0.99
    energy_rule: str = "sum"


@dataclass(frozen=True)
class ImpulseReadings:
    trials: int = 10
    windows_s: Sequence[float] = (0.003, 0.01, 0.03, 0.1, 0.3)
    sizes_pa: Sequence[float] = (1000, 10**10)


@dataclass(frozen=True)
class WaveSettings:
    dorsal: Sequence[str] = field(default=(), metadata=SHIPPED)
    ventral: Sequence[str] = field(default=(), metadata=SHIPPED)
    amplitude_pa: float = 3.0
    frequency_hz: float = 1.0
    wavenumber: float = 0.886


@dataclass(frozen=True)
class DynamicsSettings:
    tolerance_mv: float = 1e-4
    touch: TouchSettings = TouchSettings()
    mode_neurons: Sequence[str] = field(default=(), metadata=SHIPPED)
    positions: str | None = field(default=None, metadata=SHIPPED)
    impulse: Impulse = Impulse()
    trials: int = 100
    random_modes: int = 1000
    null_networks: int = 5
    null_trials: int = 10
    readings: ImpulseReadings = ImpulseReadings()
    wave: WaveSettings = WaveSettings()
    wavenumbers: Grid = Grid(0, 2, 0.05)
    frequencies_hz: Sequence[float] = (0.25, 0.5, 1, 2, 4)
    circuit: Mapping[str, Sequence[str]] = field(default_factory=dict, metadata=SHIPPED)
    ablate_every_class: bool = False


@dataclass(frozen=True)
class Resampling:
    bootstraps: int = 100
    louvain_runs: int = 100
    permutations: int = 199
    min_animals: int = 3
    neurons: int = 30


@dataclass(frozen=True)
class PairwiseSettings:
    metrics: Sequence[str] = ("pearson", "los:0.16")
    permutations: int = 999
    distance_pieces: int = 20
    state_names: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class CalibrationSettings:
    imaging: Imaging = Imaging(animals=7, frames=600, noise=0.1)
    null_trials: int = 10
    permutations: int = 99
    fiber_size: int = 4
    noise: Sequence[float] = (0.05, 0.2, 0.8)
    animals: Sequence[int] = (2, 4, 8)
    repeats: int = 2


@dataclass(frozen=True)
class ControlSettings:
    noise: Sequence[float] = (0.02, 0.05, 0.1, 0.2, 0.4)
    animals: Sequence[int] = (1, 2, 4, 8)
    repeats: int = 3
    frames: int = 600
    null_trials: int = 100
    permutations: int = 199


@dataclass(frozen=True)
class RobustnessSettings:
    regions: int = 2
    resampling: Resampling = Resampling()
    variants: Sequence[Mapping[str, Any]] = (
        {"name": "detrended", "preprocessing": {"detrend": True}},
        {"name": "despiked", "preprocessing": {"despike_sd": 5}},
        {"name": "smoothed", "preprocessing": {"smooth_frames": 3}},
    )
    edit_constraint: str = "distinct"
    check_connectome: str = ""  # `CHECK_WIRING`, or `WIRING` if the study has that
    pairwise: PairwiseSettings = PairwiseSettings()
    calibration: CalibrationSettings = CalibrationSettings()
    controls: ControlSettings = ControlSettings()


@dataclass(frozen=True)
class SearchSettings:
    colors: Sequence[int] = (2, 4, 7, 10)
    null_networks: int = 19
    effort: float = 0.015
    slack: float = 1
    folds: int = 3


SLOW_TREND_FRAMES = 200


@dataclass(frozen=True)
class FurtherModels:
    models: Sequence[str] = (
        "fibers",
        "near-fibers",
        "flow-communities",
        "flow-roles",
        "kunert",
        "linear-network",
    )
    markov_time: float = 3
    network_shuffles: int = 19
    relations: Sequence[str] = ("contact", "neuropeptides", "monoamines")
    wirings: Sequence[str] = ("cook", "pooled")
    rivals: Sequence[str] = ("contact",)
    definitions: Sequence[Mapping[str, Any]] = (
        {"name": "derivatives", "preprocessing": {"derivative": True}},
        {"name": "absolute values", "absolute": True},
        {
            "name": "absolute, of derivatives",
            "preprocessing": {"derivative": True},
            "absolute": True,
        },
        {"name": "without slow trend", "preprocessing": {"trend_frames": SLOW_TREND_FRAMES}},
    )


@dataclass(frozen=True)
class PredictionTrials:
    cohorts: Sequence[str] = ("planted",)
    imaging: Imaging = Imaging(animals=5, frames=200, noise=0.5)
    null_trials: int = 20
    shuffles: int = 99
    noise: Sequence[float] = (0.5, 2, 4)
    animals: Sequence[int] = (2, 8)
    repeats: int = 2


@dataclass(frozen=True)
class PredictionSettings:
    verdict: str = "prediction"
    shuffles: int = 1999
    worthwhile_gain: float = 0.01
    absolute: bool = False
    relations: Sequence[str] = ()
    features: Sequence[str] = ()
    rival: Sequence[str] = ()
    further: FurtherModels = FurtherModels()
    published: Sequence[str] = field(default=(), metadata=SHIPPED)
    compare: Sequence[Sequence[str]] = field(default=(), metadata=SHIPPED)
    calibration: PredictionTrials = PredictionTrials()


# These replace the defaults above for a cohort whose circuit is all its recorded neurons.
WHOLE_BRAIN = {
    "circuit": {"fixed": []},
    "synchrony": {"los_widths": "auto"},
    "activity": {"shown_metric": "pearson"},
    "consensus": {"cluster_counts": "auto"},
    "repair": {
        "constraint": "balanced",
        "require_input": False,
        "connectomes": ["uncollapsed", "with-sources"],
        "penalties": [[1, 1]],
    },
    "permutation": {"constraint": "balanced"},
    "search": {"effort": 0.004},
    "robustness": {
        "edit_constraint": "balanced",
        "resampling": {"bootstraps": 20, "louvain_runs": 20, "neurons": 5},
    },
}
