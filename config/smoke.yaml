# Every rule at a tiny size, to test an installation. The numbers mean little.
planted:
  imaging: {animals: 4, frames: 300}
synchrony:
  los_widths: {start: 0.06, stop: 0.16, step: 0.05}
clustering: {louvain_runs: 20}
consensus:
  cluster_counts: [3, 5, 7]
repair:
  penalties: [[1, 1], [1, 2]]
permutation: {count: 50}
symmetry:
  trail_bound: 100
  near: {null_networks: 1, resamples: 2}
simulation:
  protocol: {duration_s: 0.3, window_s: 0.1}
  test1:
    spreads: {start: 0, stop: 0.1, step: 0.1}
  test3:
    weight_sds: {start: 0, stop: 0.1, step: 0.1}
    repeats: 1
  runs:
    - {name: noise, noise_pa: 0.1, duration_s: 0.2}
  sweeps:
    - {name: weak, synapse: type-I, up_to: 0.5, steps: 2, duration_s: 0.2}
flow:
  times: {start: 3, stop: 32, per_doubling: 4}
  runs: 10
ablation:
  per_doubling: 1
  singles: {count: 10, cold_runs: 3, chunks: 2}
  pairs: {count: 20, cold_runs: 1, chunks: 2}
  rescan_runs: 3
dynamics:
  trials: 3
  random_modes: 20
  null_networks: 1
  null_trials: 2
  readings:
    trials: 1
    windows_s: [0.01, 0.03]
  wavenumbers: {start: 0, stop: 1, step: 0.5}
  frequencies_hz: [0.5, 2]
scan_checks: {resamples: 3, rewirings: 3}
track_record: {wirings: [cook], bootstraps: 20}
robustness:
  resampling: {bootstraps: 3, louvain_runs: 10, permutations: 19, neurons: 2}
  controls:
    noise: [0.05, 0.4]
    animals: [2]
    repeats: 1
    frames: 200
    null_trials: 5
    permutations: 19
  pairwise: {permutations: 19}
  calibration:
    imaging: {animals: 3, frames: 200}
    null_trials: 2
    permutations: 19
    noise: [0.05, 0.4]
    animals: [3]
    repeats: 1
search: {colors: [3], null_networks: 1, effort: 0.001, folds: 2}
prediction:
  shuffles: 99
  further:
    network_shuffles: 1
  calibration: {null_trials: 1, shuffles: 19, noise: [0.5], animals: [2], repeats: 1}
