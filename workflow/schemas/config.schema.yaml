# Written by `python -m docs.tools.declared` from the declared settings and stages.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  seed: {description: Every random step derives its stream from this., type: integer, minimum: 0, maximum: 4611686018427387904,
    default: 1}
  stages:
    description: What the default target builds before the report.
    type: array
    items:
      type: string
      enum: [synchrony, repair, symmetry, simulation, flow, ablation, dynamics, experiments, robustness,
        search, prediction]
    minItems: 1
    uniqueItems: true
    default: [synchrony, repair, symmetry, simulation, flow, ablation, dynamics, experiments, robustness,
      search, prediction]
  custom:
    description: Any keys for rules of your own. wormsym only records them.
    type: object
    additionalProperties: {}
    default: {}
  container:
    description: The address or whole path of an image in which `--sdm apptainer` runs wormsym's jobs.
    type: [string, 'null']
    default: null
  recordings:
    description: A table with a row for each file; null for the simulated cohort alone.
    type: [string, 'null']
    format: file
    default: config/recordings.tsv
  connectome: {description: 'varshney, cook, pooled, witvliet-7, witvliet-8, white, or the path of a network
      file.', type: string, format: wiring, minLength: 1, default: varshney}
  neurons:
    description: A table of each neuron's class, type, position and sign; null for the bundled one.
    type: [string, 'null']
    format: file
    default: null
  reading:
    description: For recordings that do not speak for themselves. A column of the same name in the table
      of recordings overrides an option for one file.
    type: object
    additionalProperties: false
    properties:
      layout:
        description: Where the neurons are.
        type: [string, 'null']
        enum: [columns, rows, null]
        default: null
      time:
        description: The time column.
        type: [string, 'null']
        default: null
      state:
        description: The state column or variable.
        type: [string, 'null']
        default: null
      velocity:
        description: The velocity column or variable.
        type: [string, 'null']
        default: null
      ignore:
        description: Other columns that are not neurons.
        type: array
        items: {type: string, minLength: 1}
        default: []
      traces:
        description: The traces' variable, series or column.
        type: [string, 'null']
        default: null
      names:
        description: The names' variable or column, or a file of labels.
        type: [string, 'null']
        format: name-or-file
        default: null
      min_confidence: {description: 'Labels below this are dropped, if the file gives confidences.', type: number,
        default: 2}
      index_from:
        description: The number that a file of labels gives the first trace, if it is not 1.
        type: [integer, 'null']
        minimum: 0
        maximum: 1
        default: null
      keep_numbered: {description: 'Keep cells that have only a number, which must mean the same cell
          in every animal.', type: boolean, default: false}
      axes:
        description: The order of an array's three axes, such as `neurons,frames,animals`.
        type: [string, 'null']
        default: null
      split_by:
        description: The columns that tell a table's animals apart, joined by commas, or `none` if only
          `animal` does.
        type: [string, 'null']
        default: null
      sheet:
        description: The sheet of a workbook.
        type: [string, 'null']
        default: null
      encoding:
        description: The code page of a text file that is not Unicode, such as cp1251.
        type: [string, 'null']
        default: null
      decimal:
        description: The decimal mark, if a file leaves doubt.
        type: [string, 'null']
        enum: [., ',', null]
        default: null
  network_reading:
    description: The same for your own `connectome` and `flow.network`. `wormsym inspect FILE` prints
      either section.
    type: object
    additionalProperties: false
    properties:
      source:
        description: The senders' column, by name or by number from 1.
        type: [string, integer, 'null']
        default: null
      target:
        description: The receivers' column.
        type: [string, integer, 'null']
        default: null
      weight:
        description: The weights' column, or `none`.
        type: [string, integer, 'null']
        default: null
      type:
        description: The types' column, or `chemical` or `electrical` for the whole file.
        type: [string, integer, 'null']
        default: null
      header:
        description: Whether an edge list's first row is a header.
        type: [boolean, 'null']
        default: null
      sources_in:
        description: Where a matrix has the senders.
        type: [string, 'null']
        enum: [columns, rows, null]
        default: null
      matrix:
        description: The matrix's variable in a MATLAB, NumPy or HDF5 file.
        type: [string, 'null']
        default: null
      names:
        description: The names' variable or column, or a file of labels.
        type: [string, 'null']
        format: name-or-file
        default: null
      keep_non_neurons: {description: 'Keep muscles, glia and other cells of the worm.', type: boolean,
        default: false}
      graph:
        description: The name or number of one of several networks or relations in a Pajek or GraphML
          file.
        type: [string, integer, 'null']
        default: null
      undirected: {description: 'Let every edge run both ways. It also holds for a bundled wiring, and
          for the second wiring.', type: boolean, default: false}
      sheet:
        description: The sheet of a workbook.
        type: [string, 'null']
        default: null
      encoding:
        description: The code page of a text file that is not Unicode, such as cp1251.
        type: [string, 'null']
        default: null
      decimal:
        description: The decimal mark, if a file leaves doubt.
        type: [string, 'null']
        enum: [., ',', null]
        default: null
  third_party:
    description: Files that are not ours to bundle. Any file key may name one as `third-party:FOLDER/FILE`.
    type: object
    additionalProperties: false
    properties:
      cache: {description: Where the downloads are kept., type: string, minLength: 1, format: folder,
        default: resources/downloads}
      sources:
        description: 'For each folder: its address, and the SHA-256 of each file.'
        type: object
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            url: {description: The address of the folder., type: string, pattern: '^https?://'}
            urls:
              description: The addresses of files that stand elsewhere.
              type: object
              additionalProperties: {type: string, pattern: '^https?://'}
            files:
              description: The SHA-256 of each file.
              type: object
              additionalProperties: {type: string, pattern: '^[0-9a-f]{64}$'}
              propertyNames: {pattern: '^\w[\w. -]*$'}
          required: [url, files]
        propertyNames: {pattern: '^\w[\w.-]*$'}
        default:
          avila-recordings:
            url: https://raw.githubusercontent.com/ialireza13/c_elegans_neural_network/b3e0fafc5f01d16ce8caa615ba62e55896c49e1c
            files: {pedro_files.mat: 90d5df3a72e19e9a7dd86d112b67913cfa65cc2ac8ffce992869fcb57547f23f}
          dag-2023:
            url: https://raw.githubusercontent.com/flavell-lab/NSM_5HTR_analysis/47bc3704c13b389d58946e3e76df359c412b8716/data/swf702_with_id
            urls: {NeuroPAL_labels_dict.jld2: 'https://raw.githubusercontent.com/flavell-lab/NSM_5HTR_analysis/47bc3704c13b389d58946e3e76df359c412b8716/data/receptor_expression/NeuroPAL_labels_dict.jld2'}
            files: {2022-07-26-31-data.h5: 91ad390c64909aaab9626cac4068395eab771c7e749d291880f1797d6c8cf339,
              2022-07-26-38-data.h5: 7c79e42330a697d189cacf50c58586511d6653f3cd2032d4cf56a2417f06c5bf,
              2022-07-27-31-data.h5: 308767b4a97af1339426d3a37facab6ee98fdbb44f11781c74819c6caaa913e4,
              2022-07-27-38-data.h5: 7c52ac34984b36ad59e5624ddfd472a171b025729337ef18bfe0628efa2022e0,
              2022-07-27-45-data.h5: ff1b886b43e4ad09b9c01e122a7bfeffeb525965dd3d84221757d93c6d153be8,
              2022-08-02-31-data.h5: 99cfd0e6ba506c3635a28c3402ebbfd191ef219db8005250d5f2e6fdadbf981b,
              2022-08-02-38-data.h5: 9f21ff94da259d8938b13cdcd6f8714a28b6d70345797ddaeab4b0fb71c6d601,
              NeuroPAL_labels_dict.jld2: 0c626a299f2110aecaf1eacdff4d5ebbf1f03689cacc5faa6f077ce0542f9286}
          kato-2015:
            url: https://raw.githubusercontent.com/moritzgw/nc-mcm/429cfce5dfc7757210c09d64e10cb6e10be3f6e1/precomputed_results
            urls: {worm_0_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_0_neurons.csv',
              worm_1_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_1_neurons.csv',
              worm_2_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_2_neurons.csv',
              worm_3_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_3_neurons.csv',
              worm_4_neurons.csv: 'https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_4_neurons.csv'}
            files: {raw_full_data_worm_1.npz: 703069cd0de1dc4a9d49775947c870d4ea0e0e52b51d750379dade552ce960e7,
              raw_full_data_worm_2.npz: 01c3888d0f6ef11ffb84005601d1bc1c904472baa11176d240bad878672820c7,
              raw_full_data_worm_3.npz: 8c8f69e8f5a23ea9428960cd7d5fd02f011f3786fa0fe401c2acc79721cf954f,
              raw_full_data_worm_4.npz: 05091c33611d01a2c2f2f5622eaa604c257c5cf5fb507ec49c6115dfd8043dcb,
              raw_full_data_worm_5.npz: 30cf8a68c0eccaf64306b19ff78b8744eee9977af8eb406b67f2c27798f40d74,
              worm_0_neurons.csv: 087bcef73430360bf19d2ab9d51444969d885b71fa20a98f1b071cb03d850456, worm_1_neurons.csv: a9853c9d8ba6222fd918cae6da86b7fab2c9429fb6e81e65563f09d13fd288c8,
              worm_2_neurons.csv: e7c1e0c66abc45d63092fae9a9da42f91be13b2f03479e822f3a740df9a0886a, worm_3_neurons.csv: 714046cc795d77a87fd9e5d8647c58ce39c97fec6f94b2560bd23442b45ad7b2,
              worm_4_neurons.csv: 2d6116d3a32cad631d4d9483a76c2146065c0eae01c6c55015c20a193b419148}
          uzel-2022:
            url: https://raw.githubusercontent.com/uzelk88/uzel2022/9249cb3bd608811a79baec90d2c7cdea6227e8a2
            files: {Matrices_FC.mat: 734446bd33a586cd371c27a78c2ba6bb99787988259bc961dce00a4f2084030c,
              Order279.mat: 2d96ddd6d57fadfe61ce400053f3b8da92aa14d4a181ce9bd6e714a6cc42361b}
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
  circuit:
    description: The chemical circuit to repair.
    type: object
    additionalProperties: false
    properties:
      neurons:
        description: 'The neurons or classes that are clustered by their activity. Instead of a list:
          `recorded` for those that most animals have, `{recorded_in: N}` for those that at least N have,
          or `all` for the whole wiring.'
        type: [array, string, object]
        items: {type: string, minLength: 1, format: neuron}
        minItems: 1
        uniqueItems: true
        pattern: ^(all|recorded)$
        additionalProperties: false
        properties:
          recorded_in: {description: The fewest animals that must have a neuron., type: integer, minimum: 1}
        required: [recorded_in]
        default: [DA01, DA02, DA03, DA04, DA05, DA06, DA07, DA08, DA09, VA01, VA02, VA03, VA04, VA05,
          VA06, VA07, VA08, VA09, VA10, VA11, VA12]
      fixed:
        description: Each class is one fiber, is never shuffled, and is one node in the collapsed connectome.
        type: array
        items:
          type: object
          additionalProperties: false
          properties:
            name: {description: The group's name in the results., type: string, minLength: 1}
            neurons:
              description: Its members.
              type: array
              items: {type: string, minLength: 1, format: neuron}
              minItems: 1
              uniqueItems: true
          required: [name, neurons]
        uniqueNames: true
        default:
        - name: AVA
          neurons: [AVAL, AVAR]
        - name: AVD
          neurons: [AVDL, AVDR]
        - name: AVE
          neurons: [AVEL, AVER]
  cohorts:
    description: A cohort's own values, under its name. With `stages`, it takes part in those alone.
    type: object
    additionalProperties: {$ref: '#/$defs/cohort'}
    default:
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
  whole_brain:
    description: These replace the defaults for a cohort whose circuit is `recorded` or `recorded_in`.
      A value that you write always stands. A full copy of the default config has each of these keys twice,
      here and in its own section; in such a copy, change the value here.
    type: object
    additionalProperties: {}
    $ref: '#/$defs/cohort'
    default:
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
  planted:
    description: The simulated cohort. It needs a circuit that is a list or `all`.
    type: object
    additionalProperties: false
    properties:
      enabled: {description: '`false` leaves the cohort out.', type: boolean, default: true}
      fibers: {description: How many fibers its activity follows., type: integer, minimum: 2, default: 5}
      imaging:
        description: It has 3 frames a second. The noise is that of each frame, and of each neuron's gain.
        type: object
        additionalProperties: false
        properties:
          animals: {description: How many animals are simulated., type: integer, minimum: 1, maximum: 100000,
            default: 8}
          frames: {description: The frames of each., type: integer, minimum: 10, maximum: 1000000, default: 1800}
          noise: {description: The deviation of the noise., type: number, minimum: 0, default: 0.05}
          missing: {description: The share of neurons that an animal lacks., type: number, minimum: 0,
            maximum: 0.5, default: 0.15}
  preprocessing:
    description: What is done to the traces first, in the order of these keys, except that states are
      dropped last.
    type: object
    additionalProperties: false
    properties:
      despike_sd: {description: Replace frames this many robust deviations from the running median by
          it; 0 is off., type: number, minimum: 0, default: 0}
      detrend: {description: 'Take out each trace''s straight-line slope and keep its mean, on which LoS
          depends.', type: boolean, default: false}
      smooth_frames: {description: The deviation of a Gaussian kernel; 0 is off., type: number, minimum: 0,
        maximum: 1000000, default: 0}
      drop_states:
        description: Frames in these states count as missing.
        type: array
        items:
          type: [string, integer]
        default: []
      trend_frames:
        description: Take out a running mean of this many frames, if any, and keep the trace's own mean.
        type: integer
        minimum: 0
        not: {const: 1}
        default: 0
      derivative: {description: Use the changes from frame to frame., type: boolean, default: false}
  synchrony:
    description: The metrics of synchrony. LoS is the level of synchronicity.
    type: object
    additionalProperties: false
    properties:
      los_widths:
        description: The widths of LoS, in the traces' unit. `auto` scales these to the traces, and null
          leaves LoS out.
        type: [object, string, 'null']
        additionalProperties: false
        properties:
          start: {description: The first value., type: number, exclusiveMinimum: 0}
          stop: {description: The values go up to this., type: number, exclusiveMinimum: 0}
          step: {description: The distance between two values., type: number, exclusiveMinimum: 0}
        required: [start, stop, step]
        pattern: ^auto$
        default: {start: 0.01, stop: 0.2, step: 0.005}
      correlations:
        description: The metrics beside LoS.
        type: array
        items:
          type: string
          enum: [pearson, spearman, kendall, distance, covariance]
        uniqueItems: true
        default: [pearson, spearman, kendall, distance, covariance]
      min_overlap: {description: The frames that a pair must share in an animal., type: integer, minimum: 2,
        default: 3}
  activity:
    description: The figures of the activity.
    type: object
    additionalProperties: false
    properties:
      reference:
        description: Triggered averages appear for cohorts that have this neuron. Of a worm's class, the
          first that was recorded is taken.
        type: [string, 'null']
        default: AVAL
      shown_metric: {description: The metric in the figures and in the search; the first is taken if this
          one is not computed., type: string, minLength: 1, default: 'los:0.16'}
      window_frames: {description: The frames of the triggered averages on either side of an onset., type: integer,
        minimum: 1, maximum: 1000000, default: 30}
  states:
    description: A figure of traces around reversals, from further files of one cohort's animals that
      have states.
    type: object
    additionalProperties: false
    properties:
      cohort:
        description: The figure is drawn if the study has this cohort; null for never.
        type: [string, 'null']
        default: avila
      files:
        description: The recordings with states.
        type: array
        items: {type: string, format: file, minLength: 1}
        minItems: 1
        uniqueItems: true
        default: ['third-party:sample-recordings/worm_1.csv', 'third-party:sample-recordings/worm_2.csv']
      neurons:
        description: The neurons or classes to draw.
        type: array
        items: {type: string, minLength: 1, format: neuron}
        minItems: 1
        uniqueItems: true
        default: [AVA, AVE, DA, VA]
      reversal:
        description: The states that make up a reversal; in the published files, "rise" and "high".
        type: array
        items:
          type: [string, integer]
        default: [2, 3]
  clustering:
    description: The clusters of each metric.
    type: object
    additionalProperties: false
    properties:
      methods:
        description: The ways to cluster each metric's matrix.
        type: array
        items:
          type: string
          enum: [clique, louvain]
        minItems: 1
        uniqueItems: true
        default: [clique, louvain]
      louvain_runs: {description: The best of this many runs is kept., type: integer, minimum: 1, maximum: 10000000,
        default: 1000}
  consensus:
    description: The clusters that the metrics agree on.
    type: object
    additionalProperties: false
    properties:
      cluster_counts:
        description: The numbers of clusters to cut into; `auto` follows the circuit's size.
        type: [array, string]
        items: {type: integer, minimum: 1}
        minItems: 1
        uniqueItems: true
        pattern: ^auto$
        default: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  repair:
    description: The fewest edits that make the clusters fibers.
    type: object
    additionalProperties: false
    properties:
      constraint:
        description: How far the groups must be fibers.
        type: string
        enum: [balanced, distinct, distinct-20b, minimal]
        default: minimal
      measure:
        description: With `merged`, removing a collapsed edge costs as much as the edges merged into it.
        type: string
        enum: [edges, merged]
        default: edges
      connectomes:
        description: The forms of the circuit. `with-sources` keeps the neurons outside it as inputs,
          colored by class.
        type: array
        items:
          type: string
          enum: [collapsed, uncollapsed, with-sources]
        minItems: 1
        uniqueItems: true
        default: [collapsed, uncollapsed]
      penalties:
        description: 'Pairs of costs: to remove an edge, and to add one.'
        type: array
        items:
          type: array
          items: {type: number, exclusiveMinimum: 0}
          minItems: 2
          maxItems: 2
        minItems: 1
        uniqueItems: true
        default:
        - [1, 1]
        - [1, 2]
        - [1, 3]
        - [1, 4]
        - [1, 5]
        - [1, 6]
        - [1, 7]
        - [1, 8]
        - [1, 9]
        - [1, 10]
        - [2, 1]
        - [3, 1]
        - [4, 1]
        - [5, 1]
        - [6, 1]
        - [7, 1]
        - [8, 1]
        - [9, 1]
        - [10, 1]
      prohibited:
        description: A file of edges that must not be added.
        type: [string, 'null']
        format: file
        default: null
      protected:
        description: A file of edges that must not be removed.
        type: [string, 'null']
        format: file
        default: null
      mode:
        description: The edits that are allowed.
        type: string
        enum: [both, add-only, remove-only]
        default: both
      require_input: {description: Every neuron keeps at least one input., type: boolean, default: true}
      solver:
        description: '`auto` tries a quick exact method first; `cp-sat` always uses the general solver.'
        type: string
        enum: [auto, cp-sat]
        default: auto
      time_limit_s: {description: 'The solver''s limit for a repair, in work and not by the clock.', type: number,
        exclusiveMinimum: 0, default: 20}
  permutation:
    description: The test of each repair.
    type: object
    additionalProperties: false
    properties:
      count: {description: 'The shuffles of the clusters, for each repair''s p.', type: integer, minimum: 1,
        maximum: 10000000, default: 1000}
      constraint:
        description: The level of the observed and the shuffled costs alike.
        type: string
        enum: [balanced, distinct, distinct-20b, minimal]
        default: distinct
  selection:
    description: The choice of the best cut.
    type: object
    additionalProperties: false
    properties:
      max_p: {description: A cut qualifies only if its p is below this., type: number, exclusiveMinimum: 0,
        maximum: 1, default: 0.05}
      max_edits_percent: {description: Its edits must also be within this share of the uncollapsed circuit's
          edges., type: number, minimum: 0, default: 25}
  locomotion:
    description: Circuits that are repaired to given fibers (Avila et al. 2024), simulated and searched.
      [] turns them off.
    type: array
    items:
      type: object
      additionalProperties: false
      properties:
        name: {description: The circuit's name in the results., type: string, minLength: 1}
        kind:
          description: The connections that it is made of.
          type: string
          enum: [chemical, gap]
        published:
          description: A file with the authors' own repair.
          type: [string, 'null']
          format: file
        require_input: {description: '`false` lets a neuron end without inputs.', type: boolean}
        fibers:
          description: The circuit's neurons, in the fibers that it is repaired to.
          type: array
          items:
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 1
            uniqueItems: true
          minItems: 1
        driven:
          description: The groups of neurons or classes that the stability analysis drives.
          type: array
          items:
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 1
            uniqueItems: true
        stimuli:
          description: The inputs of tests 2 and 3.
          type: array
          items:
            type: object
            additionalProperties: false
            properties:
              neurons:
                description: The neurons or classes that get a sine wave.
                type: array
                items: {type: string, minLength: 1, format: neuron}
                minItems: 1
                uniqueItems: true
              frequency_hz: {description: Its frequency., type: number, exclusiveMinimum: 0}
            required: [neurons, frequency_hz]
          minItems: 1
      required: [name, kind, fibers, stimuli]
    uniqueNames: true
    default:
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
  symmetry:
    description: Fibers, orbits and building blocks.
    type: object
    additionalProperties: false
    properties:
      sources_share_fiber: {description: Whether neurons without inputs are one fiber., type: boolean,
        default: true}
      trail_bound: {description: Counting a block's trails stops here., type: integer, minimum: 1, default: 10000}
      near:
        description: Near fibers of the whole wiring.
        type: object
        additionalProperties: false
        properties:
          groups:
            description: Their number; `auto` takes the one that stands out most from random networks.
            type: [integer, string]
            minimum: 1
            pattern: ^auto$
            default: auto
          by:
            description: The ties that group them.
            type: string
            enum: [inputs, outputs, both]
            default: both
          gap_junctions: {description: Whether gap junctions count., type: boolean, default: true}
          null_networks: {description: Random networks with the same degrees., type: integer, minimum: 1,
            maximum: 100000, default: 3}
          resamples: {description: 'Resamples of the synapses, for each group''s support.', type: integer,
            minimum: 1, maximum: 100000, default: 10}
      described:
        description: Where the text of the paper describes another chemical network than the `published`
          one.
        type: array
        items:
          type: object
          additionalProperties: false
          properties:
            name: {description: A circuit under `locomotion`., type: string, minLength: 1}
            file: {description: The network that the text describes., type: string, format: file, minLength: 1}
            add:
              description: Edges that the file lacks.
              type: array
              items:
                type: array
                items: {type: string, minLength: 1, format: neuron}
                minItems: 2
                maxItems: 2
          required: [name, file]
        default:
        - name: backward-chemical
          file: third-party:locomotion-earlier/Backwards Chemical Hernans symmetry.tsv
          add:
          - [AVAL, AVEL]
          - [AVAR, AVER]
  model:
    description: The neuron model, for every simulation.
    type: object
    additionalProperties: false
    properties:
      leak_per_s: {description: How fast a voltage returns to rest., type: number, exclusiveMinimum: 0,
        default: 10.0}
      coupling_per_s: {description: The strength of each synapse and gap junction., type: number, exclusiveMinimum: 0,
        default: 100.0}
      capacitance_pf: {description: The membrane's capacitance., type: number, exclusiveMinimum: 0, default: 1.0}
      rest_mv: {description: The resting potential., type: number, default: -35.0}
      gamma_per_mv: {description: The steepness of the release's sigmoid., type: number, exclusiveMinimum: 0,
        default: 0.125}
      rise_per_s: {description: How fast a type II synapse opens., type: number, exclusiveMinimum: 0,
        default: 1.0}
      decay_per_s: {description: How fast it closes., type: number, exclusiveMinimum: 0, default: 5.0}
      excitatory_mv: {description: The reversal potential of an excitatory synapse., type: number, default: 0.0}
      inhibitory_mv: {description: The reversal potential of an inhibitory synapse., type: number, default: -45.0}
  simulation:
    description: The tests of the circuits under `locomotion`, and your own runs and sweeps.
    type: object
    additionalProperties: false
    properties:
      max_drive_pa: {description: 'The circuits'' search for an instability ends here, and so does a sweep
          that finds no threshold.', type: number, exclusiveMinimum: 0, default: 500}
      protocol:
        description: How a run is made and measured.
        type: object
        additionalProperties: false
        properties:
          duration_s: {description: The length of each run., type: number, minimum: 0.01, default: 5.0}
          window_s: {description: Synchrony is measured over this much of the end of a run., type: number,
            minimum: 0.01, default: 1.0}
          step_s: {description: The integrator's step., type: number, exclusiveMinimum: 0, default: 0.0001}
          sigma_mv: {description: The width of LoS., type: number, exclusiveMinimum: 0, default: 0.1}
          synchronous_los: {description: An LoS from here on counts as 1., type: number, exclusiveMinimum: 0,
            maximum: 1, default: 0.999}
      weak_drive:
        description: The drive of test 3, of test 2 where there is no threshold, and of the closed loop.
        type: object
        additionalProperties: false
        properties:
          constant_pa: {description: Its steady part., type: number, default: 0.1}
          amplitude_pa: {description: The size of its sine wave., type: number, minimum: 0, default: 0.5}
          walk_pa: {description: The size of its random walk., type: number, minimum: 0, default: 0.01}
      test1:
        description: No stimulus, from a perturbed start.
        type: object
        additionalProperties: false
        properties:
          spreads:
            description: The deviations of the synapses' initial state.
            type: object
            additionalProperties: false
            properties:
              start: {description: The first value., type: number, minimum: 0}
              stop: {description: The values go up to this., type: number, minimum: 0}
              step: {description: The distance between two values., type: number, exclusiveMinimum: 0}
            required: [start, stop, step]
            default: {start: 0, stop: 0.1, step: 0.01}
          mv_per_spread: {description: The initial voltages' deviation per unit of spread; the paper's
              Fig. 13 has 10 mV at 0.1., type: number, minimum: 0, default: 100}
      test2:
        description: A drive near the threshold.
        type: object
        additionalProperties: false
        properties:
          threshold_shares:
            description: The steady drive, as shares of the drive that makes rest unstable.
            type: array
            items: {type: number, minimum: 0}
            minItems: 1
            uniqueItems: true
            default: [0.9]
          amplitude_share: {description: 'The sine wave''s size, as a share of that threshold.', type: number,
            minimum: 0, default: 0.05}
      test3:
        description: Noise on the weights.
        type: object
        additionalProperties: false
        properties:
          weight_sds:
            description: The deviations of the noise on the weights.
            type: object
            additionalProperties: false
            properties:
              start: {description: The first value., type: number, minimum: 0}
              stop: {description: The values go up to this., type: number, minimum: 0}
              step: {description: The distance between two values., type: number, exclusiveMinimum: 0}
            required: [start, stop, step]
            default: {start: 0, stop: 0.1, step: 0.01}
          repeats: {description: The runs at each deviation., type: integer, minimum: 1, maximum: 100000,
            default: 10}
          models:
            description: The kinds of connection that are tested.
            type: array
            items:
              type: string
              enum: [gap, type-I, type-II]
            minItems: 1
            uniqueItems: true
            default: [gap, type-II]
      runs:
        description: Simulations of `connectome`.
        type: array
        items:
          type: object
          additionalProperties: false
          properties:
            name:
              description: 'The name of its folder: letters, digits, `-` and `_`.'
              type: string
              pattern: ^\w[\w-]*$
              not: {const: figures}
            synapse:
              description: A type I synapse follows its sender's voltage at once, and a type II opens
                and closes slowly.
              type: string
              enum: [type-I, type-II]
            remove:
              description: The neurons or classes to remove.
              type: array
              items: {type: string, minLength: 1, format: neuron}
            inhibitory:
              description: The neurons or classes that inhibit, beside those that the table of neurons
                marks.
              type: array
              items: {type: string, minLength: 1, format: neuron}
            drive:
              description: For a neuron or class, a constant current in pA.
              type: object
              additionalProperties: {type: number}
            pulse:
              description: 'For a neuron or class, a pulse: its size in pA, and its start and its length
                in s.'
              type: object
              additionalProperties:
                type: array
                items: {type: number}
                minItems: 3
                maxItems: 3
            sine:
              description: 'For a neuron or class, a sine: its amplitude in pA and its frequency in Hz.'
              type: object
              additionalProperties:
                type: array
                items: {type: number}
                minItems: 2
                maxItems: 2
            duration_s: {description: The length of the run., type: number, exclusiveMinimum: 0, maximum: 10000}
            sample_s: {description: The time between two samples., type: number, minimum: 1.0e-06}
            noise_pa: {description: The deviation of a current that each neuron gets anew every millisecond.,
              type: number, minimum: 0}
            weight_noise: {description: The deviation of the noise that is added to each weight., type: number,
              minimum: 0}
            perturb_mv: {description: The deviation by which the voltages start off the equilibrium.,
              type: number, minimum: 0}
            start:
              description: 'The equilibrium to start at: the one without any drive, or the one under the
                constant drive.'
              type: string
              enum: [rest, driven]
          required: [name]
        uniqueNames: true
        default: []
      sweeps:
        description: Sweeps of `connectome`. A study with no run, sweep or circuit gets one of the drive
          into all neurons.
        type: array
        items:
          type: object
          additionalProperties: false
          properties:
            name:
              description: 'The name of its folder: letters, digits, `-` and `_`.'
              type: string
              pattern: ^\w[\w-]*$
              not: {const: figures}
            synapse:
              description: A type I synapse follows its sender's voltage at once, and a type II opens
                and closes slowly.
              type: string
              enum: [type-I, type-II]
            remove:
              description: The neurons or classes to remove.
              type: array
              items: {type: string, minLength: 1, format: neuron}
            inhibitory:
              description: The neurons or classes that inhibit, beside those that the table of neurons
                marks.
              type: array
              items: {type: string, minLength: 1, format: neuron}
            drive:
              description: The neurons or classes that are driven; if none is named, all.
              type: array
              items: {type: string, minLength: 1, format: neuron}
            over:
              description: 'What is swept: the drive in pA, the deviation of noise on the weights, or
                a constant of the model.'
              type: string
              enum: [drive, weight_noise, leak_per_s, coupling_per_s, capacitance_pf, rest_mv, gamma_per_mv,
                rise_per_s, decay_per_s, excitatory_mv, inhibitory_mv]
            start:
              description: The first value; by default 0, or the constant's own value.
              type: [number, 'null']
            up_to:
              description: The last value; for the drive by default about twice the threshold.
              type: [number, 'null']
            steps: {description: The number of values., type: integer, minimum: 2, maximum: 1000}
            drive_pa:
              description: The size of the drive, while something else is swept.
              type: [number, 'null']
            coloring:
              description: A coloring to use in place of the fibers.
              type: [string, 'null']
              format: file
            near:
              description: A number of near fibers to use in place of the fibers.
              type: [integer, 'null']
              minimum: 1
            duration_s: {description: The length of each run., type: number, exclusiveMinimum: 0, maximum: 10000}
            perturb_mv: {description: The deviation by which the voltages start off the equilibrium.,
              type: number, exclusiveMinimum: 0}
            repeats: {description: The draws of the noise on the weights., type: integer, minimum: 1,
              maximum: 100}
          required: [name]
        uniqueNames: true
        default: []
  flow:
    description: A signal's random walk through the wiring.
    type: object
    additionalProperties: false
    properties:
      network:
        description: The network; null takes `connectome`, with synapses and gap junctions added up.
        type: [string, 'null']
        format: wiring
        default: null
      tau: {description: 'The chance that the walk follows an edge, and does not jump to a random neuron.',
        type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.85}
      times:
        description: The Markov times that are scanned.
        type: object
        additionalProperties: false
        properties:
          start: {description: The shortest time., type: number, exclusiveMinimum: 0, default: 0.0625}
          stop: {description: The longest time., type: number, exclusiveMinimum: 0, default: 64}
          per_doubling: {description: The times in each doubling., type: integer, minimum: 1, default: 12}
      runs: {description: The runs of Louvain at each time., type: integer, minimum: 2, maximum: 10000000,
        default: 100}
      selection:
        description: Which partitions count as robust.
        type: object
        additionalProperties: false
        properties:
          max_vi: {description: 'The most that partitions may differ within a plateau, and between the
              runs at its best time.', type: number, exclusiveMinimum: 0, maximum: 1, default: 0.1}
          min_span: {description: The least ratio of a plateau's last time to its first., type: number,
            minimum: 1, default: 1.1}
          max_communities: {description: A partition with more communities is not selected., type: integer,
            minimum: 2, default: 10}
          times:
            description: Explicit Markov times replace the automatic choice.
            type: array
            items: {type: number, exclusiveMinimum: 0}
            uniqueItems: true
            default: []
          names:
            description: The partitions' names from fine to coarse; the rest are P1, P2 and so on, by
              their place.
            type: array
            items:
              type: string
              pattern: ^[A-Za-z]+$
              not:
                enum: [roles, neuron]
            uniqueItems: true
            default: []
      roles:
        description: Groups of neurons with a like pattern of flow.
        type: object
        additionalProperties: false
        properties:
          alpha: {description: How much long paths count in a neuron's pattern., type: number, exclusiveMinimum: 0,
            exclusiveMaximum: 1, default: 0.95}
          gamma: {description: A larger value adds more links to the spanning tree of like neurons., type: number,
            minimum: 0, default: 0.5}
          markov_time: {description: The time at which that graph is cut into roles., type: number, exclusiveMinimum: 0,
            default: 30}
      strong_response: {description: A neuron responds strongly if its flow passes this multiple of its
          usual flow., type: number, minimum: 1, default: 1.6666666667}
      pagerank_test:
        description: The classes whose PageRank is tested for being higher than the other neurons'.
        type: array
        items: {type: string, minLength: 1, format: neuron}
        minItems: 1
        uniqueItems: true
        default: [DD, VD]
      command_neurons:
        description: Each role's links to these are counted.
        type: array
        items: {type: string, minLength: 1, format: neuron}
        minItems: 1
        uniqueItems: true
        default: [AVA, AVD, DVA, PVC]
      stimuli:
        description: A stimulus with none of its neurons in the network is left out.
        type: array
        items:
          type: object
          additionalProperties: false
          properties:
            name: {description: The group's name in the results., type: string, minLength: 1}
            neurons:
              description: Its members.
              type: array
              items: {type: string, minLength: 1, format: neuron}
              minItems: 1
              uniqueItems: true
          required: [name, neurons]
        uniqueNames: true
        default:
        - name: i1
          neurons: [PLML, PLMR, PVDL, PVDR, PDEL, PDER]
        - name: i2
          neurons: [ADEL, ADER, ALML, ALMR, AQR, AVM, BDUL, BDUR, FLPL, FLPR, SIADL, SIADR]
        - name: i3
          neurons: [PHAL, PHAR, PHBL, PHBR]
        - name: i4
          neurons: [ADLL, ADLR, ASHL, ASHR, ASKL, ASKR]
  ablation:
    description: What the removal of neurons does to the flow communities.
    type: object
    additionalProperties: false
    properties:
      per_doubling: {description: The Markov times in each doubling; half as many for pairs., type: integer,
        minimum: 1, default: 6}
      margin: {description: The times reach this factor beyond the selected partitions., type: number,
        minimum: 1, default: 2}
      singles:
        description: The scan that removes one neuron at a time.
        type: object
        additionalProperties: false
        properties:
          count:
            description: 'The neurons to remove: `all`, or the size of a seeded sample.'
            type: [integer, string]
            minimum: 3
            pattern: ^all$
            default: all
          cold_runs: {description: Louvain runs from scratch at each time., type: integer, minimum: 2,
            maximum: 10000000, default: 20}
          epoch_steps: {description: Refine the times until each partition lasts this many steps., type: integer,
            minimum: 0, maximum: 100000, default: 0}
          chunks: {description: The number of jobs., type: integer, minimum: 1, maximum: 100000, default: 4}
      pairs:
        description: The scan that removes two.
        type: object
        additionalProperties: false
        properties:
          count:
            description: 'The pairs to remove: `all`, or the size of a seeded sample.'
            type: [integer, string]
            minimum: 3
            pattern: ^all$
            default: 600
          cold_runs: {description: 'Louvain runs from scratch, where the intact network''s runs disagree.',
            type: integer, minimum: 1, maximum: 10000000, default: 10}
          chunks: {description: The number of jobs., type: integer, minimum: 1, maximum: 100000, default: 4}
      top_share: {description: The share of the pairs that count as the top ones., type: number, exclusiveMinimum: 0,
        maximum: 1, default: 0.01}
      rescan_runs: {description: 'The cold runs with which the top pairs are scanned again, as singles
          are; 0 skips it.', type: integer, minimum: 0, maximum: 10000000, default: 30}
  dynamics:
    description: Simulations of the whole wiring.
    type: object
    additionalProperties: false
    properties:
      tolerance_mv: {description: 'The local error of the stiff solver, also in runs and sweeps.', type: number,
        exclusiveMinimum: 0, default: 0.0001}
      touch:
        description: A constant input.
        type: object
        additionalProperties: false
        properties:
          neurons:
            description: The neurons or classes that get it.
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 1
            uniqueItems: true
            default: [PLM]
          drive_pa: {description: Its size., type: number, exclusiveMinimum: 0, default: 2000}
          duration_s: {description: The length of the run., type: number, minimum: 0.1, default: 20}
      mode_neurons:
        description: The touch modes are theirs; a second reading takes all neurons.
        type: array
        items: {type: string, minLength: 1, format: neuron}
        minItems: 1
        uniqueItems: true
        default: [DB, DD, VB, VD]
      positions:
        description: WormAtlas's soma positions. Offline, with null, or with your own `neurons`, the table's
          are used.
        type: [string, 'null']
        format: file
        default: third-party:soma-positions/celegans_herm.db
      impulse:
        description: A brief, random current into all neurons.
        type: object
        additionalProperties: false
        properties:
          size_pa: {description: Its norm., type: number, exclusiveMinimum: 0, default: 1000.0}
          pulse_s: {description: How long it lasts., type: number, exclusiveMinimum: 0, default: 1.0e-05}
          window_s: {description: How much of the response is split into modes., type: number, exclusiveMinimum: 0,
            default: 0.03}
          sample_s: {description: The time between the response's samples., type: number, exclusiveMinimum: 0,
            default: 3.0e-05}
          energy: {description: Modes are kept until they hold this share., type: number, exclusiveMinimum: 0,
            exclusiveMaximum: 1, default: 0.99}
          energy_rule:
            description: Whether that is a share of the singular values' sum, or of their squares.
            type: string
            enum: [sum, squares]
            default: sum
      trials: {description: The impulses given to the real wiring., type: integer, minimum: 1, maximum: 100000,
        default: 100}
      random_modes: {description: The random patterns that the modes are compared with., type: integer,
        minimum: 1, maximum: 10000000, default: 1000}
      null_networks: {description: The random networks of each kind., type: integer, minimum: 0, maximum: 100000,
        default: 5}
      null_trials: {description: The impulses given to each of them., type: integer, minimum: 1, maximum: 100000,
        default: 10}
      readings:
        description: Other readings of the paper's method.
        type: object
        additionalProperties: false
        properties:
          trials: {description: The impulses for each reading., type: integer, minimum: 1, maximum: 100000,
            default: 10}
          windows_s:
            description: The windows that are tried.
            type: array
            items: {type: number, exclusiveMinimum: 0}
            minItems: 1
            default: [0.003, 0.01, 0.03, 0.1, 0.3]
          sizes_pa:
            description: The sizes that are tried; the paper's text has 10 mA.
            type: array
            items: {type: number, exclusiveMinimum: 0}
            minItems: 1
            default: [1000, 10000000000]
      wave:
        description: A wave that travels along the body.
        type: object
        additionalProperties: false
        properties:
          dorsal:
            description: The neurons that get the body's bend as input.
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 1
            uniqueItems: true
            default: [DB]
          ventral:
            description: Those that get it with the other sign.
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 1
            uniqueItems: true
            default: [VB]
          amplitude_pa: {description: The size of that input., type: number, exclusiveMinimum: 0, default: 3.0}
          frequency_hz: {description: The wave's frequency., type: number, exclusiveMinimum: 0, default: 1.0}
          wavenumber: {description: The waves along the body's length., type: number, default: 0.886}
      wavenumbers:
        description: Other wavenumbers to try.
        type: object
        additionalProperties: false
        properties:
          start: {description: The first value., type: number}
          stop: {description: The values go up to this., type: number}
          step: {description: The distance between two values., type: number, exclusiveMinimum: 0}
        required: [start, stop, step]
        default: {start: 0, stop: 2, step: 0.05}
      frequencies_hz:
        description: Other frequencies to try.
        type: array
        items: {type: number, exclusiveMinimum: 0}
        minItems: 1
        default: [0.25, 0.5, 1, 2, 4]
      circuit:
        description: The classes of the motor circuit, whose parts are simulated alone.
        type: object
        additionalProperties: false
        properties:
          sensory:
            description: The touch receptors.
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 1
            uniqueItems: true
            default: [ALM, AVM, PLM]
          inter:
            description: The neurons in between.
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 1
            uniqueItems: true
            default: [AVA, AVB, AVD, AVE, ASH, AQR, DVA, PVC, PQR]
          motor:
            description: The motor neurons.
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 1
            uniqueItems: true
            default: [DA, DB, DD, VA, VB, VD]
      ablate_every_class: {description: '`false` ablates only the classes of the circuit.', type: boolean,
        default: false}
  robustness:
    description: The checks of a cohort's clusters and repair.
    type: object
    additionalProperties: false
    properties:
      regions: {description: The parts of the body; the stricter shuffle keeps a neuron in its class and
          part., type: integer, minimum: 1, default: 2}
      resampling:
        description: The clusters and repairs with other animals and neurons.
        type: object
        additionalProperties: false
        properties:
          bootstraps: {description: The resamples of the animals., type: integer, minimum: 1, maximum: 100000,
            default: 100}
          louvain_runs: {description: 'The Louvain runs in each resample, control and search.', type: integer,
            minimum: 1, maximum: 10000000, default: 100}
          permutations: {description: The shuffles in each resample., type: integer, minimum: 1, maximum: 10000000,
            default: 199}
          min_animals: {description: A pair seen in fewer animals is marked., type: integer, minimum: 1,
            default: 3}
          neurons: {description: The neurons to leave out one at a time; a seeded sample if there are
              more., type: integer, minimum: 0, default: 30}
      variants:
        description: Other preprocessing to try.
        type: array
        items:
          type: object
          additionalProperties: false
          properties:
            name: {description: The variant's name in the results., type: string, minLength: 1}
            preprocessing:
              description: Keys that are laid over `preprocessing`.
              type: object
              additionalProperties: false
              properties:
                despike_sd: {description: Replace frames this many robust deviations from the running
                    median by it; 0 is off., type: number, minimum: 0}
                detrend: {description: 'Take out each trace''s straight-line slope and keep its mean,
                    on which LoS depends.', type: boolean}
                smooth_frames: {description: The deviation of a Gaussian kernel; 0 is off., type: number,
                  minimum: 0, maximum: 1000000}
                drop_states:
                  description: Frames in these states count as missing.
                  type: array
                  items:
                    type: [string, integer]
                trend_frames:
                  description: Take out a running mean of this many frames, if any, and keep the trace's
                    own mean.
                  type: integer
                  minimum: 0
                  not: {const: 1}
                derivative: {description: Use the changes from frame to frame., type: boolean}
          required: [name, preprocessing]
        uniqueNames: true
        default:
        - name: detrended
          preprocessing: {detrend: true}
        - name: despiked
          preprocessing: {despike_sd: 5}
        - name: smoothed
          preprocessing: {smooth_frames: 3}
      edit_constraint:
        description: The level at which each edit's support is found.
        type: string
        enum: [balanced, distinct, distinct-20b, minimal]
        default: distinct
      check_connectome:
        description: A second wiring. Empty or null takes cook, or varshney if the study has cook.
        type: [string, 'null']
        format: wiring
        default: ''
      pairwise:
        description: The test over pairs of neurons.
        type: object
        additionalProperties: false
        properties:
          metrics:
            description: 'Correlations, or `los:WIDTH`. With `los_widths: auto`, a width is scaled like
              the others.'
            type: array
            items: {type: string, pattern: '^(pearson|spearman|kendall|distance|covariance|los:.+)$'}
            default: [pearson, 'los:0.16']
          permutations: {description: 'The permutations, and as many surrogates.', type: integer, minimum: 1,
            maximum: 10000000, default: 999}
          distance_pieces: {description: The pieces of the spline that controls distance; at most one
              for each 20 pairs., type: integer, minimum: 1, default: 20}
          state_names:
            description: Names for the recordings' states; states of one name count as one.
            type: object
            additionalProperties: {type: string, minLength: 1}
            default: {}
      calibration:
        description: The errors of the test over pairs and of the repairs, on simulated cohorts of each
          cohort's neurons.
        type: object
        additionalProperties: false
        properties:
          imaging:
            description: Each simulated cohort, as under `planted`.
            type: object
            additionalProperties: false
            properties:
              animals: {description: How many animals are simulated., type: integer, minimum: 1, maximum: 100000,
                default: 7}
              frames: {description: The frames of each., type: integer, minimum: 10, maximum: 1000000,
                default: 600}
              noise: {description: The deviation of the noise., type: number, minimum: 0, default: 0.1}
              missing: {description: The share of neurons that an animal lacks., type: number, minimum: 0,
                maximum: 0.5, default: 0.15}
          null_trials: {description: The trials for each of two kinds of activity without fibers., type: integer,
            minimum: 1, maximum: 100000, default: 10}
          permutations: {description: The shuffles in each trial., type: integer, minimum: 1, maximum: 10000000,
            default: 99}
          fiber_size: {description: One fiber is planted for this many neurons., type: integer, minimum: 2,
            default: 4}
          noise:
            description: The noise levels at which planted fibers are looked for.
            type: array
            items: {type: number, minimum: 0}
            minItems: 1
            uniqueItems: true
            default: [0.05, 0.2, 0.8]
          animals:
            description: The numbers of animals in which they are looked for.
            type: array
            items: {type: integer, minimum: 1, maximum: 100000}
            minItems: 1
            uniqueItems: true
            default: [2, 4, 8]
          repeats: {description: The trials at each noise and number of animals., type: integer, minimum: 1,
            maximum: 100000, default: 2}
      controls:
        description: The clustering and its p, on simulated cohorts like `planted`.
        type: object
        additionalProperties: false
        properties:
          noise:
            description: The noise levels at which the clustering should find planted fibers.
            type: array
            items: {type: number, minimum: 0}
            minItems: 1
            uniqueItems: true
            default: [0.02, 0.05, 0.1, 0.2, 0.4]
          animals:
            description: The numbers of animals in which it should find them.
            type: array
            items: {type: integer, minimum: 1, maximum: 100000}
            minItems: 1
            uniqueItems: true
            default: [1, 2, 4, 8]
          repeats: {description: The trials at each noise and number of animals., type: integer, minimum: 1,
            maximum: 100000, default: 3}
          frames: {description: The frames of each simulated animal., type: integer, minimum: 10, maximum: 1000000,
            default: 600}
          null_trials: {description: 'Random clusterings, to count false positives.', type: integer, minimum: 1,
            maximum: 100000, default: 100}
          permutations: {description: The shuffles in each of those trials., type: integer, minimum: 1,
            maximum: 10000000, default: 199}
  search:
    description: The search for the coloring that needs the fewest edits.
    type: object
    additionalProperties: false
    properties:
      colors:
        description: The numbers of clusters on the curves.
        type: array
        items: {type: integer, minimum: 1}
        minItems: 1
        uniqueItems: true
        default: [2, 4, 7, 10]
      null_networks: {description: Random networks with the same degrees., type: integer, minimum: 1,
        maximum: 100000, default: 19}
      effort: {description: 'The effort of each search, as a share of `wormsym symmetrize`''s.', type: number,
        exclusiveMinimum: 0, default: 0.015}
      slack: {description: A coloring within this many edits of the best is near-best., type: number,
        minimum: 0, default: 1}
      folds: {description: 'The folds of the animals, for the held-out synchrony.', type: integer, minimum: 2,
        default: 3}
  prediction:
    description: The prediction of held-out neurons, and its verdict.
    type: object
    additionalProperties: false
    properties:
      verdict:
        description: '`pairwise` takes the verdict from the test over pairs.'
        type: string
        enum: [prediction, pairwise]
        default: prediction
      shuffles: {description: 'The shuffled wirings for the verdict''s p, and the most for any other.',
        type: integer, minimum: 1, maximum: 10000000, default: 1999}
      worthwhile_gain: {description: 'A yes needs this share of the variance, and a no must rule out this
          share of the ceiling.', type: number, exclusiveMinimum: 0, maximum: 1, default: 0.01}
      absolute: {description: '`true` drops the sign of each animal''s correlations.', type: boolean,
        default: false}
      relations:
        description: 'Further models: contact, neuropeptides, monoamines, or files of networks.'
        type: array
        items: {type: string, format: wiring, minLength: 1}
        uniqueItems: true
        default: []
      features:
        description: 'Further models: files with a row of numbers for each neuron.'
        type: array
        items: {type: string, format: file, minLength: 1}
        uniqueItems: true
        default: []
      rival:
        description: Relations or features, by name or file, that join anatomy instead.
        type: array
        items: {type: string, format: name-or-file, minLength: 1}
        uniqueItems: true
        default: []
      further:
        description: The verdict's checks, and what the workflow and `wormsym predict --further` add to
          the quick models.
        type: object
        additionalProperties: false
        properties:
          models:
            description: The slower models.
            type: array
            items:
              type: string
              enum: [fibers, near-fibers, flow-communities, flow-roles, kunert, linear-network]
            uniqueItems: true
            default: [fibers, near-fibers, flow-communities, flow-roles, kunert, linear-network]
          markov_time: {description: The Markov time of the flow communities., type: number, exclusiveMinimum: 0,
            default: 3}
          network_shuffles: {description: The shuffles of the linear network; each one fits it anew.,
            type: integer, minimum: 1, maximum: 10000000, default: 19}
          relations:
            description: Bundled relations to try as models, on the neurons that they cover.
            type: array
            items:
              type: string
              enum: [contact, neuropeptides, monoamines]
            uniqueItems: true
            default: [contact, neuropeptides, monoamines]
          wirings:
            description: Other wirings for the verdict's model.
            type: array
            items: {type: string, format: wiring, minLength: 1}
            uniqueItems: true
            default: [cook, pooled]
          rivals:
            description: Every verdict is checked with each of these added to anatomy.
            type: array
            items:
              type: string
              enum: [contact, neuropeptides, monoamines]
            uniqueItems: true
            default: [contact]
          definitions:
            description: Every verdict is checked under each of these definitions of synchrony.
            type: array
            items:
              type: object
              additionalProperties: false
              properties:
                name: {description: The definition's name in the results., type: string, minLength: 1}
                preprocessing:
                  description: Keys that are laid over `preprocessing`.
                  type: object
                  additionalProperties: false
                  properties:
                    despike_sd: {description: Replace frames this many robust deviations from the running
                        median by it; 0 is off., type: number, minimum: 0}
                    detrend: {description: 'Take out each trace''s straight-line slope and keep its mean,
                        on which LoS depends.', type: boolean}
                    smooth_frames: {description: The deviation of a Gaussian kernel; 0 is off., type: number,
                      minimum: 0, maximum: 1000000}
                    drop_states:
                      description: Frames in these states count as missing.
                      type: array
                      items:
                        type: [string, integer]
                    trend_frames:
                      description: Take out a running mean of this many frames, if any, and keep the trace's
                        own mean.
                      type: integer
                      minimum: 0
                      not: {const: 1}
                    derivative: {description: Use the changes from frame to frame., type: boolean}
                absolute: {description: '`true` drops the sign of each animal''s correlations.', type: boolean}
              required: [name]
            uniqueNames: true
            default:
            - name: derivatives
              preprocessing: {derivative: true}
            - {name: absolute values, absolute: true}
            - name: absolute, of derivatives
              preprocessing: {derivative: true}
              absolute: true
            - name: without slow trend
              preprocessing: {trend_frames: 200}
      published:
        description: Published cohorts that are shown beside your own, if their files can be had.
        type: array
        items: {type: string, minLength: 1}
        uniqueItems: true
        default: [dag, kato, uzel, bokman-unc13, bokman-unc31]
      compare:
        description: Pairs of cohorts whose gains are subtracted.
        type: array
        items:
          type: array
          items: {type: string}
          minItems: 2
          maxItems: 2
          uniqueItems: true
        default:
        - [bokman-unc13, bokman-unc31]
      calibration:
        description: Simulated cohorts, to count the verdict's errors.
        type: object
        additionalProperties: false
        properties:
          cohorts:
            description: They have the neurons of these cohorts.
            type: array
            items: {type: string, minLength: 1}
            uniqueItems: true
            default: [planted]
          imaging:
            description: Each simulated cohort. The noise is a multiple of the signal.
            type: object
            additionalProperties: false
            properties:
              animals: {description: How many animals are simulated., type: integer, minimum: 1, maximum: 100000,
                default: 5}
              frames: {description: The frames of each., type: integer, minimum: 10, maximum: 1000000,
                default: 200}
              noise: {description: The deviation of the noise., type: number, minimum: 0, default: 0.5}
              missing: {description: The share of neurons that an animal lacks., type: number, minimum: 0,
                maximum: 0.5, default: 0.15}
          null_trials: {description: 'The trials for each of seven kinds of activity without wiring, and
              of three kinds in other neurons.', type: integer, minimum: 1, maximum: 100000, default: 20}
          shuffles: {description: The shuffles for each trial's p., type: integer, minimum: 1, maximum: 10000000,
            default: 99}
          noise:
            description: The noise levels at which the power is measured, as multiples of the signal.
            type: array
            items: {type: number, minimum: 0}
            minItems: 1
            uniqueItems: true
            default: [0.5, 2, 4]
          animals:
            description: The numbers of animals at which it is measured.
            type: array
            items: {type: integer, minimum: 1, maximum: 100000}
            minItems: 1
            uniqueItems: true
            default: [2, 8]
          repeats: {description: The trials at each noise and number of animals., type: integer, minimum: 1,
            maximum: 100000, default: 2}
  experiments:
    description: Virtual experiments on `connectome`. A default one is left out if the wiring lacks its
      neurons.
    type: array
    items:
      type: object
      additionalProperties: false
      properties:
        name:
          description: 'Its folder under `results/experiments`: letters, digits, `-` and `_`, and not
            `figures`.'
          type: string
          pattern: ^\w[\w-]*$
          not: {const: figures}
        stimulate:
          description: The neurons or classes that get the stimulus.
          type: array
          items: {type: string, minLength: 1, format: neuron}
          minItems: 1
          uniqueItems: true
        read:
          description: The neurons or classes whose response counts.
          type: array
          items: {type: string, minLength: 1, format: neuron}
          minItems: 1
          uniqueItems: true
        remove:
          description: The responses are also given without these neurons or classes.
          type: array
          items: {type: string, minLength: 1, format: neuron}
        cut:
          description: The same lesion cuts these connections, each a source and a target.
          type: array
          items:
            type: array
            items: {type: string, minLength: 1, format: neuron}
            minItems: 2
            maxItems: 2
        gap_junctions: {description: 'With `false`, the same lesion takes all gap junctions.', type: boolean}
        models:
          description: The models of the response.
          type: array
          items:
            type: string
            enum: [flow, dynamics]
          minItems: 1
          uniqueItems: true
        size: {description: How many the scan removes at a time., type: integer, minimum: 1, maximum: 3}
        each:
          description: What the scan removes as one.
          type: string
          enum: [class, neuron]
        top:
          description: List only this many sets.
          type: [integer, 'null']
          minimum: 1
        check: {description: 'Whether the ranking is checked, as `scan_checks` says.', type: boolean}
        needed:
          description: What real ablations found to be needed for this response. Each model's ranks for
            them are reported.
          type: array
          items: {type: string, minLength: 1, format: neuron}
      required: [name, stimulate, read]
    uniqueNames: true
    default:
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
  scan_checks:
    description: Whether an experiment's ranking holds. The second wiring is `robustness.check_connectome`.
    type: object
    additionalProperties: false
    properties:
      resamples: {description: How often the synapse counts are drawn anew., type: integer, minimum: 1,
        maximum: 100000, default: 50}
      rewirings: {description: 'The rewired networks, in which each neuron keeps its number of connections.',
        type: integer, minimum: 1, maximum: 100000, default: 99}
  track_record:
    description: The models' scores against real responses.
    type: object
    additionalProperties: false
    properties:
      atlas:
        description: The atlas of Randi et al. 2023, which is scored if the study's wiring has 150 of
          the worm's neurons. Null leaves it out.
        type: [string, 'null']
        format: file
        default: third-party:randi-2023/funatlas.h5
      responses:
        description: Your own tables of `stimulated`, `responder` and `response`.
        type: array
        items: {type: string, format: file, minLength: 1}
        uniqueItems: true
        default: []
      wirings:
        description: The wirings that are scored beside the study's, on those of its pairs that they have.
        type: array
        items: {type: string, format: wiring, minLength: 1}
        uniqueItems: true
        default: [varshney, cook, pooled, witvliet-7, witvliet-8]
      min_trials: {description: A pair of the atlas is scored if it has this many trials., type: integer,
        minimum: 1, default: 4}
      max_q: {description: A pair responds if its q-value is below this., type: number, exclusiveMinimum: 0,
        maximum: 1, default: 0.05}
      threshold:
        description: In your own tables, a pair responds if its mean response is at least this in size.
        type: [number, 'null']
        exclusiveMinimum: 0
        default: null
      bootstraps: {description: 'The resamples of the stimulated classes, for the intervals.', type: integer,
        minimum: 1, maximum: 10000000, default: 2000}
$defs:
  cohort:
    type: object
    additionalProperties: false
    properties:
      stages: {$ref: '#/properties/stages'}
      reading: {$ref: '#/properties/reading'}
      circuit: {$ref: '#/properties/circuit'}
      preprocessing: {$ref: '#/properties/preprocessing'}
      synchrony: {$ref: '#/properties/synchrony'}
      activity: {$ref: '#/properties/activity'}
      clustering: {$ref: '#/properties/clustering'}
      consensus: {$ref: '#/properties/consensus'}
      repair: {$ref: '#/properties/repair'}
      permutation: {$ref: '#/properties/permutation'}
      selection: {$ref: '#/properties/selection'}
      robustness: {$ref: '#/properties/robustness'}
      search: {$ref: '#/properties/search'}
      prediction: {$ref: '#/properties/prediction'}
