"""The parameters of every method. Each is declared here and nowhere else.

A class is a section of the config, and a field is a key. Its type has its bounds, and the `#:` comment
beside or above it is its description in the schema, `config/config.yaml` and the manual.
A `_shipped` field names neurons or files, and takes its default from `resources/defaults.yaml`.
A section that stays a mapping is annotated with the class that lists its keys.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Annotated, Any, NotRequired, TypedDict

from wormsym._support import limits
from wormsym._support.errors import InputError
from wormsym.core._allowed import (
    BY_COHORT,
    NOT_EMPTY,
    All,
    Auto,
    Constraint,
    Count,
    CountFrom0,
    CountFrom2,
    Different,
    Draws,
    DrawsFrom0,
    DrawsFrom2,
    Factor,
    File,
    Named,
    NameOrFile,
    Neuron,
    Neurons,
    NonNegative,
    Only,
    Pair,
    Positive,
    Share,
    ShareBelow1,
    Some,
    SomeDifferent,
    Text,
    Trials,
    TrialsFrom0,
    Wiring,
    one_of,
)

if TYPE_CHECKING:
    import pandas as pd

SEED = 1
WIRING = "varshney"
CHECK_WIRING = "cook"
FULL_EFFORT = 1
SHIPPED = {"shipped": True}

_CORRELATIONS = ("pearson", "spearman", "kendall", "distance", "covariance")
_CLUSTER_METHODS = ("clique", "louvain")
_RELATIONS = ("contact", "neuropeptides", "monoamines")
_FURTHER_MODELS = (
    "fibers",
    "near-fibers",
    "flow-communities",
    "flow-roles",
    "kunert",
    "linear-network",
)
_WITHIN_A_RECORDING = Only(maximum=limits.FRAMES)
_Frames = Annotated[int, Only(minimum=10), _WITHIN_A_RECORDING]


def _shipped(empty: Any) -> Any:
    """Declare a field that is `empty` until `resources/defaults.yaml` gives it its default."""
    if empty == {}:
        return field(default_factory=dict, metadata=SHIPPED)
    return field(default=empty, metadata=SHIPPED)


@dataclass(frozen=True)
class Grid:
    """The numbers from `start` up to `stop`, a `step` apart."""

    start: float  #: The first value.
    stop: float  #: The values go up to this.
    step: Positive  #: The distance between two values.

    def values(self) -> list[float]:
        if self.stop < self.start:
            raise InputError(f"config: a range stops at {self.stop}, before its start {self.start}")
        count = int((self.stop - self.start) / self.step + 1e-9) + 1
        limits.check(count, limits._TRIALS, f"config: values from {self.start} to {self.stop}")
        return [round(self.start + k * self.step, 12) for k in range(count)]


def _ends(**bound: float) -> Only:
    return Only(properties={"start": bound, "stop": bound})


class _Group(TypedDict):
    name: Text  #: The group's name in the results.
    neurons: Neurons  #: Its members.


@dataclass(frozen=True)
class Imaging:
    animals: Trials = 8  #: How many animals are simulated.
    frames: _Frames = 1800  #: The frames of each.
    noise: NonNegative = 0.05  #: The deviation of the noise.
    #: The share of neurons that an animal lacks.
    missing: Annotated[float, Only(minimum=0, maximum=0.5)] = 0.15


@dataclass(frozen=True)
class PlantedSettings:
    enabled: bool = True  #: `false` leaves the cohort out.
    fibers: CountFrom2 = 5  #: How many fibers its activity follows.
    #: It has 3 frames a second. The noise is that of each frame, and of each neuron's gain.
    imaging: Imaging = Imaging()


@dataclass(frozen=True)
class Preprocessing:
    """Steps run in this order, except that states are dropped last. A missing frame stays missing."""

    #: Replace frames this many robust deviations from the running median by it; 0 is off.
    despike_sd: NonNegative = 0
    #: Take out each trace's straight-line slope and keep its mean, on which LoS depends.
    detrend: bool = False
    #: The deviation of a Gaussian kernel; 0 is off.
    smooth_frames: Annotated[NonNegative, _WITHIN_A_RECORDING] = 0
    drop_states: tuple[str | int, ...] = ()  #: Frames in these states count as missing.
    #: Take out a running mean of this many frames, if any, and keep the trace's own mean.
    trend_frames: Annotated[CountFrom0, Only(**{"not": {"const": 1}})] = 0
    derivative: bool = False  #: Use the changes from frame to frame.

    def __post_init__(self) -> None:
        object.__setattr__(self, "drop_states", tuple(self.drop_states))


@dataclass(frozen=True)
class SynchronySettings:
    #: The widths of LoS, in the traces' unit. `auto` scales these to the traces, and null leaves LoS out.
    los_widths: Annotated[Grid, _ends(exclusiveMinimum=0)] | Auto | None = Grid(0.01, 0.2, 0.005)
    #: The metrics beside LoS.
    correlations: Different[Annotated[str, one_of(*_CORRELATIONS)]] = _CORRELATIONS
    min_overlap: CountFrom2 = 3  #: The frames that a pair must share in an animal.


@dataclass(frozen=True)
class ActivitySettings:
    #: Triggered averages appear for cohorts that have this neuron.
    #: Of a worm's class, the first that was recorded is taken.
    reference: str | None = _shipped(None)
    #: The metric in the figures and in the search; the first is taken if this one is not computed.
    shown_metric: Text = "los:0.16"
    #: The frames of the triggered averages on either side of an onset.
    window_frames: Annotated[Count, _WITHIN_A_RECORDING] = 30


class _States(TypedDict, total=False):
    cohort: str | None  #: The figure is drawn if the study has this cohort; null for never.
    files: SomeDifferent[Annotated[File, NOT_EMPTY]]  #: The recordings with states.
    neurons: Neurons  #: The neurons or classes to draw.
    #: The states that make up a reversal; in the published files, "rise" and "high".
    reversal: Sequence[str | int]


@dataclass(frozen=True)
class ClusteringSettings:
    #: The ways to cluster each metric's matrix.
    methods: SomeDifferent[Annotated[str, one_of(*_CLUSTER_METHODS)]] = _CLUSTER_METHODS
    louvain_runs: Draws = 1000  #: The best of this many runs is kept.


@dataclass(frozen=True)
class ConsensusSettings:
    #: The numbers of clusters to cut into; `auto` follows the circuit's size.
    cluster_counts: SomeDifferent[Count] | Auto = tuple(range(2, 13))


_Connectome = Annotated[str, one_of("collapsed", "uncollapsed", "with-sources")]


@dataclass(frozen=True)
class RepairSettings:
    constraint: Constraint = "minimal"  #: How far the groups must be fibers.
    #: With `merged`, removing a collapsed edge costs as much as the edges merged into it.
    measure: Annotated[str, one_of("edges", "merged")] = "edges"
    #: The forms of the circuit. `with-sources` keeps the neurons outside it as inputs, colored by class.
    connectomes: SomeDifferent[_Connectome] = ("collapsed", "uncollapsed")
    #: Pairs of costs: to remove an edge, and to add one.
    penalties: SomeDifferent[Pair[Positive]] = (
        *((1, add_cost) for add_cost in range(1, 11)),
        *((remove_cost, 1) for remove_cost in range(2, 11)),
    )
    prohibited: File | None = None  #: A file of edges that must not be added.
    protected: File | None = None  #: A file of edges that must not be removed.
    #: The edits that are allowed.
    mode: Annotated[str, one_of("both", "add-only", "remove-only")] = "both"
    require_input: bool = True  #: Every neuron keeps at least one input.
    #: `auto` tries a quick exact method first; `cp-sat` always uses the general solver.
    solver: Annotated[str, one_of("auto", "cp-sat")] = "auto"
    time_limit_s: Positive = 20  #: The solver's limit for a repair, in work and not by the clock.


@dataclass(frozen=True)
class PermutationSettings:
    count: Draws = 1000  #: The shuffles of the clusters, for each repair's p.
    constraint: Constraint = "distinct"  #: The level of the observed and the shuffled costs alike.


@dataclass(frozen=True)
class Acceptance:
    """The paper accepts a cut with p below 0.05 and edits within the 25% by which animals differ."""

    max_p: Share = 0.05  #: A cut qualifies only if its p is below this.
    #: Its edits must also be within this share of the uncollapsed circuit's edges.
    max_edits_percent: NonNegative = 25

    def choose(self, cuts: "pd.DataFrame") -> tuple["pd.Series", "pd.Series"]:
        """Mark the rows that qualify, and the one with the lowest p among them, or else among all.

        Ties go to fewer edits, then to fewer clusters.
        """
        qualifies = (cuts.p_value < self.max_p) & (cuts.edits_percent <= self.max_edits_percent)
        ranked = cuts.assign(fails=~qualifies).dropna(subset="edits_percent")
        ranked = ranked.sort_values(["fails", "p_value", "edits_percent", "clusters"])
        return qualifies, cuts.index.to_series().isin(ranked.index[:1])


class _Stimulus(TypedDict):
    neurons: Neurons  #: The neurons or classes that get a sine wave.
    frequency_hz: Positive  #: Its frequency.


class _LocomotionCircuit(TypedDict):
    name: Text  #: The circuit's name in the results.
    kind: Annotated[str, one_of("chemical", "gap")]  #: The connections that it is made of.
    published: NotRequired[File | None]  #: A file with the authors' own repair.
    require_input: NotRequired[bool]  #: `false` lets a neuron end without inputs.
    fibers: Some[Neurons]  #: The circuit's neurons, in the fibers that it is repaired to.
    #: The groups of neurons or classes that the stability analysis drives.
    driven: NotRequired[Sequence[Neurons]]
    stimuli: Some[_Stimulus]  #: The inputs of tests 2 and 3.


@dataclass(frozen=True)
class NearSettings:
    #: Their number; `auto` takes the one that stands out most from random networks.
    groups: Count | Auto = "auto"
    by: Annotated[str, one_of("inputs", "outputs", "both")] = "both"  #: The ties that group them.
    gap_junctions: bool = True  #: Whether gap junctions count.
    null_networks: Trials = 3  #: Random networks with the same degrees.
    resamples: Trials = 10  #: Resamples of the synapses, for each group's support.


class _Described(TypedDict):
    name: Text  #: A circuit under `locomotion`.
    file: Annotated[File, NOT_EMPTY]  #: The network that the text describes.
    add: NotRequired[Sequence[Pair[Neuron]]]  #: Edges that the file lacks.


@dataclass(frozen=True)
class SymmetrySettings:
    sources_share_fiber: bool = True  #: Whether neurons without inputs are one fiber.
    trail_bound: Count = 10_000  #: Counting a block's trails stops here.
    near: NearSettings = NearSettings()  #: Near fibers of the whole wiring.
    #: Where the text of the paper describes another chemical network than the `published` one.
    described: Sequence[_Described] = _shipped(())


@dataclass(frozen=True)
class Parameters:
    """The constants of the neuron model."""

    leak_per_s: Positive = 10.0  #: How fast a voltage returns to rest.
    coupling_per_s: Positive = 100.0  #: The strength of each synapse and gap junction.
    capacitance_pf: Positive = 1.0  #: The membrane's capacitance.
    rest_mv: float = -35.0  #: The resting potential.
    gamma_per_mv: Positive = 0.125  #: The steepness of the release's sigmoid.
    rise_per_s: Positive = 1.0  #: How fast a type II synapse opens.
    decay_per_s: Positive = 5.0  #: How fast it closes.
    excitatory_mv: float = 0.0  #: The reversal potential of an excitatory synapse.
    inhibitory_mv: float = -45.0  #: The reversal potential of an inhibitory synapse.

    @property
    def mv_per_s_per_pa(self) -> float:
        return 1000.0 / self.capacitance_pf


@dataclass(frozen=True)
class ProtocolSettings:
    duration_s: Annotated[float, Only(minimum=0.01)] = 5.0  #: The length of each run.
    #: Synchrony is measured over this much of the end of a run.
    window_s: Annotated[float, Only(minimum=0.01)] = 1.0
    step_s: Positive = 1e-4  #: The integrator's step.
    sigma_mv: Positive = 0.1  #: The width of LoS.
    synchronous_los: Share = 0.999  #: An LoS from here on counts as 1.


@dataclass(frozen=True)
class WeakDriveSettings:
    constant_pa: float = 0.1  #: Its steady part.
    amplitude_pa: NonNegative = 0.5  #: The size of its sine wave.
    walk_pa: NonNegative = 0.01  #: The size of its random walk.


@dataclass(frozen=True)
class RestingTest:
    #: The deviations of the synapses' initial state.
    spreads: Annotated[Grid, _ends(minimum=0)] = Grid(0, 0.1, 0.01)
    #: The initial voltages' deviation per unit of spread; the paper's Fig. 13 has 10 mV at 0.1.
    mv_per_spread: NonNegative = 100


@dataclass(frozen=True)
class DrivenTest:
    #: The steady drive, as shares of the drive that makes rest unstable.
    threshold_shares: SomeDifferent[NonNegative] = (0.9,)
    amplitude_share: NonNegative = 0.05  #: The sine wave's size, as a share of that threshold.


@dataclass(frozen=True)
class NoisyTest:
    #: The deviations of the noise on the weights.
    weight_sds: Annotated[Grid, _ends(minimum=0)] = Grid(0, 0.1, 0.01)
    repeats: Trials = 10  #: The runs at each deviation.
    #: The kinds of connection that are tested.
    models: SomeDifferent[Annotated[str, one_of("gap", "type-I", "type-II")]] = ("gap", "type-II")


# A sweep's time rises steeply with the size, so a larger wiring gets one only on request.
_DEFAULT_SWEEP_NEURONS = 500
_FolderName = Annotated[str, Only(pattern=r"^\w[\w-]*$"), Only(**{"not": {"const": "figures"}})]
_Duration = Annotated[float, Only(exclusiveMinimum=0, maximum=10_000)]
_Triple = Annotated[Sequence[float], Only(minItems=3, maxItems=3)]
_SWEPT = ("drive", "weight_noise", *(constant.name for constant in fields(Parameters)))


@dataclass(frozen=True)
class _ModelRun:
    name: _FolderName  #: The name of its folder: letters, digits, `-` and `_`.
    #: A type I synapse follows its sender's voltage at once, and a type II opens and closes slowly.
    synapse: Annotated[str, one_of("type-I", "type-II")] = "type-II"
    remove: Sequence[Neuron] = ()  #: The neurons or classes to remove.
    #: The neurons or classes that inhibit, beside those that the table of neurons marks.
    inhibitory: Sequence[Neuron] = ()


@dataclass(frozen=True)
class _SimulatedRun(_ModelRun):
    #: For a neuron or class, a constant current in pA.
    drive: Mapping[str, float] = field(default_factory=dict)
    #: For a neuron or class, a pulse: its size in pA, and its start and its length in s.
    pulse: Mapping[str, _Triple] = field(default_factory=dict)
    #: For a neuron or class, a sine: its amplitude in pA and its frequency in Hz.
    sine: Mapping[str, Pair[float]] = field(default_factory=dict)
    duration_s: _Duration = 10  #: The length of the run.
    sample_s: Annotated[float, Only(minimum=1e-6)] = 0.01  #: The time between two samples.
    #: The deviation of a current that each neuron gets anew every millisecond.
    noise_pa: NonNegative = 0
    weight_noise: NonNegative = 0  #: The deviation of the noise that is added to each weight.
    perturb_mv: NonNegative = 0  #: The deviation by which the voltages start off the equilibrium.
    #: The equilibrium to start at: the one without any drive, or the one under the constant drive.
    start: Annotated[str, one_of("rest", "driven")] = "rest"


@dataclass(frozen=True)
class _SweepSettings(_ModelRun):
    drive: Sequence[Neuron] = ()  #: The neurons or classes that are driven; if none is named, all.
    #: What is swept: the drive in pA, the deviation of noise on the weights, or a constant of the model.
    over: Annotated[str, one_of(*_SWEPT)] = "drive"
    start: float | None = None  #: The first value; by default 0, or the constant's own value.
    #: The last value; for the drive by default about twice the threshold.
    up_to: float | None = None
    steps: Annotated[CountFrom2, Only(maximum=1000)] = 21  #: The number of values.
    drive_pa: float | None = None  #: The size of the drive, while something else is swept.
    coloring: File | None = None  #: A coloring to use in place of the fibers.
    near: Count | None = None  #: A number of near fibers to use in place of the fibers.
    duration_s: _Duration = 20  #: The length of each run.
    perturb_mv: Positive = 0.01  #: The deviation by which the voltages start off the equilibrium.
    repeats: Annotated[Count, Only(maximum=100)] = 3  #: The draws of the noise on the weights.


@dataclass(frozen=True)
class SimulationSettings:
    #: The circuits' search for an instability ends here, and so does a sweep that finds no threshold.
    max_drive_pa: Positive = 500
    protocol: ProtocolSettings = ProtocolSettings()  #: How a run is made and measured.
    #: The drive of test 3, of test 2 where there is no threshold, and of the closed loop.
    weak_drive: WeakDriveSettings = WeakDriveSettings()
    test1: RestingTest = RestingTest()  #: No stimulus, from a perturbed start.
    test2: DrivenTest = DrivenTest()  #: A drive near the threshold.
    test3: NoisyTest = NoisyTest()  #: Noise on the weights.
    #: Simulations of `connectome`.
    runs: Named[Annotated[Mapping[str, Any], _SimulatedRun]] = field(default=(), kw_only=True)
    #: Sweeps of `connectome`. A study with no run, sweep or circuit gets one of the drive into all neurons.
    sweeps: Named[Annotated[Mapping[str, Any], _SweepSettings]] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class MarkovTimes:
    start: Positive = 0.0625  #: The shortest time.
    stop: Positive = 64  #: The longest time.
    per_doubling: Count = 12  #: The times in each doubling.


_RESERVED_COLUMNS = Only(**{"not": {"enum": ["roles", "neuron"]}})
_PartitionName = Annotated[str, Only(pattern="^[A-Za-z]+$"), _RESERVED_COLUMNS]


@dataclass(frozen=True)
class Selection:
    """A plateau keeps its number of communities, with VI(t, t') at most `max_vi` throughout.

    It is selected if it spans a factor of `min_span` in time, has 2 to `max_communities`, and its
    lowest ⟨VI(t)⟩ is at most `max_vi` too. Explicit `times` replace this choice, and each
    lasts while the optimum keeps its number of communities within `max_vi` of it. With None for
    `names`, which the config does not allow, the partitions are lettered.
    """

    #: The most that partitions may differ within a plateau, and between the runs at its best time.
    max_vi: Share = 0.1
    min_span: Factor = 1.1  #: The least ratio of a plateau's last time to its first.
    max_communities: CountFrom2 = 10  #: A partition with more communities is not selected.
    times: Different[Positive] = ()  #: Explicit Markov times replace the automatic choice.
    #: The partitions' names from fine to coarse; the rest are P1, P2 and so on, by their place.
    names: Annotated[Different[_PartitionName] | None, Only(type="array")] = None


@dataclass(frozen=True)
class RoleSettings:
    alpha: ShareBelow1 = 0.95  #: How much long paths count in a neuron's pattern.
    #: A larger value adds more links to the spanning tree of like neurons.
    gamma: NonNegative = 0.5
    markov_time: Positive = 30  #: The time at which that graph is cut into roles.


@dataclass(frozen=True)
class FlowSettings:
    #: The network; null takes `connectome`, with synapses and gap junctions added up.
    network: Wiring | None = None
    #: The chance that the walk follows an edge, and does not jump to a random neuron.
    tau: ShareBelow1 = 0.85
    times: MarkovTimes = MarkovTimes()  #: The Markov times that are scanned.
    runs: DrawsFrom2 = 100  #: The runs of Louvain at each time.
    selection: Selection = Selection(names=())  #: Which partitions count as robust.
    roles: RoleSettings = RoleSettings()  #: Groups of neurons with a like pattern of flow.
    #: A neuron responds strongly if its flow passes this multiple of its usual flow.
    strong_response: Factor = 1.6666666667
    #: The classes whose PageRank is tested for being higher than the other neurons'.
    pagerank_test: Neurons = _shipped(())
    command_neurons: Neurons = _shipped(())  #: Each role's links to these are counted.
    #: A stimulus with none of its neurons in the network is left out.
    stimuli: Named[_Group] = _shipped(())


@dataclass(frozen=True)
class SingleAblations:
    #: The neurons to remove: `all`, or the size of a seeded sample.
    count: Annotated[int, Only(minimum=3)] | All = "all"
    cold_runs: DrawsFrom2 = 20  #: Louvain runs from scratch at each time.
    epoch_steps: TrialsFrom0 = 0  #: Refine the times until each partition lasts this many steps.
    chunks: Trials = 4  #: The number of jobs.


@dataclass(frozen=True)
class DoubleAblations:
    #: The pairs to remove: `all`, or the size of a seeded sample.
    count: Annotated[int, Only(minimum=3)] | All = 600
    cold_runs: Draws = 10  #: Louvain runs from scratch, where the intact network's runs disagree.
    chunks: Trials = 4  #: The number of jobs.


@dataclass(frozen=True)
class AblationSettings:
    per_doubling: Count = 6  #: The Markov times in each doubling; half as many for pairs.
    margin: Factor = 2  #: The times reach this factor beyond the selected partitions.
    singles: SingleAblations = SingleAblations()  #: The scan that removes one neuron at a time.
    pairs: DoubleAblations = DoubleAblations()  #: The scan that removes two.
    top_share: Share = 0.01  #: The share of the pairs that count as the top ones.
    #: The cold runs with which the top pairs are scanned again, as singles are; 0 skips it.
    rescan_runs: DrawsFrom0 = 30


@dataclass(frozen=True)
class TouchSettings:
    neurons: Neurons = _shipped(())  #: The neurons or classes that get it.
    drive_pa: Positive = 2000  #: Its size.
    duration_s: Annotated[float, Only(minimum=0.1)] = 20  #: The length of the run.


@dataclass(frozen=True)
class Impulse:
    """A current of norm `size_pa` for `pulse_s`, far shorter than any time constant of the model."""

    size_pa: Positive = 1000.0  #: Its norm.
    pulse_s: Positive = 1e-5  #: How long it lasts.
    window_s: Positive = 0.03  #: How much of the response is split into modes.
    sample_s: Positive = 3e-5  #: The time between the response's samples.
    energy: ShareBelow1 = 0.99  #: Modes are kept until they hold this share.
    #: Whether that is a share of the singular values' sum, or of their squares.
    energy_rule: Annotated[str, one_of("sum", "squares")] = "sum"


@dataclass(frozen=True)
class ImpulseReadings:
    trials: Trials = 10  #: The impulses for each reading.
    windows_s: Some[Positive] = (0.003, 0.01, 0.03, 0.1, 0.3)  #: The windows that are tried.
    #: The sizes that are tried; the paper's text has 10 mA.
    sizes_pa: Some[Positive] = (1000, 10**10)


@dataclass(frozen=True)
class WaveSettings:
    dorsal: Neurons = _shipped(())  #: The neurons that get the body's bend as input.
    ventral: Neurons = _shipped(())  #: Those that get it with the other sign.
    amplitude_pa: Positive = 3.0  #: The size of that input.
    frequency_hz: Positive = 1.0  #: The wave's frequency.
    wavenumber: float = 0.886  #: The waves along the body's length.


class _MotorCircuit(TypedDict, total=False):
    sensory: Neurons  #: The touch receptors.
    inter: Neurons  #: The neurons in between.
    motor: Neurons  #: The motor neurons.


@dataclass(frozen=True)
class DynamicsSettings:
    tolerance_mv: Positive = 1e-4  #: The local error of the stiff solver, also in runs and sweeps.
    touch: TouchSettings = TouchSettings()  #: A constant input.
    #: The touch modes are theirs; a second reading takes all neurons.
    mode_neurons: Neurons = _shipped(())
    #: WormAtlas's soma positions. Offline, with null, or with your own `neurons`, the table's are used.
    positions: File | None = _shipped(None)
    impulse: Impulse = Impulse()  #: A brief, random current into all neurons.
    trials: Trials = 100  #: The impulses given to the real wiring.
    random_modes: Draws = 1000  #: The random patterns that the modes are compared with.
    null_networks: TrialsFrom0 = 5  #: The random networks of each kind.
    null_trials: Trials = 10  #: The impulses given to each of them.
    readings: ImpulseReadings = ImpulseReadings()  #: Other readings of the paper's method.
    wave: WaveSettings = WaveSettings()  #: A wave that travels along the body.
    wavenumbers: Grid = Grid(0, 2, 0.05)  #: Other wavenumbers to try.
    frequencies_hz: Some[Positive] = (0.25, 0.5, 1, 2, 4)  #: Other frequencies to try.
    #: The classes of the motor circuit, whose parts are simulated alone.
    circuit: Annotated[Mapping[str, Any], _MotorCircuit] = _shipped({})
    ablate_every_class: bool = False  #: `false` ablates only the classes of the circuit.


_ResponseModel = Annotated[str, one_of("flow", "dynamics")]


@dataclass(frozen=True)
class _ExperimentSettings:
    name: _FolderName  #: Its folder under `results/experiments`: letters, digits, `-` and `_`, and not `figures`.
    stimulate: Neurons  #: The neurons or classes that get the stimulus.
    read: Neurons  #: The neurons or classes whose response counts.
    remove: Sequence[Neuron] = ()  #: The responses are also given without these neurons or classes.
    #: The same lesion cuts these connections, each a source and a target.
    cut: Sequence[Pair[Neuron]] = ()
    gap_junctions: bool = True  #: With `false`, the same lesion takes all gap junctions.
    models: SomeDifferent[_ResponseModel] = ("flow", "dynamics")  #: The models of the response.
    size: Annotated[Count, Only(maximum=3)] = 1  #: How many the scan removes at a time.
    each: Annotated[str, one_of("class", "neuron")] = "class"  #: What the scan removes as one.
    top: Count | None = None  #: List only this many sets.
    check: bool = True  #: Whether the ranking is checked, as `scan_checks` says.
    #: What real ablations found to be needed for this response. Each model's ranks for them are reported.
    needed: Sequence[Neuron] = ()


@dataclass(frozen=True)
class ScanChecks:
    resamples: Trials = 50  #: How often the synapse counts are drawn anew.
    #: The rewired networks, in which each neuron keeps its number of connections.
    rewirings: Trials = 99


@dataclass(frozen=True)
class TrackRecordSettings:
    #: The atlas of Randi et al. 2023, which is scored if the study's wiring has 150 of the worm's neurons.
    #: Null leaves it out.
    atlas: File | None = _shipped(None)
    #: Your own tables of `stimulated`, `responder` and `response`.
    responses: Different[Annotated[File, NOT_EMPTY]] = ()
    #: The wirings that are scored beside the study's, on those of its pairs that they have.
    wirings: Different[Annotated[Wiring, NOT_EMPTY]] = (
        WIRING,
        CHECK_WIRING,
        "pooled",
        "witvliet-7",
        "witvliet-8",
    )
    min_trials: Count = 4  #: A pair of the atlas is scored if it has this many trials.
    max_q: Share = 0.05  #: A pair responds if its q-value is below this.
    #: In your own tables, a pair responds if its mean response is at least this in size.
    threshold: Positive | None = None
    bootstraps: Draws = 2000  #: The resamples of the stimulated classes, for the intervals.


@dataclass(frozen=True)
class Resampling:
    bootstraps: Trials = 100  #: The resamples of the animals.
    louvain_runs: Draws = 100  #: The Louvain runs in each resample, control and search.
    permutations: Draws = 199  #: The shuffles in each resample.
    min_animals: Count = 3  #: A pair seen in fewer animals is marked.
    #: The neurons to leave out one at a time; a seeded sample if there are more.
    neurons: CountFrom0 = 30


_Metric = Annotated[str, Only(pattern=f"^({'|'.join(_CORRELATIONS)}|los:.+)$")]


@dataclass(frozen=True)
class PairwiseSettings:
    #: Correlations, or `los:WIDTH`. With `los_widths: auto`, a width is scaled like the others.
    metrics: Sequence[_Metric] = ("pearson", "los:0.16")
    permutations: Draws = 999  #: The permutations, and as many surrogates.
    #: The pieces of the spline that controls distance; at most one for each 20 pairs.
    distance_pieces: Count = 20
    #: Names for the recordings' states; states of one name count as one.
    state_names: Mapping[str, Text] = field(default_factory=dict)


@dataclass(frozen=True)
class CalibrationSettings:
    #: Each simulated cohort, as under `planted`.
    imaging: Imaging = Imaging(animals=7, frames=600, noise=0.1)
    null_trials: Trials = 10  #: The trials for each of two kinds of activity without fibers.
    permutations: Draws = 99  #: The shuffles in each trial.
    fiber_size: CountFrom2 = 4  #: One fiber is planted for this many neurons.
    #: The noise levels at which planted fibers are looked for.
    noise: SomeDifferent[NonNegative] = (0.05, 0.2, 0.8)
    #: The numbers of animals in which they are looked for.
    animals: SomeDifferent[Trials] = (2, 4, 8)
    repeats: Trials = 2  #: The trials at each noise and number of animals.


@dataclass(frozen=True)
class ControlSettings:
    #: The noise levels at which the clustering should find planted fibers.
    noise: SomeDifferent[NonNegative] = (0.02, 0.05, 0.1, 0.2, 0.4)
    #: The numbers of animals in which it should find them.
    animals: SomeDifferent[Trials] = (1, 2, 4, 8)
    repeats: Trials = 3  #: The trials at each noise and number of animals.
    frames: _Frames = 600  #: The frames of each simulated animal.
    null_trials: Trials = 100  #: Random clusterings, to count false positives.
    permutations: Draws = 199  #: The shuffles in each of those trials.


class _Variant(TypedDict):
    name: Text  #: The variant's name in the results.
    preprocessing: Preprocessing  #: Keys that are laid over `preprocessing`.


@dataclass(frozen=True)
class RobustnessSettings:
    #: The parts of the body; the stricter shuffle keeps a neuron in its class and part.
    regions: Count = 2
    #: The clusters and repairs with other animals and neurons.
    resampling: Resampling = Resampling()
    #: Other preprocessing to try.
    variants: Named[Annotated[Mapping[str, Any], _Variant]] = (
        {"name": "detrended", "preprocessing": {"detrend": True}},
        {"name": "despiked", "preprocessing": {"despike_sd": 5}},
        {"name": "smoothed", "preprocessing": {"smooth_frames": 3}},
    )
    edit_constraint: Constraint = "distinct"  #: The level at which each edit's support is found.
    #: A second wiring. Empty or null takes cook, or varshney if the study has cook.
    check_connectome: Annotated[Wiring, Only(type=["string", "null"])] = ""
    pairwise: PairwiseSettings = PairwiseSettings()  #: The test over pairs of neurons.
    #: The errors of the test over pairs and of the repairs, on simulated cohorts of each cohort's neurons.
    calibration: CalibrationSettings = CalibrationSettings()
    #: The clustering and its p, on simulated cohorts like `planted`.
    controls: ControlSettings = ControlSettings()


@dataclass(frozen=True)
class SearchSettings:
    colors: SomeDifferent[Count] = (2, 4, 7, 10)  #: The numbers of clusters on the curves.
    null_networks: Trials = 19  #: Random networks with the same degrees.
    effort: Positive = 0.015  #: The effort of each search, as a share of `wormsym symmetrize`'s.
    slack: NonNegative = 1  #: A coloring within this many edits of the best is near-best.
    folds: CountFrom2 = 3  #: The folds of the animals, for the held-out synchrony.


SLOW_TREND_FRAMES = 200


class _Definition(TypedDict):
    name: Text  #: The definition's name in the results.
    preprocessing: NotRequired[Preprocessing]  #: Keys that are laid over `preprocessing`.
    absolute: NotRequired[bool]  #: `true` drops the sign of each animal's correlations.


@dataclass(frozen=True)
class FurtherModels:
    #: The slower models.
    models: Different[Annotated[str, one_of(*_FURTHER_MODELS)]] = _FURTHER_MODELS
    markov_time: Positive = 3  #: The Markov time of the flow communities.
    network_shuffles: Draws = 19  #: The shuffles of the linear network; each one fits it anew.
    #: Bundled relations to try as models, on the neurons that they cover.
    relations: Different[Annotated[str, one_of(*_RELATIONS)]] = _RELATIONS
    #: Other wirings for the verdict's model.
    wirings: Different[Annotated[Wiring, NOT_EMPTY]] = ("cook", "pooled")
    #: Every verdict is checked with each of these added to anatomy.
    rivals: Different[Annotated[str, one_of(*_RELATIONS)]] = ("contact",)
    #: Every verdict is checked under each of these definitions of synchrony.
    definitions: Named[Annotated[Mapping[str, Any], _Definition]] = (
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
    cohorts: Different[Text] = ("planted",)  #: They have the neurons of these cohorts.
    #: Each simulated cohort. The noise is a multiple of the signal.
    imaging: Imaging = Imaging(animals=5, frames=200, noise=0.5)
    #: The trials for each of seven kinds of activity without wiring, and of three kinds in other neurons.
    null_trials: Trials = 20
    shuffles: Draws = 99  #: The shuffles for each trial's p.
    #: The noise levels at which the power is measured, as multiples of the signal.
    noise: SomeDifferent[NonNegative] = (0.5, 2, 4)
    animals: SomeDifferent[Trials] = (2, 8)  #: The numbers of animals at which it is measured.
    repeats: Trials = 2  #: The trials at each noise and number of animals.


@dataclass(frozen=True)
class PredictionSettings:
    #: `pairwise` takes the verdict from the test over pairs.
    verdict: Annotated[str, one_of("prediction", "pairwise")] = "prediction"
    shuffles: Draws = 1999  #: The shuffled wirings for the verdict's p, and the most for any other.
    #: A yes needs this share of the variance, and a no must rule out this share of the ceiling.
    worthwhile_gain: Share = 0.01
    absolute: bool = False  #: `true` drops the sign of each animal's correlations.
    #: Further models: contact, neuropeptides, monoamines, or files of networks.
    relations: Different[Annotated[Wiring, NOT_EMPTY]] = ()
    #: Further models: files with a row of numbers for each neuron.
    features: Different[Annotated[File, NOT_EMPTY]] = ()
    #: Relations or features, by name or file, that join anatomy instead.
    rival: Different[Annotated[NameOrFile, NOT_EMPTY]] = ()
    #: The verdict's checks, and what the workflow and `wormsym predict --further` add to the quick models.
    further: FurtherModels = FurtherModels()
    #: Published cohorts that are shown beside your own, if their files can be had.
    published: Different[Text] = _shipped(())
    #: Pairs of cohorts whose gains are subtracted.
    compare: Sequence[Annotated[Pair[str], Only(uniqueItems=True)]] = _shipped(())
    #: Simulated cohorts, to count the verdict's errors.
    calibration: PredictionTrials = PredictionTrials()


@dataclass(frozen=True)
class _StageSections:
    """The sections of `Settings` that belong to a stage.

    Their order is that of its arguments, so a new one is keyword-only: `field(kw_only=True, ...)`.
    """

    #: The simulated cohort. It needs a circuit that is a list or `all`.
    planted: PlantedSettings = PlantedSettings()
    #: What is done to the traces first, in the order of these keys, except that states are dropped last.
    preprocessing: Annotated[Preprocessing, BY_COHORT] = Preprocessing()
    #: The metrics of synchrony. LoS is the level of synchronicity.
    synchrony: Annotated[SynchronySettings, BY_COHORT] = SynchronySettings()
    #: The figures of the activity.
    activity: Annotated[ActivitySettings, BY_COHORT] = ActivitySettings()
    #: A figure of traces around reversals, from further files of one cohort's animals that have states.
    states: Annotated[Mapping[str, Any], _States] = _shipped({})
    #: The clusters of each metric.
    clustering: Annotated[ClusteringSettings, BY_COHORT] = ClusteringSettings()
    #: The clusters that the metrics agree on.
    consensus: Annotated[ConsensusSettings, BY_COHORT] = ConsensusSettings()
    #: The fewest edits that make the clusters fibers.
    repair: Annotated[RepairSettings, BY_COHORT] = RepairSettings()
    #: The test of each repair.
    permutation: Annotated[PermutationSettings, BY_COHORT] = PermutationSettings()
    selection: Annotated[Acceptance, BY_COHORT] = Acceptance()  #: The choice of the best cut.
    #: Circuits that are repaired to given fibers (Avila et al. 2024), simulated and searched. [] turns them off.
    locomotion: Named[_LocomotionCircuit] = _shipped(())
    symmetry: SymmetrySettings = SymmetrySettings()  #: Fibers, orbits and building blocks.
    model: Parameters = Parameters()  #: The neuron model, for every simulation.
    #: The tests of the circuits under `locomotion`, and your own runs and sweeps.
    simulation: SimulationSettings = SimulationSettings()
    flow: FlowSettings = FlowSettings()  #: A signal's random walk through the wiring.
    #: What the removal of neurons does to the flow communities.
    ablation: AblationSettings = AblationSettings()
    dynamics: DynamicsSettings = DynamicsSettings()  #: Simulations of the whole wiring.
    #: The checks of a cohort's clusters and repair.
    robustness: Annotated[RobustnessSettings, BY_COHORT] = RobustnessSettings()
    #: The search for the coloring that needs the fewest edits.
    search: Annotated[SearchSettings, BY_COHORT] = SearchSettings()
    #: The prediction of held-out neurons, and its verdict.
    prediction: Annotated[PredictionSettings, BY_COHORT] = PredictionSettings()
    #: Virtual experiments on `connectome`. A default one is left out if the wiring lacks its neurons.
    experiments: Named[Annotated[Mapping[str, Any], _ExperimentSettings]] = field(
        default=(), metadata=SHIPPED, kw_only=True
    )
    #: Whether an experiment's ranking holds. The second wiring is `robustness.check_connectome`.
    scan_checks: ScanChecks = field(default=ScanChecks(), kw_only=True)
    #: The models' scores against real responses.
    track_record: TrackRecordSettings = field(default=TrackRecordSettings(), kw_only=True)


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
