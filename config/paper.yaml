# The papers' full sizes. The scan of all pairs takes most of the time; see docs/performance.md.
flow:
  selection:
    times: [2.9, 4, 6, 16.6, 30] # partitions A to E of Bacik et al.
    names: [A, B, C, D, E]
ablation:
  singles: {count: all, cold_runs: 100, epoch_steps: 8, chunks: 8}
  pairs: {count: all, chunks: 64}
robustness:
  resampling: {bootstraps: 1000, louvain_runs: 1000, permutations: 999}
  controls: {repeats: 20, frames: 1800, null_trials: 1000}
  pairwise: {permutations: 4999}
  calibration: {null_trials: 500, repeats: 40}
search:
  colors: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  null_networks: 99
  effort: 0.1
prediction:
  further: {network_shuffles: 199}
  calibration: {cohorts: [planted, dag], null_trials: 200, animals: [2, 4, 8], repeats: 40}
