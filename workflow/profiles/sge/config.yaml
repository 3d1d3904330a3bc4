# Grid Engine. The names of the parallel environment (smp) and of the memory resource differ between
# sites. Memory counts for each slot, so a job's memory is divided by its threads.
executor: cluster-generic
jobs: 50
retries: 2 # each retry doubles the memory and the run time
latency-wait: 60
keep-going: true
local-cores: 1
cluster-generic-submit-cmd: >-
  mkdir -p results/logs/cluster &&
  qsub -terse -cwd -V -S /bin/sh -j y -o results/logs/cluster
  $([ {threads} -eq 1 ] || echo -pe smp {threads})
  -l mem_free=$((({resources.mem_mb} + {threads} - 1) / {threads}))M -l h_rt=$(({resources.runtime} * 60))
cluster-generic-status-cmd: '"${WORMSYM_PYTHON:-python}" -P -m wormsym.workflow.schedulers sge'
cluster-generic-cancel-cmd: qdel
