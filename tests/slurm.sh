#!/usr/bin/env bash
# Run the smoke workflow through a real one-node SLURM on loopback, and compare with a local run.
# Needs root and Debian's slurm-wlm and munge. The cluster has its own folder, key and ports.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
"$repository/run" setup test
work=$(mktemp -d)
chmod 755 "$work"
export PATH="$repository/.venv/bin:$PATH:/usr/sbin" SLURM_CONF="$work/slurm.conf" WORMSYM_OFFLINE=1
unset WORMSYM_MIRROR
daemons=()
finish() {
    status=$?
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    if ((status)); then echo "The logs are in $work" >&2; else rm -rf "$work"; fi
}
trap finish EXIT

cat >"$SLURM_CONF" <<END
ClusterName=wormsym
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
END
mkdir "$work"/{state,spool,cluster,local,bin}
# The plugin clears SLURM_CONF inside a job, so each client gets it back from a wrapper.
for client in srun sbatch squeue scontrol scancel sinfo sacct sacctmgr; do
    printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v "$client")" >"$work/bin/$client"
    chmod +x "$work/bin/$client"
done
PATH="$work/bin:$PATH"
mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$work/$daemon.log" 2>&1 &
    daemons+=($!)
done
for _ in $(seq 30); do
    [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]] && break
    sleep 1
done
sinfo

smoke=(snakemake --snakefile "$repository/Snakefile" --configfile "$repository/config/smoke.yaml")
# This cluster keeps no accounts, so job states come from squeue.
"${smoke[@]}" --directory "$work/cluster" --profile "$repository/workflow/profiles/slurm" \
    --cores 2 --slurm-no-account --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2
"${smoke[@]}" --directory "$work/local" --cores 2 --quiet all
echo "SLURM completed $(squeue --noheader --states COMPLETED | wc -l) jobs."
python "$repository/tests/compare.py" "$work/local/results" "$work/cluster/results"
