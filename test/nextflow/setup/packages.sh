# Sourced by run.sh. Functions here and beside it check each step themselves, as `set -e` is off
# inside a condition.

# ensure_command COMMAND PACKAGE...: installs the Debian packages unless the command is there.
ensure_command() {
  local name=$1
  shift
  command -v "$name" >/dev/null && return
  if [[ $EUID != 0 ]] || ! command -v apt-get >/dev/null; then
    echo "$name is missing. On Debian: apt-get install $*" >&2
    return 1
  fi
  echo "Installing $*"
  if [[ ! -e $state/apt-updated ]]; then
    apt-get -qq update && touch "$state/apt-updated" || return
  fi
  DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "$@" >/dev/null
}
