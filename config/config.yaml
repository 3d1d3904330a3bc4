# Every key at its default. A study's own config needs only the keys that it changes.
# Mappings are merged key by key; a list replaces the default list.

# ---- general ----

seed: 1 # Every random step derives its stream from this.

# What the default target builds before the report.
stages: [synchrony, repair, symmetry, simulation, flow, ablation, dynamics, experiments, robustness, search, prediction]

custom: {} # Any keys for rules of your own. wormsym only records them.

container: null # The address or whole path of an image in which `--sdm apptainer` runs wormsym's jobs.

recordings: config/recordings.tsv # A table with a row for each file; null for the simulated cohort alone.

connectome: varshney # varshney, cook, pooled, witvliet-7, witvliet-8, white, or the path of a network file.

neurons: null # A table of each neuron's class, type, position and sign; null for the bundled one.

# For recordings that do not speak for themselves. A column of the same name in the table of recordings overrides an
# option for one file.
reading:
  layout: null # Where the neurons are.
  time: null # The time column.
  state: null # The state column or variable.
  velocity: null # The velocity column or variable.
  ignore: [] # Other columns that are not neurons.
  traces: null # The traces' variable, series or column.
  names: null # The names' variable or column, or a file of labels.
  min_confidence: 2 # Labels below this are dropped, if the file gives confidences.
  index_from: null # The number that a file of labels gives the first trace, if it is not 1.
  keep_numbered: false # Keep cells that have only a number, which must mean the same cell in every animal.
  axes: null # The order of an array's three axes, such as `neurons,frames,animals`.
  split_by: null # The columns that tell a table's animals apart, joined by commas, or `none` if only `animal` does.
  sheet: null # The sheet of a workbook.
  encoding: null # The code page of a text file that is not Unicode, such as cp1251.
  decimal: null # The decimal mark, if a file leaves doubt.

network_reading: # The same for your own `connectome` and `flow.network`. `wormsym inspect FILE` prints either section.
  source: null # The senders' column, by name or by number from 1.
  target: null # The receivers' column.
  weight: null # The weights' column, or `none`.
  type: null # The types' column, or `chemical` or `electrical` for the whole file.
  header: null # Whether an edge list's first row is a header.
  sources_in: null # Where a matrix has the senders.
  matrix: null # The matrix's variable in a MATLAB, NumPy or HDF5 file.
  names: null # The names' variable or column, or a file of labels.
  keep_non_neurons: false # Keep muscles, glia and other cells of the worm.
  graph: null # The name or number of one of several networks or relations in a Pajek or GraphML file.
  undirected: false # Let every edge run both ways. It also holds for a bundled wiring, and for the second wiring.
  sheet: null # The sheet of a workbook.
  encoding: null # The code page of a text file that is not Unicode, such as cp1251.
  decimal: null # The decimal mark, if a file leaves doubt.

