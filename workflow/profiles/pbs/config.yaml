# OpenPBS and PBS Professional. One chunk holds all of a job's threads and all of its memory.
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
cluster-generic-status-cmd: '"${WORMSYM_PYTHON:-python}" -P -m wormsym.workflow.schedulers pbs'
cluster-generic-cancel-cmd: qdel
