# Starts a private one-node Slurm on loopback, and names its settings in FOXTAIL_TEST_SLURM.

slurm_daemons=()

free_port() {
  node -e "const server = net.createServer().listen(0, '127.0.0.1', () => {
    console.log(String(server.address().port));
    server.close();
  })"
}

write_slurm_conf() {
  local folder=$1
  cat <<END
ClusterName=foxtail
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$folder/munge.socket
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$folder/jobs.txt
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES
PartitionName=other Nodes=localhost
END
}

start_daemon() {
  "$@" >>"$state/slurm.log" 2>&1 &
  slurm_daemons+=($!)
}

# Slurm listens on whatever address the host name has, so it gets a host name of its own.
start_on_loopback() {
  start_daemon unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$@"
}

wait_until() {
  for _ in {1..120}; do
    "$@" && return
    sleep 0.5
  done
  cat "$state/slurm.log" >&2
  return 1
}

node_is_idle() {
  [[ $(sinfo --noheader --partition main --format %t 2>/dev/null) == idle ]]
}

set_up_slurm() {
  if [[ $EUID != 0 ]]; then
    echo 'Only root can start Slurm.' >&2
    return 1
  fi
  ensure_command munged munge && ensure_command slurmctld slurmctld &&
    ensure_command slurmd slurmd && ensure_command sbatch slurm-client || return

  local folder=$state/slurm
  mkdir -p "$folder"/{state,spool}
  (umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
  # --force: munged otherwise wants its socket in a folder that every user can enter.
  start_daemon munged --foreground --force --key-file="$folder/munge.key" \
    --socket="$folder/munge.socket" --pid-file="$folder/munge.pid" --seed-file="$folder/munge.seed"
  wait_until test -S "$folder/munge.socket" || return

  export SLURM_CONF=$folder/slurm.conf
  write_slurm_conf "$folder" >"$SLURM_CONF"
  start_on_loopback slurmctld -D
  start_on_loopback slurmd -D -N localhost
  wait_until node_is_idle || return
  export FOXTAIL_TEST_SLURM=$folder
}

stop_slurm() {
  ((${#slurm_daemons[@]})) || return 0
  [[ -z ${FOXTAIL_TEST_SLURM:-} ]] || scancel --full --user=root || true
  local index
  # The last started goes first, as each needs the one before it to shut down.
  for ((index = ${#slurm_daemons[@]} - 1; index >= 0; index--)); do
    kill "${slurm_daemons[index]}" 2>/dev/null && wait "${slurm_daemons[index]}" || true
  done
}