third_party: # Files that are not ours to bundle. Any file key may name one as `third-party:FOLDER/FILE`.
  cache: resources/downloads # Where the downloads are kept.
  # For each folder: its address, and the SHA-256 of each file.
  sources:
    avila-recordings:
      url: https://raw.githubusercontent.com/ialireza13/c_elegans_neural_network/b3e0fafc5f01d16ce8caa615ba62e55896c49e1c
      files: {pedro_files.mat: 90d5df3a72e19e9a7dd86d112b67913cfa65cc2ac8ffce992869fcb57547f23f}
    dag-2023:
      url: https://raw.githubusercontent.com/flavell-lab/NSM_5HTR_analysis/47bc3704c13b389d58946e3e76df359c412b8716/data/swf702_with_id
      urls: {NeuroPAL_labels_dict.jld2: 'https://raw.githubusercontent.com/flavell-lab/NSM_5HTR_analysis/47bc3704c13b389d58946e3e76df359c412b8716/data/receptor_expression/NeuroPAL_labels_dict.jld2'}
      files: {2022-07-26-31-data.h5: 91ad390c64909aaab9626cac4068395eab771c7e749d291880f1797d6c8cf339, 2022-07-26-38-data.h5: 7c79e42330a697d189cacf50c58586511d6653f3cd2032d4cf56a2417f06c5bf,
        2022-07-27-31-data.h5: 308767b4a97af1339426d3a37facab6ee98fdbb44f11781c74819c6caaa913e4, 2022-07-27-38-data.h5: 7c52ac34984b36ad59e5624ddfd472a171b025729337ef18bfe0628efa2022e0,
        2022-07-27-45-data.h5: ff1b886b43e4ad09b9c01e122a7bfeffeb525965dd3d84221757d93c6d153be8, 2022-08-02-31-data.h5: 99cfd0e6ba506c3635a28c3402ebbfd191ef219db8005250d5f2e6fdadbf981b,
        2022-08-02-38-data.h5: 9f21ff94da259d8938b13cdcd6f8714a28b6d70345797ddaeab4b0fb71c6d601, NeuroPAL_labels_dict.jld2: 0c626a299f2110aecaf1eacdff4d5ebbf1f03689cacc5faa6f077ce0542f9286}
    kato-2015:
      url: https://raw.githubusercontent.com/moritzgw/nc-mcm/429cfce5dfc7757210c09d64e10cb6e10be3f6e1/precomputed_results
      urls: {worm_0_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_0_neurons.csv',
        worm_1_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_1_neurons.csv',
        worm_2_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_2_neurons.csv',
        worm_3_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_3_neurons.csv',
        worm_4_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_4_neurons.csv'}
      files: {raw_full_data_worm_1.npz: 703069cd0de1dc4a9d49775947c870d4ea0e0e52b51d750379dade552ce960e7,
        raw_full_data_worm_2.npz: 01c3888d0f6ef11ffb84005601d1bc1c904472baa11176d240bad878672820c7, raw_full_data_worm_3.npz: 8c8f69e8f5a23ea9428960cd7d5fd02f011f3786fa0fe401c2acc79721cf954f,
        raw_full_data_worm_4.npz: 05091c33611d01a2c2f2f5622eaa604c257c5cf5fb507ec49c6115dfd8043dcb, raw_full_data_worm_5.npz: 30cf8a68c0eccaf64306b19ff78b8744eee9977af8eb406b67f2c27798f40d74,
        worm_0_neurons.csv: 087bcef73430360bf19d2ab9d51444969d885b71fa20a98f1b071cb03d850456, worm_1_neurons.csv: a9853c9d8ba6222fd918cae6da86b7fab2c9429fb6e81e65563f09d13fd288c8,
        worm_2_neurons.csv: e7c1e0c66abc45d63092fae9a9da42f91be13b2f03479e822f3a740df9a0886a, worm_3_neurons.csv: 714046cc795d77a87fd9e5d8647c58ce39c97fec6f94b2560bd23442b45ad7b2,
        worm_4_neurons.csv: 2d6116d3a32cad631d4d9483a76c2146065c0eae01c6c55015c20a193b419148}
    uzel-2022:
      url: https://raw.githubusercontent.com/uzelk88/uzel2022/9249cb3bd608811a79baec90d2c7cdea6227e8a2
      files: {Matrices_FC.mat: 734446bd33a586cd371c27a78c2ba6bb99787988259bc961dce00a4f2084030c, Order279.mat: 2d96ddd6d57fadfe61ce400053f3b8da92aa14d4a181ce9bd6e714a6cc42361b}
    bokman-2024:
      url: https://raw.githubusercontent.com/zaslab/Sensory-encoding/59a55f9432e53603851b9a9f348d636ec3aeba98/Data/Experimental%20data
      files: {unc13data.mat: 4eee47f48799a50aa8b31f5d5fdfdc7a021aab1e10286ff3e0cd3f2cac754ee0, unc31data.mat: ef99040c9d22536de0f4e11ce2a6f9c7d61db3110bf09db51327273a70ec66b3}
    randi-2023:
      url: https://raw.githubusercontent.com/francescorandi/wormneuroatlas/827e26b31a2ad59ae115c57732471fe260ba7e52/wormneuroatlas/data
      files: {funatlas.h5: 53a99055667b853e1d3d6be573ec2613d38c9f6989f302ec38ecd38dd50c7975}
    locomotion-networks:
      url: https://raw.githubusercontent.com/makselab/C.-elegans_locomotive_simulator/907090d42bf45947ff6291fa7503362ec5d94a3f/network
      files: {FCVWLRHS.tsv: bf37348a140f7cc65c6f1cf0851ec44024499fd9e94dc1fcba861fbb6be6b245, BCVWLRHS.tsv: e2629b018a1b34a2903e832fea82a25a6da1f28861e5416cf059acabddbffdf2,
        FGVWLRHS.tsv: 3a895ab858e8d8cec45168265b09cd44df6547c1a8dd90d4db3f5da19ce6366b, BGVWLRHS.tsv: 69d0d3757642ba6bf3d24a7bb4489093c920a48fbfe4c81e1c70a66b92d28e9b}
    locomotion-earlier:
      url: https://raw.githubusercontent.com/makselab/C.-elegans_locomotive_simulator/907090d42bf45947ff6291fa7503362ec5d94a3f/Unconstructed_app_elements/files
      files: {Backwards Chemical Hernans symmetry.tsv: 9056eaf3768e782c4d51e5910521142f1fc3c47a30d8e9957ce9dfd296a25ffb}
    sample-recordings:
      url: https://raw.githubusercontent.com/ialireza13/c_elegans_neural_network/fca5f269903ca6f42448b22cab8750e699758a0e/dataset/merge
      files: {worm_1.csv: 259b8e3ed93b8cdc52d9517a9dd31cd0c16c7fed9d623f812b0c6d07f7654b0c, worm_2.csv: 169698bc3376eb0f83415e1990da6325a48f784e5e1b85417c9067058f9d2df9}
    soma-positions:
      url: https://raw.githubusercontent.com/ericmjonas/circuitdata/d49eaec6ce721a285849de4100938151abc96aa9/celegans_herm
      files: {celegans_herm.db: f5aa65cb905b9427b3526f7f8775479919c4b424639dc8dec4189c099851ccdd}

circuit: # The chemical circuit to repair.
  # The neurons or classes that are clustered by their activity. Instead of a list: `recorded` for those that most
  # animals have, `{recorded_in: N}` for those that at least N have, or `all` for the whole wiring.
  neurons: [DA01, DA02, DA03, DA04, DA05, DA06, DA07, DA08, DA09, VA01, VA02, VA03, VA04, VA05, VA06, VA07, VA08,
    VA09, VA10, VA11, VA12]
  # Each class is one fiber, is never shuffled, and is one node in the collapsed connectome.
  fixed: [{name: AVA, neurons: [AVAL, AVAR]}, {name: AVD, neurons: [AVDL, AVDR]}, {name: AVE, neurons: [AVEL, AVER]}]

# A cohort's own values, under its name. With `stages`, it takes part in those alone.
cohorts:
  dag:
    circuit:
      neurons: {recorded_in: 4}
    robustness:
      pairwise:
        state_names: {'0': forward, '1': reverse}
  kato:
    stages: [prediction]
    circuit:
      neurons: {recorded_in: 3}
  uzel:
    stages: [prediction]
    circuit: {neurons: recorded}
  bokman-unc13:
    stages: [prediction]
    circuit:
      neurons: {recorded_in: 10}
  bokman-unc31:
    stages: [prediction]
    circuit:
      neurons: {recorded_in: 10}

# These replace the defaults for a cohort whose circuit is `recorded` or `recorded_in`. A value that you write always
# stands. A full copy of the default config has each of these keys twice, here and in its own section; in such a copy,
# change the value here.
whole_brain:
  circuit:
    fixed: []
  synchrony: {los_widths: auto}
  activity: {shown_metric: pearson}
  consensus: {cluster_counts: auto}
  repair:
    constraint: balanced
    require_input: false
    connectomes: [uncollapsed, with-sources]
    penalties:
    - [1, 1]
  permutation: {constraint: balanced}
  search: {effort: 0.004}
  robustness:
    edit_constraint: balanced
    resampling: {bootstraps: 20, louvain_runs: 20, neurons: 5}

# ---- synchrony ----

planted: # The simulated cohort. It needs a circuit that is a list or `all`.
  enabled: true # `false` leaves the cohort out.
  fibers: 5 # How many fibers its activity follows.
  imaging: # It has 3 frames a second. The noise is that of each frame, and of each neuron's gain.
    animals: 8 # How many animals are simulated.
    frames: 1800 # The frames of each.
    noise: 0.05 # The deviation of the noise.
    missing: 0.15 # The share of neurons that an animal lacks.

preprocessing: # What is done to the traces first, in the order of these keys, except that states are dropped last.
  despike_sd: 0 # Replace frames this many robust deviations from the running median by it; 0 is off.
  detrend: false # Take out each trace's straight-line slope and keep its mean, on which LoS depends.
  smooth_frames: 0 # The deviation of a Gaussian kernel; 0 is off.
  drop_states: [] # Frames in these states count as missing.
  trend_frames: 0 # Take out a running mean of this many frames, if any, and keep the trace's own mean.
  derivative: false # Use the changes from frame to frame.

synchrony: # The metrics of synchrony. LoS is the level of synchronicity.
  # The widths of LoS, in the traces' unit. `auto` scales these to the traces, and null leaves LoS out.
  los_widths: {start: 0.01, stop: 0.2, step: 0.005}
  correlations: [pearson, spearman, kendall, distance, covariance] # The metrics beside LoS.
  min_overlap: 3 # The frames that a pair must share in an animal.

activity: # The figures of the activity.
  # Triggered averages appear for cohorts that have this neuron. Of a worm's class, the first that was recorded is
  # taken.
  reference: AVAL
  shown_metric: los:0.16 # The metric in the figures and in the search; the first is taken if this one is not computed.
  window_frames: 30 # The frames of the triggered averages on either side of an onset.

states: # A figure of traces around reversals, from further files of one cohort's animals that have states.
  cohort: avila # The figure is drawn if the study has this cohort; null for never.
  # The recordings with states.
  files: ['third-party:sample-recordings/worm_1.csv', 'third-party:sample-recordings/worm_2.csv']
  neurons: [AVA, AVE, DA, VA] # The neurons or classes to draw.
  reversal: [2, 3] # The states that make up a reversal; in the published files, "rise" and "high".

clustering: # The clusters of each metric.
  methods: [clique, louvain] # The ways to cluster each metric's matrix.
  louvain_runs: 1000 # The best of this many runs is kept.

consensus: # The clusters that the metrics agree on.
  # The numbers of clusters to cut into; `auto` follows the circuit's size.
  cluster_counts: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]

