# Every key at its default. A study's own config needs only the keys that it changes.
# Mappings are merged key by key; a list replaces the default list.

seed: 1 # every random step derives its stream from this

# What the default target builds before the report.
stages: [synchrony, repair, symmetry, simulation, flow, ablation, dynamics, robustness, search, prediction]

# ---- Data ----

recordings: config/recordings.tsv # a row a file; null for the simulated cohort alone
connectome: varshney # also cook, pooled, witvliet-7, witvliet-8, white, or the path of a network file
neurons: null # class, type, position and sign of each neuron; null for the bundled table

# For recordings that do not speak for themselves. A column of the same name in the table of
# recordings overrides an option for one file.
reading:
  layout: null # columns or rows: where the neurons are
  time: null # the time column
  state: null # the state column or variable
  ignore: [] # other columns that are not neurons
  traces: null # the traces' variable in a MATLAB, NumPy, HDF5, JSON or NWB file
  names: null # the names' variable there, or a file of labels
  min_confidence: 2 # labels below this are dropped, if the file gives confidences
  index_from: null # 0 or 1: the number that a file of labels gives the first trace; null for 1
  keep_numbered: false # true if a cell's number means the same cell in every animal
  velocity: null # the velocity column or variable
  axes: null # the order of an array's three axes, such as neurons,frames,animals
  sheet: null # the sheet of a workbook
  encoding: null # the code page of a text file that is not Unicode, such as cp1251
  decimal: null # the decimal mark, if a file leaves doubt

# The same for your own `connectome` and `flow.network`. `wormsym inspect FILE` prints either section.
network_reading:
  source: null # the senders' column, by name or by number from 1
  target: null # the receivers' column
  weight: null # the weights' column, or none
  type: null # the types' column, or chemical or electrical for the whole file
  header: null # whether an edge list's first row is a header
  sources_in: null # rows or columns: the direction of a matrix
  matrix: null # its variable in a MATLAB, NumPy or HDF5 file
  names: null # the names' variable there, or a file of names
  keep_non_neurons: false # true keeps muscles, glia and other cells
  graph: null # one of several networks or relations in a Pajek or GraphML file
  sheet: null # the sheet of a workbook
  encoding: null # the code page of a text file that is not Unicode
  decimal: null # the decimal mark, if a file leaves doubt

