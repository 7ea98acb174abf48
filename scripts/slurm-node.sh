#!/bin/bash
# Runs a private one-node Slurm on loopback until its standard input ends, or it is signalled.
#
#     scripts/slurm-node.sh DIR [PORT]
#     SLURM_CONF=DIR/slurm.conf lemmatree prove TARGET --engine slurm
#
# It prints `ready` when it takes jobs, uses PORT and PORT+1, and touches nothing outside DIR.
set -eu
PATH="$PATH:/usr/sbin"
mkdir -p "${1:?usage: $0 DIR [PORT]}"
dir=$(cd "$1" && pwd)
port=${2:-16817}
mkdir -p "$dir/state" "$dir/spool"
export SLURM_CONF="$dir/slurm.conf"

cat >"$SLURM_CONF" <<CONF
ClusterName=lemmatree
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
JobCompType=jobcomp/filetxt
JobCompLoc=$dir/jobs.txt
NodeName=node NodeAddr=127.0.0.1 NodeHostname=$(hostname -s) CPUs=$(nproc)
PartitionName=all Nodes=node Default=YES State=UP
CONF

daemons=()
stop() {
    kill "${daemons[@]}" 2>/dev/null || true
    wait
}
trap stop EXIT
trap exit INT TERM HUP

# await COMMAND...: gives it a minute to succeed.
await() {
    for _ in $(seq 300); do
        "$@" && return
        sleep 0.2
    done
    tail "$dir"/*.log >&2
    exit 1
}
is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
    --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" >"$dir/munged.log" 2>&1 &
daemons+=($!)
await test -S "$dir/munge.socket"
slurmctld -D -c >"$dir/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N node >"$dir/slurmd.log" 2>&1 &
daemons+=($!)
await is_idle
echo ready
while read -r _; do :; done
