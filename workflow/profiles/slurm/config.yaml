# Needs snakemake-executor-plugin-slurm. Each rule declares its threads, memory and run time.
executor: slurm
jobs: 50
retries: 2 # each retry doubles the memory and the run time
latency-wait: 60
keep-going: true
local-cores: 1
# Without these, the plugin takes your default account and the cluster's default partition.
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
