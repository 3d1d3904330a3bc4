# IBM LSF. bsub answers with a sentence, from which sed takes the job's number.
# Memory is for the whole job, as LSF counts it by default. Where a site counts it for each slot, a
# job with threads reserves more than it needs.
executor: cluster-generic
jobs: 50
retries: 2 # each retry doubles the memory and the run time
latency-wait: 60
keep-going: true
local-cores: 1
cluster-generic-submit-cmd: >-
  mkdir -p results/logs/cluster &&
  sh -c 'answer=$(bsub -n {threads} -W {resources.runtime} -M {resources.mem_mb}MB
  -R "rusage[mem={resources.mem_mb}MB] span[hosts=1]" -o results/logs/cluster/%J.log "$0") &&
  echo "$answer" | sed -n "s/^Job <\([0-9]*\)>.*/\1/p"'
cluster-generic-status-cmd: '"${WORMSYM_PYTHON:-python}" -P -m wormsym.workflow.schedulers lsf'
cluster-generic-cancel-cmd: bkill