# Files that are not ours to bundle. Any file key may name one as third-party:FOLDER/FILE.
third_party:
  cache: resources/downloads # where the downloads are kept
  sources: # for each folder: its address, and the SHA-256 of each file
    avila-recordings:
      url: https://raw.githubusercontent.com/ialireza13/c_elegans_neural_network/b3e0fafc5f01d16ce8caa615ba62e55896c49e1c
      files:
        pedro_files.mat: 90d5df3a72e19e9a7dd86d112b67913cfa65cc2ac8ffce992869fcb57547f23f
    dag-2023:
      url: https://raw.githubusercontent.com/flavell-lab/NSM_5HTR_analysis/47bc3704c13b389d58946e3e76df359c412b8716/data/swf702_with_id
      urls: # of files that stand elsewhere
        NeuroPAL_labels_dict.jld2: https://raw.githubusercontent.com/flavell-lab/NSM_5HTR_analysis/47bc3704c13b389d58946e3e76df359c412b8716/data/receptor_expression/NeuroPAL_labels_dict.jld2
      files:
        2022-07-26-31-data.h5: 91ad390c64909aaab9626cac4068395eab771c7e749d291880f1797d6c8cf339
        2022-07-26-38-data.h5: 7c79e42330a697d189cacf50c58586511d6653f3cd2032d4cf56a2417f06c5bf
        2022-07-27-31-data.h5: 308767b4a97af1339426d3a37facab6ee98fdbb44f11781c74819c6caaa913e4
        2022-07-27-38-data.h5: 7c52ac34984b36ad59e5624ddfd472a171b025729337ef18bfe0628efa2022e0
        2022-07-27-45-data.h5: ff1b886b43e4ad09b9c01e122a7bfeffeb525965dd3d84221757d93c6d153be8
        2022-08-02-31-data.h5: 99cfd0e6ba506c3635a28c3402ebbfd191ef219db8005250d5f2e6fdadbf981b
        2022-08-02-38-data.h5: 9f21ff94da259d8938b13cdcd6f8714a28b6d70345797ddaeab4b0fb71c6d601
        NeuroPAL_labels_dict.jld2: 0c626a299f2110aecaf1eacdff4d5ebbf1f03689cacc5faa6f077ce0542f9286
    kato-2015:
      url: https://raw.githubusercontent.com/moritzgw/nc-mcm/429cfce5dfc7757210c09d64e10cb6e10be3f6e1/precomputed_results
      urls:
        worm_0_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_0_neurons.csv
        worm_1_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_1_neurons.csv
        worm_2_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_2_neurons.csv
        worm_3_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_3_neurons.csv
        worm_4_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_4_neurons.csv
      files:
        raw_full_data_worm_1.npz: 703069cd0de1dc4a9d49775947c870d4ea0e0e52b51d750379dade552ce960e7
        raw_full_data_worm_2.npz: 01c3888d0f6ef11ffb84005601d1bc1c904472baa11176d240bad878672820c7
        raw_full_data_worm_3.npz: 8c8f69e8f5a23ea9428960cd7d5fd02f011f3786fa0fe401c2acc79721cf954f
        raw_full_data_worm_4.npz: 05091c33611d01a2c2f2f5622eaa604c257c5cf5fb507ec49c6115dfd8043dcb
        raw_full_data_worm_5.npz: 30cf8a68c0eccaf64306b19ff78b8744eee9977af8eb406b67f2c27798f40d74
        worm_0_neurons.csv: 087bcef73430360bf19d2ab9d51444969d885b71fa20a98f1b071cb03d850456
        worm_1_neurons.csv: a9853c9d8ba6222fd918cae6da86b7fab2c9429fb6e81e65563f09d13fd288c8
        worm_2_neurons.csv: e7c1e0c66abc45d63092fae9a9da42f91be13b2f03479e822f3a740df9a0886a
        worm_3_neurons.csv: 714046cc795d77a87fd9e5d8647c58ce39c97fec6f94b2560bd23442b45ad7b2
        worm_4_neurons.csv: 2d6116d3a32cad631d4d9483a76c2146065c0eae01c6c55015c20a193b419148
    uzel-2022:
      url: https://raw.githubusercontent.com/uzelk88/uzel2022/9249cb3bd608811a79baec90d2c7cdea6227e8a2
      files:
        Matrices_FC.mat: 734446bd33a586cd371c27a78c2ba6bb99787988259bc961dce00a4f2084030c
        Order279.mat: 2d96ddd6d57fadfe61ce400053f3b8da92aa14d4a181ce9bd6e714a6cc42361b
    bokman-2024:
      url: https://raw.githubusercontent.com/zaslab/Sensory-encoding/59a55f9432e53603851b9a9f348d636ec3aeba98/Data/Experimental%20data
      files:
        unc13data.mat: 4eee47f48799a50aa8b31f5d5fdfdc7a021aab1e10286ff3e0cd3f2cac754ee0
        unc31data.mat: ef99040c9d22536de0f4e11ce2a6f9c7d61db3110bf09db51327273a70ec66b3
    locomotion-networks:
      url: https://raw.githubusercontent.com/makselab/C.-elegans_locomotive_simulator/907090d42bf45947ff6291fa7503362ec5d94a3f/network
      files:
        FCVWLRHS.tsv: bf37348a140f7cc65c6f1cf0851ec44024499fd9e94dc1fcba861fbb6be6b245
        BCVWLRHS.tsv: e2629b018a1b34a2903e832fea82a25a6da1f28861e5416cf059acabddbffdf2
        FGVWLRHS.tsv: 3a895ab858e8d8cec45168265b09cd44df6547c1a8dd90d4db3f5da19ce6366b
        BGVWLRHS.tsv: 69d0d3757642ba6bf3d24a7bb4489093c920a48fbfe4c81e1c70a66b92d28e9b
    locomotion-earlier:
      url: https://raw.githubusercontent.com/makselab/C.-elegans_locomotive_simulator/907090d42bf45947ff6291fa7503362ec5d94a3f/Unconstructed_app_elements/files
      files:
        Backwards Chemical Hernans symmetry.tsv: 9056eaf3768e782c4d51e5910521142f1fc3c47a30d8e9957ce9dfd296a25ffb
    sample-recordings:
      url: https://raw.githubusercontent.com/ialireza13/c_elegans_neural_network/fca5f269903ca6f42448b22cab8750e699758a0e/dataset/merge
      files:
        worm_1.csv: 259b8e3ed93b8cdc52d9517a9dd31cd0c16c7fed9d623f812b0c6d07f7654b0c
        worm_2.csv: 169698bc3376eb0f83415e1990da6325a48f784e5e1b85417c9067058f9d2df9
    soma-positions:
      url: https://raw.githubusercontent.com/ericmjonas/circuitdata/d49eaec6ce721a285849de4100938151abc96aa9/celegans_herm
      files:
        celegans_herm.db: f5aa65cb905b9427b3526f7f8775479919c4b424639dc8dec4189c099851ccdd