# ---- repair ----

repair: # The fewest edits that make the clusters fibers.
  constraint: minimal # How far the groups must be fibers.
  measure: edges # With `merged`, removing a collapsed edge costs as much as the edges merged into it.
  # The forms of the circuit. `with-sources` keeps the neurons outside it as inputs, colored by class.
  connectomes: [collapsed, uncollapsed]
  # Pairs of costs: to remove an edge, and to add one.
  penalties: [[1, 1], [1, 2], [1, 3], [1, 4], [1, 5], [1, 6], [1, 7], [1, 8], [1, 9], [1, 10], [2, 1], [3, 1], [4,
      1], [5, 1], [6, 1], [7, 1], [8, 1], [9, 1], [10, 1]]
  prohibited: null # A file of edges that must not be added.
  protected: null # A file of edges that must not be removed.
  mode: both # The edits that are allowed.
  require_input: true # Every neuron keeps at least one input.
  solver: auto # `auto` tries a quick exact method first; `cp-sat` always uses the general solver.
  time_limit_s: 20 # The solver's limit for a repair, in work and not by the clock.

permutation: # The test of each repair.
  count: 1000 # The shuffles of the clusters, for each repair's p.
  constraint: distinct # The level of the observed and the shuffled costs alike.

selection: # The choice of the best cut.
  max_p: 0.05 # A cut qualifies only if its p is below this.
  max_edits_percent: 25 # Its edits must also be within this share of the uncollapsed circuit's edges.

