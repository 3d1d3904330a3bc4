$schema: https://json-schema.org/draft/2020-12/schema
description: The keys of config/config.yaml, whose comments say what each means.
type: object
additionalProperties: false
properties:
  seed: {type: integer, minimum: 0, maximum: 4611686018427387904}
  stages:
    type: array
    items:
      enum: [synchrony, repair, symmetry, simulation, flow, ablation, dynamics, robustness, search, prediction]
    minItems: 1
    uniqueItems: true
  recordings: {$ref: '#/$defs/text'}
  connectome: {type: string, minLength: 1}
  neurons: {$ref: '#/$defs/text'}
  reading:
    type: object
    additionalProperties: false
    properties:
      layout:
        enum: [columns, rows, null]
      time: {$ref: '#/$defs/text'}
      state: {$ref: '#/$defs/text'}
      ignore:
        type: array
        items: {type: string, minLength: 1}
      traces: {$ref: '#/$defs/text'}
      names: {$ref: '#/$defs/text'}
      min_confidence: {type: number}
      index_from: {type: [integer, 'null'], minimum: 0, maximum: 1}
      velocity: {$ref: '#/$defs/text'}
      keep_numbered: {type: boolean}
      axes: {$ref: '#/$defs/text'}
      sheet: {$ref: '#/$defs/text'}
      encoding: {$ref: '#/$defs/text'}
      decimal:
        enum: [., ',', null]
  network_reading:
    type: object
    additionalProperties: false
    properties:
      source: {type: [string, integer, 'null']}
      target: {type: [string, integer, 'null']}
      weight: {type: [string, integer, 'null']}
      type: {type: [string, integer, 'null']}
      header: {type: [boolean, 'null']}
      sources_in:
        enum: [rows, columns, null]
      matrix: {$ref: '#/$defs/text'}
      names: {$ref: '#/$defs/text'}
      keep_non_neurons: {type: boolean}
      graph: {type: [string, integer, 'null']}
      sheet: {$ref: '#/$defs/text'}
      encoding: {$ref: '#/$defs/text'}
      decimal:
        enum: [., ',', null]
  third_party:
    type: object
    additionalProperties: false
    properties:
      cache: {type: string, minLength: 1}
      sources:
        type: object
        propertyNames: {pattern: '^\w[\w.-]*$'}
        additionalProperties:
          type: object
          additionalProperties: false
          required: [url, files]
          properties:
            url: {type: string, pattern: '^https?://'}
            urls:
              type: object
              additionalProperties: {type: string, pattern: '^https?://'}
            files:
              type: object
              propertyNames: {pattern: '^\w[\w. -]*$'}
              additionalProperties: {type: string, pattern: '^[0-9a-f]{64}$'}
  circuit:
    type: object
    additionalProperties: false
    properties:
      neurons:
        type: [array, string, object]
        items: {$ref: '#/$defs/neuron'}
        minItems: 3
        uniqueItems: true
        pattern: ^(all|recorded)$
        additionalProperties: false
        required: [recorded_in]
        properties:
          recorded_in: {$ref: '#/$defs/count'}
      fixed:
        type: array
        items: {$ref: '#/$defs/group'}
  cohorts:
    type: object
    additionalProperties: {$ref: '#/$defs/cohort'}
  whole_brain: {$ref: '#/$defs/cohort'}
  planted:
    type: object
    additionalProperties: false
    properties:
      enabled: {type: boolean}
      fibers: {type: integer, minimum: 2}
      imaging:
        type: object
        additionalProperties: false
        properties:
          animals: {$ref: '#/$defs/count'}
          frames: {type: integer, minimum: 10}
          noise: {$ref: '#/$defs/nonnegative'}
          missing: {type: number, minimum: 0, maximum: 0.5}
  preprocessing: {$ref: '#/$defs/preprocessing'}
  synchrony:
    type: object
    additionalProperties: false
    properties:
      los_widths:
        type: [object, string, 'null']
        pattern: ^auto$
        additionalProperties: false
        required: [start, stop, step]
        properties:
          start: {$ref: '#/$defs/positive'}
          stop: {$ref: '#/$defs/positive'}
          step: {$ref: '#/$defs/positive'}
      correlations:
        type: array
        items:
          enum: [pearson, spearman, kendall, distance, covariance]
        uniqueItems: true
      min_overlap: {type: integer, minimum: 2}
  activity:
    type: object
    additionalProperties: false
    properties:
      shown_metric: {type: string, minLength: 1}
      reference: {$ref: '#/$defs/text'}
      window_frames: {$ref: '#/$defs/count'}
  states:
    type: object
    additionalProperties: false
    properties:
      cohort: {$ref: '#/$defs/text'}
      files: {$ref: '#/$defs/names'}
      neurons: {$ref: '#/$defs/names'}
      reversal:
        type: array
        items:
          type: [string, integer]
  clustering:
    type: object
    additionalProperties: false
    properties:
      methods:
        type: array
        items:
          enum: [clique, louvain]
        minItems: 1
        uniqueItems: true
      louvain_runs: {$ref: '#/$defs/count'}
  consensus:
    type: object
    additionalProperties: false
    properties:
      cluster_counts:
        type: [array, string]
        pattern: ^auto$
        items: {$ref: '#/$defs/count'}
        minItems: 1
        uniqueItems: true
  repair:
    type: object
    additionalProperties: false
    properties:
      constraint: {$ref: '#/$defs/constraint'}
      connectomes:
        type: array
        items:
          enum: [collapsed, uncollapsed, with-sources]
        minItems: 1
        uniqueItems: true
      penalties:
        type: array
        items:
          type: array
          items: {$ref: '#/$defs/positive'}
          minItems: 2
          maxItems: 2
        minItems: 1
        uniqueItems: true
      measure:
        enum: [edges, merged]
      prohibited: {$ref: '#/$defs/text'}
      protected: {$ref: '#/$defs/text'}
      mode:
        enum: [both, add-only, remove-only]
      require_input: {type: boolean}
      solver:
        enum: [auto, cp-sat]
      time_limit_s: {$ref: '#/$defs/positive'}
  permutation:
    type: object
    additionalProperties: false
    properties:
      count: {$ref: '#/$defs/count'}
      constraint: {$ref: '#/$defs/constraint'}
  selection:
    type: object
    additionalProperties: false
    properties:
      max_p: {$ref: '#/$defs/share'}
      max_edits_percent: {$ref: '#/$defs/nonnegative'}
  locomotion:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name, kind, fibers, stimuli]
      properties:
        name: {type: string, minLength: 1}
        kind:
          enum: [chemical, gap]
        published: {$ref: '#/$defs/text'}
        require_input: {type: boolean}
        fibers:
          type: array
          items: {$ref: '#/$defs/names'}
          minItems: 1
        driven:
          type: array
          items: {$ref: '#/$defs/names'}
        stimuli:
          type: array
          items:
            type: object
            additionalProperties: false
            required: [neurons, frequency_hz]
            properties:
              neurons: {$ref: '#/$defs/names'}
              frequency_hz: {$ref: '#/$defs/positive'}
          minItems: 1
  symmetry:
    type: object
    additionalProperties: false
    properties:
      sources_share_fiber: {type: boolean}
      trail_bound: {$ref: '#/$defs/count'}
      near:
        type: object
        additionalProperties: false
        properties:
          groups: {type: [integer, string], minimum: 1, pattern: ^auto$}
          by:
            enum: [inputs, outputs, both]
          gap_junctions: {type: boolean}
          null_networks: {$ref: '#/$defs/count'}
          resamples: {$ref: '#/$defs/count'}
      described:
        type: array
        items:
          type: object
          additionalProperties: false
          required: [name, file]
          properties:
            name: {type: string, minLength: 1}
            file: {type: string, minLength: 1}
            add:
              type: array
              items: {type: array, items: {$ref: '#/$defs/neuron'}, minItems: 2, maxItems: 2}
  model:
    type: object
    additionalProperties: false
    properties:
      leak_per_s: {$ref: '#/$defs/positive'}
      coupling_per_s: {$ref: '#/$defs/positive'}
      capacitance_pf: {$ref: '#/$defs/positive'}
      rest_mv: {type: number}
      gamma_per_mv: {$ref: '#/$defs/positive'}
      rise_per_s: {$ref: '#/$defs/positive'}
      decay_per_s: {$ref: '#/$defs/positive'}
      excitatory_mv: {type: number}
      inhibitory_mv: {type: number}
  simulation:
    type: object
    additionalProperties: false
    properties:
      max_drive_pa: {$ref: '#/$defs/positive'}
      protocol:
        type: object
        additionalProperties: false
        properties:
          duration_s: {type: number, minimum: 0.01}
          window_s: {type: number, minimum: 0.01}
          step_s: {$ref: '#/$defs/positive'}
          sigma_mv: {$ref: '#/$defs/positive'}
          synchronous_los: {$ref: '#/$defs/share'}
      weak_drive:
        type: object
        additionalProperties: false
        properties:
          constant_pa: {type: number}
          amplitude_pa: {$ref: '#/$defs/nonnegative'}
          walk_pa: {$ref: '#/$defs/nonnegative'}
      test1:
        type: object
        additionalProperties: false
        properties:
          spreads: {$ref: '#/$defs/range'}
          mv_per_spread: {$ref: '#/$defs/nonnegative'}
      test2:
        type: object
        additionalProperties: false
        properties:
          threshold_shares:
            type: array
            items: {$ref: '#/$defs/nonnegative'}
            minItems: 1
            uniqueItems: true
          amplitude_share: {$ref: '#/$defs/nonnegative'}
      test3:
        type: object
        additionalProperties: false
        properties:
          weight_sds: {$ref: '#/$defs/range'}
          repeats: {$ref: '#/$defs/count'}
          models:
            type: array
            items:
              enum: [gap, type-I, type-II]
            minItems: 1
            uniqueItems: true
  flow:
    type: object
    additionalProperties: false
    properties:
      network: {$ref: '#/$defs/text'}
      tau: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
      times:
        type: object
        additionalProperties: false
        properties:
          start: {$ref: '#/$defs/positive'}
          stop: {$ref: '#/$defs/positive'}
          per_doubling: {$ref: '#/$defs/count'}
      runs: {type: integer, minimum: 2}
      pagerank_test: {$ref: '#/$defs/names'}
      command_neurons: {$ref: '#/$defs/names'}
      selection:
        type: object
        additionalProperties: false
        properties:
          max_vi: {$ref: '#/$defs/share'}
          min_span: {type: number, minimum: 1}
          names: {type: array, items: {type: string, pattern: '^[A-Za-z]+$', not: {enum: [roles, neuron]}}, uniqueItems: true}
          max_communities: {type: integer, minimum: 2}
          times:
            type: array
            items: {$ref: '#/$defs/positive'}
            uniqueItems: true
      roles:
        type: object
        additionalProperties: false
        properties:
          alpha: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
          gamma: {$ref: '#/$defs/nonnegative'}
          markov_time: {$ref: '#/$defs/positive'}
      strong_response: {type: number, minimum: 1}
      stimuli:
        type: array
        items: {$ref: '#/$defs/group'}
  ablation:
    type: object
    additionalProperties: false
    properties:
      per_doubling: {$ref: '#/$defs/count'}
      margin: {type: number, minimum: 1}
      singles:
        type: object
        additionalProperties: false
        properties:
          count:
            type: [integer, string]
            minimum: 3
            pattern: ^all$
          cold_runs: {type: integer, minimum: 2}
          epoch_steps: {type: integer, minimum: 0}
          chunks: {$ref: '#/$defs/count'}
      pairs:
        type: object
        additionalProperties: false
        properties:
          count:
            type: [integer, string]
            minimum: 3
            pattern: ^all$
          cold_runs: {$ref: '#/$defs/count'}
          chunks: {$ref: '#/$defs/count'}
      top_share: {$ref: '#/$defs/share'}
      rescan_runs: {type: integer, minimum: 0}
  dynamics:
    type: object
    additionalProperties: false
    properties:
      tolerance_mv: {$ref: '#/$defs/positive'}
      touch:
        type: object
        additionalProperties: false
        properties:
          neurons: {$ref: '#/$defs/names'}
          drive_pa: {$ref: '#/$defs/positive'}
          duration_s: {type: number, minimum: 0.1}
      mode_neurons: {$ref: '#/$defs/names'}
      positions: {$ref: '#/$defs/text'}
      impulse:
        type: object
        additionalProperties: false
        properties:
          size_pa: {$ref: '#/$defs/positive'}
          pulse_s: {$ref: '#/$defs/positive'}
          window_s: {$ref: '#/$defs/positive'}
          sample_s: {$ref: '#/$defs/positive'}
          energy: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
          energy_rule:
            enum: [sum, squares]
      trials: {$ref: '#/$defs/count'}
      random_modes: {$ref: '#/$defs/count'}
      null_networks: {type: integer, minimum: 0}
      null_trials: {$ref: '#/$defs/count'}
      readings:
        type: object
        additionalProperties: false
        properties:
          trials: {$ref: '#/$defs/count'}
          windows_s:
            type: array
            items: {$ref: '#/$defs/positive'}
            minItems: 1
          sizes_pa:
            type: array
            items: {$ref: '#/$defs/positive'}
            minItems: 1
      wave:
        type: object
        additionalProperties: false
        properties:
          dorsal: {$ref: '#/$defs/names'}
          ventral: {$ref: '#/$defs/names'}
          amplitude_pa: {$ref: '#/$defs/positive'}
          frequency_hz: {$ref: '#/$defs/positive'}
          wavenumber: {type: number}
      wavenumbers:
        type: object
        additionalProperties: false
        properties:
          start: {type: number}
          stop: {type: number}
          step: {$ref: '#/$defs/positive'}
      frequencies_hz:
        type: array
        items: {$ref: '#/$defs/positive'}
        minItems: 1
      circuit:
        type: object
        additionalProperties: false
        properties:
          sensory: {$ref: '#/$defs/names'}
          inter: {$ref: '#/$defs/names'}
          motor: {$ref: '#/$defs/names'}
      ablate_every_class: {type: boolean}
  robustness:
    type: object
    additionalProperties: false
    properties:
      regions: {$ref: '#/$defs/count'}
      resampling:
        type: object
        additionalProperties: false
        properties:
          bootstraps: {$ref: '#/$defs/count'}
          louvain_runs: {$ref: '#/$defs/count'}
          permutations: {$ref: '#/$defs/count'}
          min_animals: {$ref: '#/$defs/count'}
          neurons: {type: integer, minimum: 0}
      variants:
        type: array
        items:
          type: object
          additionalProperties: false
          required: [name, preprocessing]
          properties:
            name: {type: string, minLength: 1}
            preprocessing: {$ref: '#/$defs/preprocessing'}
      edit_constraint: {$ref: '#/$defs/constraint'}
      check_connectome: {$ref: '#/$defs/text'}
      pairwise:
        type: object
        additionalProperties: false
        properties:
          metrics:
            type: array
            items: {type: string, pattern: '^(pearson|spearman|kendall|distance|covariance|los:.+)$'}
          permutations: {$ref: '#/$defs/count'}
          distance_pieces: {$ref: '#/$defs/count'}
          state_names:
            type: object
            additionalProperties: {type: string, minLength: 1}
      calibration:
        type: object
        additionalProperties: false
        properties:
          imaging: {$ref: '#/properties/planted/properties/imaging'}
          null_trials: {$ref: '#/$defs/count'}
          permutations: {$ref: '#/$defs/count'}
          fiber_size: {type: integer, minimum: 2}
          noise: {$ref: '#/properties/robustness/properties/controls/properties/noise'}
          animals: {$ref: '#/properties/robustness/properties/controls/properties/animals'}
          repeats: {$ref: '#/$defs/count'}
      controls:
        type: object
        additionalProperties: false
        properties:
          noise:
            type: array
            items: {$ref: '#/$defs/nonnegative'}
            minItems: 1
            uniqueItems: true
          animals:
            type: array
            items: {$ref: '#/$defs/count'}
            minItems: 1
            uniqueItems: true
          repeats: {$ref: '#/$defs/count'}
          frames: {type: integer, minimum: 10}
          null_trials: {$ref: '#/$defs/count'}
          permutations: {$ref: '#/$defs/count'}
  search:
    type: object
    additionalProperties: false
    properties:
      colors: {type: array, items: {$ref: '#/$defs/count'}, minItems: 1, uniqueItems: true}
      null_networks: {$ref: '#/$defs/count'}
      effort: {$ref: '#/$defs/positive'}
      slack: {$ref: '#/$defs/nonnegative'}
      folds: {type: integer, minimum: 2}
  prediction:
    type: object
    additionalProperties: false
    properties:
      verdict:
        enum: [prediction, pairwise]
      shuffles: {$ref: '#/$defs/count'}
      worthwhile_gain: {$ref: '#/$defs/share'}
      absolute: {type: boolean}
      relations: {$ref: '#/$defs/texts'}
      features: {$ref: '#/$defs/texts'}
      rival: {$ref: '#/$defs/texts'}
      further:
        type: object
        additionalProperties: false
        properties:
          models:
            type: array
            items:
              enum: [fibers, near-fibers, flow-communities, flow-roles, kunert, linear-network]
            uniqueItems: true
          markov_time: {$ref: '#/$defs/positive'}
          network_shuffles: {$ref: '#/$defs/count'}
          relations: {$ref: '#/$defs/relations'}
          wirings: {$ref: '#/$defs/texts'}
          rivals: {$ref: '#/$defs/relations'}
          definitions:
            type: array
            items:
              type: object
              additionalProperties: false
              required: [name]
              properties:
                name: {type: string, minLength: 1}
                preprocessing: {$ref: '#/$defs/preprocessing'}
                absolute: {type: boolean}
      published: {$ref: '#/$defs/texts'}
      compare:
        type: array
        items: {type: array, items: {type: string}, minItems: 2, maxItems: 2, uniqueItems: true}
      calibration:
        type: object
        additionalProperties: false
        properties:
          cohorts: {$ref: '#/$defs/texts'}
          imaging: {$ref: '#/properties/planted/properties/imaging'}
          null_trials: {$ref: '#/$defs/count'}
          shuffles: {$ref: '#/$defs/count'}
          noise: {type: array, items: {$ref: '#/$defs/nonnegative'}, minItems: 1, uniqueItems: true}
          animals: {type: array, items: {$ref: '#/$defs/count'}, minItems: 1, uniqueItems: true}
          repeats: {$ref: '#/$defs/count'}
