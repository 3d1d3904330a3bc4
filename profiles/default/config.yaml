# Snakemake applies the profile in this place by itself.
# Outputs appear whole or not at all, so the run after a killed one can simply carry on.
rerun-incomplete: true
# Jobs are small and alike, so solving an integer program to order them costs more than it saves.
scheduler: greedy
