#!/usr/bin/env bash
# Runs the pipeline's tests on a real Nextflow, Podman and Slurm, and stops what it started.
# As root on Debian it installs what is missing. A test whose part cannot be set up is skipped,
# or fails under FOXTAIL_NO_SKIP=1. Arguments go to vitest; if they name test files, only what
# those need is set up.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

setup=$PWD/test/nextflow/setup
cache=${XDG_CACHE_HOME:-$HOME/.cache}/foxtail-tests
state=$(mktemp -d)
mkdir -p "$cache"
# Debian keeps the daemons here, off an ordinary user's PATH.
PATH=$PATH:/usr/sbin

for part in packages nextflow podman slurm; do source "$setup/$part.sh"; done
trap 'stop_slurm; rm -rf "$state"' EXIT
trap 'exit 130' INT TERM

files=()
for argument; do [[ ! -f $argument ]] || files+=("$argument"); done
((${#files[@]})) || files=(test/nextflow/*.test.ts)

for part in nextflow podman slurm; do
  grep -qi "has$part" "${files[@]}" || continue
  if ! "set_up_$part"; then
    echo "Could not set up $part." >&2
    [[ ${FOXTAIL_NO_SKIP:-} != 1 ]] || exit 1
  fi
done
ensure_command minimap2 minimap2 || true

npx vitest run --config test/nextflow/vitest.config.ts "$@"
