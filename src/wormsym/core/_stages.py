"""Each stage of the workflow, declared once.

The targets, the config's headings, the kinds that `load` opens, the report's sections and methods,
and the manual's table of stages all follow from this list.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from wormsym.core.parameters import _DEFAULT_SWEEP_NEURONS

# The parts of the report, in their order.
Part = Literal["clusters", "wiring", "answer", "data"]


@dataclass(frozen=True, kw_only=True)
class Stage:
    #: Its target, its folder under `results/`, its file of rules and the start of its captions' names.
    name: str
    title: str  #: The question that heads its section of the report.
    needs: str  #: The data that it works on, for the manual.
    settings: Sequence[str]  #: Its sections of the config.
    targets: Sequence[str]  #: The rules whose outputs its target builds.
    #: The classes that it stores, by their module.
    kinds: Mapping[str, Sequence[str]] = field(default_factory=dict)
    part: Part
    lead_figure: str  #: The figure that its section opens with.
    #: Others that its section shows, if the run has them. The rest are linked.
    further_figures: Sequence[str] = ()
    methods: Sequence[str]  #: Its sentences of the methods. Braces take values from the config.
    #: What a run says if the stage has nothing to do: the cause, and the remedy.
    idle: str = "the config asks for none of its results."


# A near fiber with this support comes back largely unchanged.
STEADY_SUPPORT = 0.75
NO_COHORT = "no cohort with recordings takes part. List your files in the table under `recordings`."
REPAIR_PAPER = "Avila et al., “Symmetries and synchronization from whole-neural activity in C. elegans connectome”"
REPAIR_METHODS = f"Clustering and repair follow {REPAIR_PAPER}."
PREDICTION_METHODS = (
    "Synchrony was Pearson's correlation, averaged over the animals that had both neurons. Each class of "
    "neurons, or single numbered neuron, was held out, and its synchrony with every other neuron was predicted "
    "from that of its partners by gap junctions, synaptic inputs and shared inputs. The weights were "
    "cross-validated in 5 folds of classes (10 for up to 40 neurons), and fitted to the synchrony with at most "
    "40 neurons. "
    "The gain is the variance that this explains beyond the best of the overall mean, each neuron's mean "
    "synchrony, and a rival that adds class, type and soma position. Its p is from the same gain in "
    "{prediction[shuffles]:,} wirings in which classes of like size and place were exchanged, and is 1 "
    "if nothing was gained. Its 95% interval is from jackknives over classes and, given several, animals, and "
    "from the spread of those wirings. A yes needed p ≤ 0.05, a gain of {prediction[worthwhile_gain]:.1%} and, "
    "given several animals, that they agreed on more than noise. The test was repeated without the classes "
    "and, given several, the animal that it leaned on most."
)
PAIRWISE_METHODS = (
    "The test over pairs is the partial correlation of Pearson synchrony with input similarity, given class, "
    "gap junctions, synapses and distance, tested by permutation (Dekker et al. 2007) and against surrogates."
)

STAGES = (
    Stage(
        name="synchrony",
        title="Which neurons act together?",
        needs="Recordings",
        settings=[
            "planted",
            "preprocessing",
            "synchrony",
            "activity",
            "states",
            "clustering",
            "consensus",
        ],
        targets=[
            "circuit",
            "quality",
            "mean_synchrony",
            "percolation",
            "clusters",
            "consensus",
            "synchrony_figures",
            "states_figure",
        ],
        kinds={
            "synchrony.clusters": ["Clusterings"],
            "synchrony.consensus": ["Consensus"],
            "synchrony.matrices": ["AnimalSynchrony", "MeanSynchrony", "SynchronyMatrix"],
            "synchrony.percolation": ["FunctionalNetworks"],
            "synchrony.triggered": ["Activity"],
        },
        part="clusters",
        lead_figure="consensus",
        idle=NO_COHORT,
        methods=[REPAIR_METHODS],
    ),
    Stage(
        name="repair",
        title="How far is the wiring from making the clusters fibers?",
        needs="Recordings",
        settings=["repair", "permutation", "selection"],
        targets=["repair_setup", "repairs", "repair_summary", "best_repair", "repair_figures"],
        kinds={
            "repair.problem": ["Repair"],
            "repair.selection": ["BestRepair"],
            "repair.setup": ["RepairSetup"],
            "repair.survey": ["Significance", "Survey"],
        },
        part="clusters",
        lead_figure="repair",
        idle=NO_COHORT,
        methods=[REPAIR_METHODS],
    ),
    Stage(
        name="symmetry",
        title="Which neurons have like inputs?",
        needs="Any wiring, and the neurons under `locomotion`",
        settings=["locomotion", "symmetry"],
        targets=["symmetries", "symmetry_figures", "near_fibers", "near_fiber_figure"],
        kinds={
            "core.locomotion": ["Locomotion"],
            "robustness.near_fibers": ["FiberChecks"],
            "symmetry.analysis": ["Symmetries"],
        },
        part="wiring",
        lead_figure="near",
        methods=[
            "Fibers, orbits and building blocks follow Avila et al. 2024 (PLoS ONE 19, e0297669).",
            "Near fibers were groups with nearly the same weighted connections with each group. One counted "
            f"as steady if its Jaccard overlap with its best match averaged at least {STEADY_SUPPORT} over "
            "{symmetry[near][resamples]} redraws of the synapse counts.",
        ],
    ),
    Stage(
        name="simulation",
        title="Do fibers synchronise, and where do they break?",
        needs="Any wiring, or the circuits under `locomotion`",
        settings=["model", "simulation"],
        targets=[
            "instability_table",
            "simulation_tables",
            "simulation_figures",
            "simulated_run",
            "simulated_run_figure",
            "fiber_sweep",
            "fiber_sweep_figure",
        ],
        kinds={
            "_experiments.results": ["FiberSweep"],
            "dynamics.locomotion.sweeps": ["Sweep"],
            "dynamics.locomotion.thresholds": ["Stability"],
        },
        part="wiring",
        lead_figure="driven",
        further_figures=["sweep", "run"],
        idle=(
            f"this wiring is swept unasked only if it is a file with at most {_DEFAULT_SWEEP_NEURONS} neurons. "
            "List what to simulate under `simulation.sweeps` or `simulation.runs`."
        ),
        methods=["Simulations used the neuron model of Avila et al. 2024 (PLoS ONE 19, e0297669)."],
    ),
    Stage(
        name="flow",
        title="Where do signals flow?",
        needs="Any wiring",
        settings=["flow"],
        targets=[
            "communities",
            "roles",
            "propagation",
            "flow_neurons",
            "flow_make_up",
            "pagerank_test",
            "role_links",
            "flow_rivals",
            "community_figures",
            "make_up_figure",
            "stimulus_figures",
        ],
        kinds={
            "flow.propagation": ["Propagation"],
            "flow.roles": ["Roles"],
            "flow.stability": ["Communities"],
        },
        part="wiring",
        lead_figure="communities",
        methods=[
            "Flow communities follow Bacik et al. 2016 (doi 10.1371/journal.pcbi.1005055), with τ = "
            "{flow[tau]:g} and {flow[runs]} Louvain runs a time."
        ],
    ),
    Stage(
        name="ablation",
        title="Which neurons does the flow depend on?",
        needs="Any wiring, and the settings under `flow`",
        settings=["ablation"],
        targets=["single_outliers", "pair_synergy", "ablation_figures"],
        kinds={
            "flow.ablation": ["Ablations"],
            "flow.outliers": ["Singles"],
            "flow.synergy": ["Pairs"],
        },
        part="wiring",
        lead_figure="variation",
        methods=["Ablations follow Bacik et al. 2016."],
    ),
    Stage(
        name="dynamics",
        title="What does the whole wiring do in a simulation?",
        needs="The neurons under `dynamics`, with soma positions, and `model`",
        settings=["dynamics"],
        targets=["touch", "impulses", "readings", "waves", "wave_ablations", "dynamics_figures"],
        kinds={
            "dynamics.connectome.impulses": ["ImpulseModes", "Readings"],
            "dynamics.connectome.proprioception": ["DrivenCycles"],
            "dynamics.connectome.touch": ["TouchResponse"],
            "dynamics.neuron.model": ["Model"],
        },
        part="wiring",
        lead_figure="touch",
        idle="no neuron of this wiring is under `dynamics.touch.neurons`. Name those that get the input.",
        methods=[
            "The whole wiring was simulated as by Kunert et al. 2017 (PLoS Comput Biol 13, "
            "e1005303), with {dynamics[trials]} impulses."
        ],
    ),
    Stage(
        name="experiments",
        title="What would a stimulus or an ablation do?",
        needs="Any wiring, with `flow.tau` and `model`",
        settings=["experiments", "scan_checks", "track_record"],
        targets=[
            "experiment",
            "experiment_figure",
            "needed_ranks",
            "track_record",
            "track_record_figure",
        ],
        kinds={"_experiments.results": ["Experiment", "TrackRecord"]},
        part="wiring",
        lead_figure="experiment",
        further_figures=["atlas"],
        idle="no experiment on this wiring is under `experiments`.",
        methods=[
            "Responses to a stimulus were predicted as the visits of a walk along the wiring (τ = {flow[tau]:g}), "
            "or as the steady change of voltage near rest in the model of Kunert et al. 2017."
        ],
    ),
    Stage(
        name="robustness",
        title="How far can the repair be trusted?",
        needs="Recordings",
        settings=["robustness"],
        targets=[
            "verdict",
            "predict",
            "pairwise",
            "baselines",
            "calibration",
            "anatomy_figures",
            "corrected_significance",
            "cluster_support",
            "edit_support",
            "wiring_check",
            "closed_loop",
            "predictions",
            "controls",
            "robustness_figures",
            "wiring_check_figure",
            "control_figures",
        ],
        kinds={
            "inference.pairwise": ["Pairwise"],
            "robustness.closed_loop": ["ClosedLoop"],
            "robustness.cluster_support": ["ClusterSupport"],
            "robustness.controls": ["Controls"],
        },
        part="clusters",
        lead_figure="baselines",
        idle=NO_COHORT,
        methods=[
            "The repair's p was corrected for the choice of the number of clusters by Westfall and Young's "
            "method. The repair was compared with those of clusters from position, from class and from "
            "surrogates, which keep the dependence of synchrony on both. An edit counted as certain if "
            "every cheapest repair had it."
        ],
    ),
    Stage(
        name="search",
        title="Which groups does the wiring itself favour?",
        needs="Recordings, or the neurons under `locomotion`",
        settings=["search"],
        targets=[
            "cohort_search",
            "search_figures",
            "locomotion_search",
            "locomotion_search_figure",
        ],
        kinds={"search.cohort": ["Search"]},
        part="clusters",
        lead_figure="search",
        idle=NO_COHORT,
        methods=[
            "Colorings were searched by simulated annealing, beside degree-preserving random networks."
        ],
    ),
    Stage(
        name="prediction",
        title="Which connections predict activity?",
        needs="Recordings or ready synchrony, with `circuit` and `preprocessing`",
        settings=["prediction"],
        targets=[
            "verdict",
            "predict",
            "predict_further",
            "prediction_calibration",
            "prediction_figure",
            "cohort_comparison",
            "comparison_figures",
        ],
        kinds={
            "inference.prediction.kernels": ["WiringKernels"],
            "inference.prediction.result": ["Prediction"],
        },
        part="answer",
        lead_figure="cohorts",
        further_figures=["models"],
        idle=NO_COHORT,
        methods=[PREDICTION_METHODS],
    ),
)

# What all stages share. It is no target.
DATA = Stage(
    name="data",
    title="What was read?",
    needs="",
    settings=[],
    targets=[],
    kinds={
        "core.circuit": ["Circuit", "NeuronTable"],
        "core.network": ["Connectome", "Network"],
        "core.partition": ["Partition"],
        "core.recording": ["Cohort", "Recording"],
        "repair.planting": ["Planted"],
    },
    part="data",
    lead_figure="",
    methods=[],
)

IN_REPORT_ORDER = sorted([*STAGES, DATA], key=lambda stage: get_args(Part).index(stage.part))