# The chemical circuit to repair.
circuit:
  # Clustered by their activity. Instead of a list: `recorded` for the neurons that most animals
  # have, `{recorded_in: N}` for those that at least N have, or `all` for the whole wiring.
  neurons: [DA01, DA02, DA03, DA04, DA05, DA06, DA07, DA08, DA09, VA01, VA02, VA03, VA04, VA05,
            VA06, VA07, VA08, VA09, VA10, VA11, VA12]
  # Each class is one fiber, is never shuffled, and is one node in the collapsed connectome.
  fixed:
    - {name: AVA, neurons: [AVAL, AVAR]}
    - {name: AVD, neurons: [AVDL, AVDR]}
    - {name: AVE, neurons: [AVEL, AVER]}

# A cohort's own values for `reading`, `circuit` and the sections of synchrony, repair, robustness,
# search and prediction. With `stages`, it takes part in those alone.
cohorts:
  dag:
    circuit:
      neurons: {recorded_in: 4}
    robustness:
      pairwise:
        state_names: {"0": forward, "1": reverse}
  kato:
    stages: [prediction]
    circuit:
      neurons: {recorded_in: 3}
  uzel:
    stages: [prediction]
    circuit:
      neurons: recorded
  bokman-unc13:
    stages: [prediction]
    circuit:
      neurons: {recorded_in: 10}
  bokman-unc31:
    stages: [prediction]
    circuit:
      neurons: {recorded_in: 10}

# These replace the defaults for a cohort whose circuit is `recorded` or `recorded_in`.
# A value that you write always stands. This file lists each of these keys twice, here and in its own
# section, so in a full copy of it, change the value here.
whole_brain:
  circuit: {fixed: []}
  synchrony: {los_widths: auto}
  activity: {shown_metric: pearson}
  consensus: {cluster_counts: auto}
  repair:
    constraint: balanced # sensory neurons have no input to tell them apart, and need none
    require_input: false
    connectomes: [uncollapsed, with-sources]
    penalties: [[1, 1]]
  permutation: {constraint: balanced}
  search: {effort: 0.004}
  robustness:
    edit_constraint: balanced
    resampling: {bootstraps: 20, louvain_runs: 20, neurons: 5}

# The simulated cohort. It needs a circuit that is a list or `all`.
planted:
  enabled: true # false leaves it out
  fibers: 5 # how many fibers its activity follows
  imaging:
    animals: 8 # how many are simulated
    frames: 1800 # at 3 a second
    noise: 0.05 # deviation of each frame, and of each neuron's gain
    missing: 0.15 # share of neurons that an animal lacks

