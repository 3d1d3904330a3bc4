# The cluster-generic plugin with a stand-in scheduler: each job is a background process here.
# For a real one, start from the sge, pbs or lsf profile.
executor: cluster-generic
jobs: 2
retries: 2 # each retry doubles the memory and the run time
latency-wait: 60
keep-going: true
local-cores: 1
cluster-generic-submit-cmd: >-
  sh -c 'sh "$0" >/dev/null 2>&1 & echo $!'
cluster-generic-status-cmd: '"${WORMSYM_PYTHON:-python}" -P -m wormsym.workflow.schedulers process'
cluster-generic-cancel-cmd: kill