$defs:
  cohort:
    type: object
    additionalProperties: false
    properties:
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
      stages: {$ref: '#/properties/stages'}
  texts:
    type: array
    items: {type: string, minLength: 1}
    uniqueItems: true
  relations:
    type: array
    items:
      enum: [contact, neuropeptides, monoamines]
    uniqueItems: true
  positive: {type: number, exclusiveMinimum: 0}
  nonnegative: {type: number, minimum: 0}
  count: {type: integer, minimum: 1}
  share: {type: number, exclusiveMinimum: 0, maximum: 1}
  text:
    type: [string, 'null']
  neuron: {type: string, minLength: 1}
  names:
    type: array
    items: {$ref: '#/$defs/neuron'}
    minItems: 1
    uniqueItems: true
  range:
    type: object
    additionalProperties: false
    required: [start, stop, step]
    properties:
      start: {$ref: '#/$defs/nonnegative'}
      stop: {$ref: '#/$defs/nonnegative'}
      step: {$ref: '#/$defs/positive'}
  constraint:
    enum: [balanced, distinct, distinct-20b, minimal]
  group:
    type: object
    additionalProperties: false
    required: [name, neurons]
    properties:
      name: {type: string, minLength: 1}
      neurons: {$ref: '#/$defs/names'}
  preprocessing:
    type: object
    additionalProperties: false
    properties:
      despike_sd: {$ref: '#/$defs/nonnegative'}
      detrend: {type: boolean}
      trend_frames: {type: integer, minimum: 0, not: {const: 1}}
      derivative: {type: boolean}
      smooth_frames: {$ref: '#/$defs/nonnegative'}
      drop_states:
        type: array
        items:
          type: [string, integer]