# ---- synchrony ----

preprocessing:
  despike_sd: 0 # replace frames this many deviations from the running median; 0 is off
  detrend: false # take out each trace's straight-line slope
  smooth_frames: 0 # deviation of a Gaussian kernel; 0 is off
  trend_frames: 0 # take out a running mean of this many frames; 0 is off
  derivative: false # use the changes from frame to frame
  drop_states: [] # frames in these states count as missing

synchrony:
  # In the traces' unit. `auto` scales these widths to the traces, and null leaves LoS out.
  los_widths: {start: 0.01, stop: 0.20, step: 0.005}
  correlations: [pearson, spearman, kendall, distance, covariance] # the metrics beside LoS
  min_overlap: 3 # frames that a pair must share in an animal

activity:
  shown_metric: "los:0.16" # in the figures; the first metric is shown if this one is not computed
  reference: AVAL # triggered averages appear for cohorts that have this neuron
  window_frames: 30 # of those averages, on either side of an onset

# A figure of traces around reversals, from further files of one cohort's animals that have states.
states:
  cohort: avila # the figure is drawn if the study has this cohort; null for never
  files: [third-party:sample-recordings/worm_1.csv, third-party:sample-recordings/worm_2.csv] # the recordings with states
  neurons: [AVA, AVE, DA, VA] # the neurons or classes to draw
  reversal: [2, 3] # the states "rise" and "high"

clustering:
  methods: [clique, louvain] # the ways to cluster each metric's matrix
  louvain_runs: 1000 # the best of this many is kept

consensus:
  cluster_counts: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12] # `auto` follows the circuit's size

# ---- repair ----

repair:
  constraint: minimal # how far the clusters must be fibers: balanced, distinct, distinct-20b or minimal
  measure: edges # with `merged`, removing a collapsed edge costs as much as the edges merged into it
  # `with-sources` keeps the neurons outside the circuit as inputs, colored by class.
  connectomes: [collapsed, uncollapsed]
  # Pairs of [remove, add] costs.
  penalties: [[1, 1], [1, 2], [1, 3], [1, 4], [1, 5], [1, 6], [1, 7], [1, 8], [1, 9], [1, 10],
              [2, 1], [3, 1], [4, 1], [5, 1], [6, 1], [7, 1], [8, 1], [9, 1], [10, 1]]
  prohibited: null # a file of edges that must not be added
  protected: null # a file of edges that must not be removed
  mode: both # both, add-only or remove-only
  require_input: true # every neuron keeps at least one input
  solver: auto # auto tries the exact reduction first; cp-sat always uses CP-SAT
  time_limit_s: 20 # for each CP-SAT repair, in its deterministic seconds

permutation:
  count: 1000 # shuffles of the clusters, for each repair's p
  constraint: distinct # for the observed and the shuffled costs alike

selection:
  max_p: 0.05 # a cut qualifies if its p is below this
  max_edits_percent: 25 # and its edits are within this share of the uncollapsed circuit's edges

# ---- symmetry and simulation ----

# Each raw circuit is repaired to these fibers (Avila et al. 2024). `driven` lists the groups of the
# stability analysis and `stimuli` those of tests 2 and 3, by neuron or class. [] turns them off.
locomotion:
  - name: forward-chemical
    kind: chemical
    published: third-party:locomotion-networks/FCVWLRHS.tsv
    require_input: false # RIB has none
    fibers:
      - [RIBL, RIBR]
      - [PVCL, PVCR]
      - [AVBL, AVBR]
      - [VB06, VB08]
      - [VB07, VB09]
      - [DB02, DB03, DB04, DB06, DB07, VB03, VB04, VB05, VB10, VB11]
    driven: [[PVC], [AVB]]
    stimuli: [{neurons: [PVC], frequency_hz: 2}]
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
    driven: [[AVA], [AIB, RIM], [AVD]]
    stimuli: [{neurons: [AVA], frequency_hz: 2}]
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
    stimuli: [{neurons: [AVB], frequency_hz: 2}, {neurons: [DB04], frequency_hz: 1}]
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
    stimuli: [{neurons: [AVA], frequency_hz: 2}, {neurons: [DA05], frequency_hz: 1}]