# ---- symmetry ----

# Circuits that are repaired to given fibers (Avila et al. 2024), simulated and searched. [] turns them off.
locomotion:
- name: forward-chemical
  kind: chemical
  published: third-party:locomotion-networks/FCVWLRHS.tsv
  require_input: false
  fibers:
  - [RIBL, RIBR]
  - [PVCL, PVCR]
  - [AVBL, AVBR]
  - [VB06, VB08]
  - [VB07, VB09]
  - [DB02, DB03, DB04, DB06, DB07, VB03, VB04, VB05, VB10, VB11]
  driven:
  - [PVC]
  - [AVB]
  stimuli:
  - neurons: [PVC]
    frequency_hz: 2
- name: backward-chemical
  kind: chemical
  published: third-party:locomotion-networks/BCVWLRHS.tsv
  fibers:
  - [AIBL, AIBR, RIML, RIMR]
  - [AVAL, AVAR]
  - [AVDL, AVDR]
  - [AVEL, AVER]
  - [VA01]
  - [VA02, VA03, VA04, VA05]
  - [DA01, DA02, DA03, DA04]
  - [DA05, DA08, DA09, VA06, VA11]
  - [VA08, VA09]
  - [DA06, DA07, VA10, VA12]
  driven:
  - [AVA]
  - [AIB, RIM]
  - [AVD]
  stimuli:
  - neurons: [AVA]
    frequency_hz: 2
