# OpenPBS and PBS Professional.
executor: cluster-generic
jobs: 50
retries: 2 # each retry doubles the memory and the run time
latency-wait: 60
keep-going: true
local-cores: 1
cluster-generic-submit-cmd: >-
  mkdir -p results/logs/cluster &&
  qsub -V -j oe -o results/logs/cluster/
  -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=$(({resources.runtime} * 60))
# A job that has left the queue counts as done; Snakemake then fails it if its outputs are missing.
cluster-generic-status-cmd: >-
  sh -c 'qstat "$0" >/dev/null 2>&1 && echo running || echo success'
cluster-generic-cancel-cmd: qdel