symmetry:
  sources_share_fiber: true # whether neurons without inputs are one fiber
  trail_bound: 10000 # counting a block's trails stops here
  near: # near fibers of the whole wiring
    groups: auto # their number; auto takes the one that stands out most from random networks
    by: both # inputs, outputs or both
    gap_junctions: true # whether they count
    null_networks: 3 # random networks with the same degrees
    resamples: 10 # of the synapses, for each group's support
  # Where the text of the paper describes another chemical network than the `published` one.
  described:
    - name: backward-chemical
      file: third-party:locomotion-earlier/Backwards Chemical Hernans symmetry.tsv
      add: [[AVAL, AVEL], [AVAR, AVER]] # each AVE receives from both AVAs

# The neuron model, for every simulation.
model:
  leak_per_s: 10 # how fast a voltage returns to rest
  coupling_per_s: 100 # for each synapse and gap junction
  capacitance_pf: 1 # of the membrane
  rest_mv: -35 # the resting potential
  gamma_per_mv: 0.125 # the steepness of the release's sigmoid
  rise_per_s: 1 # how fast a type II synapse opens
  decay_per_s: 5 # and how fast it closes
  excitatory_mv: 0 # the reversal potential of an excitatory synapse
  inhibitory_mv: -45 # and of an inhibitory one

simulation:
  max_drive_pa: 500 # the search for an instability ends here
  protocol:
    duration_s: 5 # of each run
    window_s: 1 # synchrony is measured over the end of a run
    step_s: 0.0001 # of the integrator
    sigma_mv: 0.1 # the width of LoS
    synchronous_los: 0.999 # an LoS from here on counts as 1
  weak_drive:
    constant_pa: 0.1 # the steady part of test 3's drive
    amplitude_pa: 0.5 # the size of its sine wave
    walk_pa: 0.01 # the size of its random walk
  test1:
    spreads: {start: 0, stop: 0.1, step: 0.01} # deviation of the initial s
    mv_per_spread: 100 # a spread of 0.1 goes with 10 mV, as in the paper's Fig. 13
  test2:
    threshold_shares: [0.9] # the steady drive, as shares of the drive that makes rest unstable
    amplitude_share: 0.05 # the size of the sine wave on top of it
  test3:
    weight_sds: {start: 0, stop: 0.1, step: 0.01} # deviations of the noise on the weights
    repeats: 10 # runs at each deviation
    models: [gap, type-II] # of gap, type-I and type-II

# ---- flow and ablation ----

flow:
  network: null # null takes `connectome`, with synapses and gap junctions added up
  tau: 0.85 # the chance that the walk follows an edge, and does not jump to a random neuron
  times: {start: 0.0625, stop: 64, per_doubling: 12} # the Markov times that are scanned
  runs: 100 # of Louvain at each time
  selection:
    max_vi: 0.1 # within a plateau, and between the runs at its best time
    min_span: 1.1 # a plateau's last time over its first
    max_communities: 10 # a partition with more is not selected
    times: [] # explicit Markov times replace the automatic choice
    names: [] # of the partitions from fine to coarse; P1, P2 and so on by default
  roles:
    alpha: 0.95 # how much long paths count in a neuron's pattern
    gamma: 0.5 # how many links are added to the spanning tree of like neurons
    markov_time: 30 # at which that graph is cut into roles
  pagerank_test: [DD, VD] # is their PageRank higher than the other neurons'?
  command_neurons: [AVA, AVD, DVA, PVC] # each role's links to these are counted
  strong_response: 1.6666666667 # a neuron responds strongly if its flow passes this multiple of its usual flow
  stimuli: # a stimulus with none of its neurons in the network is left out
    - {name: i1, neurons: [PLML, PLMR, PVDL, PVDR, PDEL, PDER]}
    - {name: i2, neurons: [ADEL, ADER, ALML, ALMR, AQR, AVM, BDUL, BDUR, FLPL, FLPR, SIADL, SIADR]}
    - {name: i3, neurons: [PHAL, PHAR, PHBL, PHBR]}
    - {name: i4, neurons: [ADLL, ADLR, ASHL, ASHR, ASKL, ASKR]}