- name: forward-gap
  kind: gap
  published: third-party:locomotion-networks/FGVWLRHS.tsv
  fibers:
  - [AVBL, AVBR]
  - [RIBL, RIBR, VB08, VB09]
  - [DB04]
  - [DB01, VB02]
  - [DB02, VB05]
  - [DB03, VB04]
  - [VB01, VB06]
  - [VB03, VB07]
  - [DB05, DB06, DB07, VB10, VB11]
  stimuli:
  - neurons: [AVB]
    frequency_hz: 2
  - neurons: [DB04]
    frequency_hz: 1
- name: backward-gap
  kind: gap
  published: third-party:locomotion-networks/BGVWLRHS.tsv
  fibers:
  - [AIBL, AIBR]
  - [AVAL, AVAR]
  - [AVEL, AVER]
  - [RIML, RIMR]
  - [DA05]
  - [VA04, VA05]
  - [DA01, DA02, DA04, DA08, DA09, VA01]
  - [DA03, DA06, DA07, VA02, VA03, VA06, VA07, VA08, VA09, VA10, VA11, VA12]
  stimuli:
  - neurons: [AVA]
    frequency_hz: 2
  - neurons: [DA05]
    frequency_hz: 1

symmetry: # Fibers, orbits and building blocks.
  sources_share_fiber: true # Whether neurons without inputs are one fiber.
  trail_bound: 10000 # Counting a block's trails stops here.
  near: # Near fibers of the whole wiring.
    groups: auto # Their number; `auto` takes the one that stands out most from random networks.
    by: both # The ties that group them.
    gap_junctions: true # Whether gap junctions count.
    null_networks: 3 # Random networks with the same degrees.
    resamples: 10 # Resamples of the synapses, for each group's support.
  # Where the text of the paper describes another chemical network than the `published` one.
  described:
  - name: backward-chemical
    file: third-party:locomotion-earlier/Backwards Chemical Hernans symmetry.tsv
    add:
    - [AVAL, AVEL]
    - [AVAR, AVER]

# ---- simulation ----

model: # The neuron model, for every simulation.
  leak_per_s: 10.0 # How fast a voltage returns to rest.
  coupling_per_s: 100.0 # The strength of each synapse and gap junction.
  capacitance_pf: 1.0 # The membrane's capacitance.
  rest_mv: -35.0 # The resting potential.
  gamma_per_mv: 0.125 # The steepness of the release's sigmoid.
  rise_per_s: 1.0 # How fast a type II synapse opens.
  decay_per_s: 5.0 # How fast it closes.
  excitatory_mv: 0.0 # The reversal potential of an excitatory synapse.
  inhibitory_mv: -45.0 # The reversal potential of an inhibitory synapse.

simulation: # The tests of the circuits under `locomotion`, and your own runs and sweeps.
  max_drive_pa: 500 # The circuits' search for an instability ends here, and so does a sweep that finds no threshold.
  protocol: # How a run is made and measured.
    duration_s: 5.0 # The length of each run.
    window_s: 1.0 # Synchrony is measured over this much of the end of a run.
    step_s: 0.0001 # The integrator's step.
    sigma_mv: 0.1 # The width of LoS.
    synchronous_los: 0.999 # An LoS from here on counts as 1.
  weak_drive: # The drive of test 3, of test 2 where there is no threshold, and of the closed loop.
    constant_pa: 0.1 # Its steady part.
    amplitude_pa: 0.5 # The size of its sine wave.
    walk_pa: 0.01 # The size of its random walk.
  test1: # No stimulus, from a perturbed start.
    spreads: {start: 0, stop: 0.1, step: 0.01} # The deviations of the synapses' initial state.
    mv_per_spread: 100 # The initial voltages' deviation per unit of spread; the paper's Fig. 13 has 10 mV at 0.1.
  test2: # A drive near the threshold.
    threshold_shares: [0.9] # The steady drive, as shares of the drive that makes rest unstable.
    amplitude_share: 0.05 # The sine wave's size, as a share of that threshold.
  test3: # Noise on the weights.
    weight_sds: {start: 0, stop: 0.1, step: 0.01} # The deviations of the noise on the weights.
    repeats: 10 # The runs at each deviation.
    models: [gap, type-II] # The kinds of connection that are tested.
  runs: [] # Simulations of `connectome`.
  sweeps: [] # Sweeps of `connectome`. A study with no run, sweep or circuit gets one of the drive into all neurons.

