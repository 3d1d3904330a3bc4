# Grid Engine. The name of the memory resource differs between sites.
executor: cluster-generic
jobs: 50
retries: 2 # each retry doubles the memory and the run time
latency-wait: 60
keep-going: true
local-cores: 1
cluster-generic-submit-cmd: >-
  mkdir -p results/logs/cluster &&
  qsub -terse -cwd -V -S /bin/sh -j y -o results/logs/cluster
  -l mem_free={resources.mem_mb}M -l h_rt=$(({resources.runtime} * 60))
cluster-generic-status-cmd: '"${WORMSYM_PYTHON:-python}" -m wormsym.workflow.schedulers sge'
cluster-generic-cancel-cmd: qdel