ablation:
  per_doubling: 6 # Markov times in each doubling; half as many for pairs
  margin: 2 # the times reach this factor beyond the selected partitions
  singles:
    count: all # neurons to remove: all, or the size of a seeded sample
    cold_runs: 20 # Louvain runs from scratch at each time
    epoch_steps: 0 # refine the times until each partition lasts this many steps
    chunks: 4 # the number of jobs
  pairs:
    count: 600 # pairs to remove: all, or the size of a seeded sample
    cold_runs: 10 # Louvain runs from scratch, where the intact network's runs disagree
    chunks: 4 # the number of jobs
  top_share: 0.01 # of the pairs that count as the top ones
  rescan_runs: 30 # cold runs with which the top pairs are scanned again, as singles are; 0 skips it

# ---- dynamics ----

dynamics:
  tolerance_mv: 0.0001 # local error of the stiff solver
  touch:
    neurons: [PLM] # that get the constant input
    drive_pa: 2000 # its size
    duration_s: 20 # of the run
  mode_neurons: [DB, DD, VB, VD] # the touch modes are theirs; a second reading takes all neurons
  # WormAtlas's soma positions. Offline, with null, or with your own `neurons`, the table's are used.
  positions: third-party:soma-positions/celegans_herm.db
  impulse:
    size_pa: 1000 # the norm of a brief, random current into all neurons
    pulse_s: 0.00001 # how long it lasts
    window_s: 0.03 # how much of the response is split into modes
    sample_s: 0.00003 # the time between its samples
    energy: 0.99 # modes are kept until they hold this share
    energy_rule: sum # of the singular values, or of their squares
  trials: 100 # impulses given to the real wiring
  random_modes: 1000 # random patterns that the modes are compared with
  null_networks: 5 # random networks of each kind
  null_trials: 10 # impulses given to each of them
  readings:
    trials: 10 # impulses for each other reading of the paper's method
    windows_s: [0.003, 0.01, 0.03, 0.1, 0.3] # the windows that are tried
    sizes_pa: [1000, 10000000000] # the second is the 10 mA of the paper's text
  wave:
    dorsal: [DB] # the neurons that get the body's bend as input
    ventral: [VB] # those that get it with the other sign
    amplitude_pa: 3 # of that input
    frequency_hz: 1 # of the wave
    wavenumber: 0.886 # waves along the body's length
  wavenumbers: {start: 0, stop: 2, step: 0.05} # other wavenumbers to try
  frequencies_hz: [0.25, 0.5, 1, 2, 4] # other frequencies to try
  circuit: # the classes of the motor circuit, whose parts are simulated alone
    sensory: [ALM, AVM, PLM] # the touch receptors
    inter: [AVA, AVB, AVD, AVE, ASH, AQR, DVA, PVC, PQR] # the neurons in between
    motor: [DA, DB, DD, VA, VB, VD] # the motor neurons
  ablate_every_class: false # false ablates the classes of the circuit

# ---- robustness ----