# ---- flow ----

flow: # A signal's random walk through the wiring.
  network: null # The network; null takes `connectome`, with synapses and gap junctions added up.
  tau: 0.85 # The chance that the walk follows an edge, and does not jump to a random neuron.
  times: # The Markov times that are scanned.
    start: 0.0625 # The shortest time.
    stop: 64 # The longest time.
    per_doubling: 12 # The times in each doubling.
  runs: 100 # The runs of Louvain at each time.
  selection: # Which partitions count as robust.
    max_vi: 0.1 # The most that partitions may differ within a plateau, and between the runs at its best time.
    min_span: 1.1 # The least ratio of a plateau's last time to its first.
    max_communities: 10 # A partition with more communities is not selected.
    times: [] # Explicit Markov times replace the automatic choice.
    names: [] # The partitions' names from fine to coarse; the rest are P1, P2 and so on, by their place.
  roles: # Groups of neurons with a like pattern of flow.
    alpha: 0.95 # How much long paths count in a neuron's pattern.
    gamma: 0.5 # A larger value adds more links to the spanning tree of like neurons.
    markov_time: 30 # The time at which that graph is cut into roles.
  strong_response: 1.6666666667 # A neuron responds strongly if its flow passes this multiple of its usual flow.
  pagerank_test: [DD, VD] # The classes whose PageRank is tested for being higher than the other neurons'.
  command_neurons: [AVA, AVD, DVA, PVC] # Each role's links to these are counted.
  # A stimulus with none of its neurons in the network is left out.
  stimuli:
  - name: i1
    neurons: [PLML, PLMR, PVDL, PVDR, PDEL, PDER]
  - name: i2
    neurons: [ADEL, ADER, ALML, ALMR, AQR, AVM, BDUL, BDUR, FLPL, FLPR, SIADL, SIADR]
  - name: i3
    neurons: [PHAL, PHAR, PHBL, PHBR]
  - name: i4
    neurons: [ADLL, ADLR, ASHL, ASHR, ASKL, ASKR]

# ---- ablation ----

ablation: # What the removal of neurons does to the flow communities.
  per_doubling: 6 # The Markov times in each doubling; half as many for pairs.
  margin: 2 # The times reach this factor beyond the selected partitions.
  singles: # The scan that removes one neuron at a time.
    count: all # The neurons to remove: `all`, or the size of a seeded sample.
    cold_runs: 20 # Louvain runs from scratch at each time.
    epoch_steps: 0 # Refine the times until each partition lasts this many steps.
    chunks: 4 # The number of jobs.
  pairs: # The scan that removes two.
    count: 600 # The pairs to remove: `all`, or the size of a seeded sample.
    cold_runs: 10 # Louvain runs from scratch, where the intact network's runs disagree.
    chunks: 4 # The number of jobs.
  top_share: 0.01 # The share of the pairs that count as the top ones.
  rescan_runs: 30 # The cold runs with which the top pairs are scanned again, as singles are; 0 skips it.

# ---- dynamics ----

