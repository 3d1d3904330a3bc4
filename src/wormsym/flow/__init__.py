"""Flow communities, roles and ablation scans (Bacik et al. 2016)."""