robustness:
  regions: 2 # parts of the body; the stricter shuffle keeps a neuron in its class and part
  resampling:
    bootstraps: 100 # resamples of the animals
    louvain_runs: 100 # in each resample
    permutations: 199 # shuffles in each resample
    min_animals: 3 # a pair seen in fewer is marked
    neurons: 30 # to leave out one at a time; a seeded sample if there are more
  variants: # each is laid over `preprocessing`
    - {name: detrended, preprocessing: {detrend: true}}
    - {name: despiked, preprocessing: {despike_sd: 5}}
    - {name: smoothed, preprocessing: {smooth_frames: 3}}
  edit_constraint: distinct # the level at which each edit's support is found
  check_connectome: null # a second wiring; null takes cook, or varshney if the study has cook
  pairwise:
    metrics: [pearson, "los:0.16"] # with `los_widths: auto`, a width is scaled like the others
    permutations: 999 # and as many surrogates
    distance_pieces: 20 # of the spline that controls distance; at most one for each 20 pairs
    state_names: {} # names for the recordings' states; states of one name count as one
  calibration: # of the test over pairs and the repairs, on simulated cohorts of each cohort's neurons
    imaging: {animals: 7, frames: 600, noise: 0.1, missing: 0.15} # of each simulated cohort, as under `planted`
    null_trials: 10 # for each of two kinds of activity without fibers
    permutations: 99 # shuffles in each trial
    fiber_size: 4 # one planted fiber for this many neurons
    noise: [0.05, 0.2, 0.8] # the noise levels at which planted fibers are looked for
    animals: [2, 4, 8] # and the numbers of animals
    repeats: 2 # trials at each of these
  controls:
    noise: [0.02, 0.05, 0.1, 0.2, 0.4] # the noise levels at which the clustering should find planted fibers
    animals: [1, 2, 4, 8] # and the numbers of animals
    repeats: 3 # trials at each of these
    frames: 600 # of each simulated animal
    null_trials: 100 # random clusterings, to count false positives
    permutations: 199 # shuffles in each of those trials

# ---- search ----

search:
  colors: [2, 4, 7, 10] # the numbers of clusters on the curves
  null_networks: 19 # random networks with the same degrees
  effort: 0.015 # of each search, as a share of `wormsym symmetrize`'s
  slack: 1 # a coloring within this many edits of the best is near-best
  folds: 3 # of the animals, for the held-out synchrony

# ---- prediction ----

prediction:
  verdict: prediction # or pairwise, to take the verdict from the test over pairs
  shuffles: 1999 # shuffled wirings for each p
  worthwhile_gain: 0.01 # a yes needs this share of the variance, and a no must rule it out
  absolute: false # true drops the sign of each animal's correlations
  relations: [] # further models: contact, neuropeptides, monoamines, or files of networks
  features: [] # further models: files with a row of numbers for each neuron
  rival: [] # relations or features, by name or file, that join anatomy instead
  further: # what the workflow and `wormsym predict --further` add to the quick models
    models: [fibers, near-fibers, flow-communities, flow-roles, kunert, linear-network] # the slower models
    markov_time: 3 # of the flow communities
    network_shuffles: 19 # each one fits the linear network anew
    relations: [contact, neuropeptides, monoamines] # bundled relations to try as models
    wirings: [cook, pooled] # other wirings for the verdict's model
    rivals: [contact] # the verdict's model is also scored with each of these added to anatomy
    definitions: # and under each of these definitions of synchrony
      - {name: derivatives, preprocessing: {derivative: true}}
      - {name: absolute values, absolute: true}
      - {name: "absolute, of derivatives", preprocessing: {derivative: true}, absolute: true}
      - {name: without slow trend, preprocessing: {trend_frames: 200}}
  # Published cohorts that are shown beside your own, if their files can be had.
  published: [dag, kato, uzel, bokman-unc13, bokman-unc31]
  compare: [[bokman-unc13, bokman-unc31]] # pairs of cohorts whose gains are subtracted
  calibration: # simulated cohorts, to count the verdict's errors
    cohorts: [planted] # on the neurons of these cohorts
    imaging: {animals: 5, frames: 200, noise: 0.5, missing: 0.15} # of each cohort, as under `planted`; noise is a multiple of the signal
    null_trials: 20 # for each of seven kinds of activity without wiring
    shuffles: 99 # for each trial's p
    noise: [0.5, 2, 4] # for the power, as multiples of the signal
    animals: [2, 8] # for the power
    repeats: 2 # trials at each noise and number of animals