dynamics: # Simulations of the whole wiring.
  tolerance_mv: 0.0001 # The local error of the stiff solver, also in runs and sweeps.
  touch: # A constant input.
    neurons: [PLM] # The neurons or classes that get it.
    drive_pa: 2000 # Its size.
    duration_s: 20 # The length of the run.
  mode_neurons: [DB, DD, VB, VD] # The touch modes are theirs; a second reading takes all neurons.
  # WormAtlas's soma positions. Offline, with null, or with your own `neurons`, the table's are used.
  positions: third-party:soma-positions/celegans_herm.db
  impulse: # A brief, random current into all neurons.
    size_pa: 1000.0 # Its norm.
    pulse_s: 1.0e-05 # How long it lasts.
    window_s: 0.03 # How much of the response is split into modes.
    sample_s: 3.0e-05 # The time between the response's samples.
    energy: 0.99 # Modes are kept until they hold this share.
    energy_rule: sum # Whether that is a share of the singular values' sum, or of their squares.
  trials: 100 # The impulses given to the real wiring.
  random_modes: 1000 # The random patterns that the modes are compared with.
  null_networks: 5 # The random networks of each kind.
  null_trials: 10 # The impulses given to each of them.
  readings: # Other readings of the paper's method.
    trials: 10 # The impulses for each reading.
    windows_s: [0.003, 0.01, 0.03, 0.1, 0.3] # The windows that are tried.
    sizes_pa: [1000, 10000000000] # The sizes that are tried; the paper's text has 10 mA.
  wave: # A wave that travels along the body.
    dorsal: [DB] # The neurons that get the body's bend as input.
    ventral: [VB] # Those that get it with the other sign.
    amplitude_pa: 3.0 # The size of that input.
    frequency_hz: 1.0 # The wave's frequency.
    wavenumber: 0.886 # The waves along the body's length.
  wavenumbers: {start: 0, stop: 2, step: 0.05} # Other wavenumbers to try.
  frequencies_hz: [0.25, 0.5, 1, 2, 4] # Other frequencies to try.
  circuit: # The classes of the motor circuit, whose parts are simulated alone.
    sensory: [ALM, AVM, PLM] # The touch receptors.
    inter: [AVA, AVB, AVD, AVE, ASH, AQR, DVA, PVC, PQR] # The neurons in between.
    motor: [DA, DB, DD, VA, VB, VD] # The motor neurons.
  ablate_every_class: false # `false` ablates only the classes of the circuit.

# ---- experiments ----

# Virtual experiments on `connectome`. A default one is left out if the wiring lacks its neurons.
experiments:
- name: posterior-touch
  stimulate: [PLM]
  read: [DB, VB]
  remove: [PVC]
  needed: [PVC]
- name: anterior-touch
  stimulate: [ALM, AVM]
  read: [DA, VA]
  remove: [AVD]
  needed: [AVB, AVD]
- name: nose-touch
  stimulate: [ASH]
  read: [DA, VA]
  remove: [AVA]

scan_checks: # Whether an experiment's ranking holds. The second wiring is `robustness.check_connectome`.
  resamples: 50 # How often the synapse counts are drawn anew.
  rewirings: 99 # The rewired networks, in which each neuron keeps its number of connections.

track_record: # The models' scores against real responses.
  # The atlas of Randi et al. 2023, which is scored if the study's wiring has 150 of the worm's neurons. Null leaves it
  # out.
  atlas: third-party:randi-2023/funatlas.h5
  responses: [] # Your own tables of `stimulated`, `responder` and `response`.
  # The wirings that are scored beside the study's, on those of its pairs that they have.
  wirings: [varshney, cook, pooled, witvliet-7, witvliet-8]
  min_trials: 4 # A pair of the atlas is scored if it has this many trials.
  max_q: 0.05 # A pair responds if its q-value is below this.
  threshold: null # In your own tables, a pair responds if its mean response is at least this in size.
  bootstraps: 2000 # The resamples of the stimulated classes, for the intervals.

# ---- robustness ----

robustness: # The checks of a cohort's clusters and repair.
  regions: 2 # The parts of the body; the stricter shuffle keeps a neuron in its class and part.
  resampling: # The clusters and repairs with other animals and neurons.
    bootstraps: 100 # The resamples of the animals.
    louvain_runs: 100 # The Louvain runs in each resample, control and search.
    permutations: 199 # The shuffles in each resample.
    min_animals: 3 # A pair seen in fewer animals is marked.
    neurons: 30 # The neurons to leave out one at a time; a seeded sample if there are more.
  # Other preprocessing to try.
  variants:
  - name: detrended
    preprocessing: {detrend: true}
  - name: despiked
    preprocessing: {despike_sd: 5}
  - name: smoothed
    preprocessing: {smooth_frames: 3}
  edit_constraint: distinct # The level at which each edit's support is found.
  check_connectome: '' # A second wiring. Empty or null takes cook, or varshney if the study has cook.
  pairwise: # The test over pairs of neurons.
    # Correlations, or `los:WIDTH`. With `los_widths: auto`, a width is scaled like the others.
    metrics: [pearson, 'los:0.16']
    permutations: 999 # The permutations, and as many surrogates.
    distance_pieces: 20 # The pieces of the spline that controls distance; at most one for each 20 pairs.
    state_names: {} # Names for the recordings' states; states of one name count as one.
  calibration: # The errors of the test over pairs and of the repairs, on simulated cohorts of each cohort's neurons.
    imaging: # Each simulated cohort, as under `planted`.
      animals: 7 # How many animals are simulated.
      frames: 600 # The frames of each.
      noise: 0.1 # The deviation of the noise.
      missing: 0.15 # The share of neurons that an animal lacks.
    null_trials: 10 # The trials for each of two kinds of activity without fibers.
    permutations: 99 # The shuffles in each trial.
    fiber_size: 4 # One fiber is planted for this many neurons.
    noise: [0.05, 0.2, 0.8] # The noise levels at which planted fibers are looked for.
    animals: [2, 4, 8] # The numbers of animals in which they are looked for.
    repeats: 2 # The trials at each noise and number of animals.
  controls: # The clustering and its p, on simulated cohorts like `planted`.
    noise: [0.02, 0.05, 0.1, 0.2, 0.4] # The noise levels at which the clustering should find planted fibers.
    animals: [1, 2, 4, 8] # The numbers of animals in which it should find them.
    repeats: 3 # The trials at each noise and number of animals.
    frames: 600 # The frames of each simulated animal.
    null_trials: 100 # Random clusterings, to count false positives.
    permutations: 199 # The shuffles in each of those trials.

# ---- search ----

search: # The search for the coloring that needs the fewest edits.
  colors: [2, 4, 7, 10] # The numbers of clusters on the curves.
  null_networks: 19 # Random networks with the same degrees.
  effort: 0.015 # The effort of each search, as a share of `wormsym symmetrize`'s.
  slack: 1 # A coloring within this many edits of the best is near-best.
  folds: 3 # The folds of the animals, for the held-out synchrony.

# ---- prediction ----

prediction: # The prediction of held-out neurons, and its verdict.
  verdict: prediction # `pairwise` takes the verdict from the test over pairs.
  shuffles: 1999 # The shuffled wirings for the verdict's p, and the most for any other.
  worthwhile_gain: 0.01 # A yes needs this share of the variance, and a no must rule out this share of the ceiling.
  absolute: false # `true` drops the sign of each animal's correlations.
  relations: [] # Further models: contact, neuropeptides, monoamines, or files of networks.
  features: [] # Further models: files with a row of numbers for each neuron.
  rival: [] # Relations or features, by name or file, that join anatomy instead.
  further: # The verdict's checks, and what the workflow and `wormsym predict --further` add to the quick models.
    models: [fibers, near-fibers, flow-communities, flow-roles, kunert, linear-network] # The slower models.
    markov_time: 3 # The Markov time of the flow communities.
    network_shuffles: 19 # The shuffles of the linear network; each one fits it anew.
    # Bundled relations to try as models, on the neurons that they cover.
    relations: [contact, neuropeptides, monoamines]
    wirings: [cook, pooled] # Other wirings for the verdict's model.
    rivals: [contact] # Every verdict is checked with each of these added to anatomy.
    # Every verdict is checked under each of these definitions of synchrony.
    definitions:
    - name: derivatives
      preprocessing: {derivative: true}
    - {name: absolute values, absolute: true}
    - name: absolute, of derivatives
      preprocessing: {derivative: true}
      absolute: true
    - name: without slow trend
      preprocessing: {trend_frames: 200}
  # Published cohorts that are shown beside your own, if their files can be had.
  published: [dag, kato, uzel, bokman-unc13, bokman-unc31]
  compare: [[bokman-unc13, bokman-unc31]] # Pairs of cohorts whose gains are subtracted.
  calibration: # Simulated cohorts, to count the verdict's errors.
    cohorts: [planted] # They have the neurons of these cohorts.
    imaging: # Each simulated cohort. The noise is a multiple of the signal.
      animals: 5 # How many animals are simulated.
      frames: 200 # The frames of each.
      noise: 0.5 # The deviation of the noise.
      missing: 0.15 # The share of neurons that an animal lacks.
    # The trials for each of seven kinds of activity without wiring, and of three kinds in other neurons.
    null_trials: 20
    shuffles: 99 # The shuffles for each trial's p.
    noise: [0.5, 2, 4] # The noise levels at which the power is measured, as multiples of the signal.
    animals: [2, 8] # The numbers of animals at which it is measured.
    repeats: 2 # The trials at each noise and number of animals.
