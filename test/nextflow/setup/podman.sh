# Makes Podman usable without a daemon or a registry, and names a base image in FOXTAIL_TEST_BASE.

configure_podman() {
  export CONTAINERS_CONF=$state/containers.conf
  cat >"$CONTAINERS_CONF" <<'END'
[containers]
# No stage needs a network.
netns = "none"
# Podman's defaults can lie above the limits of a CI machine.
default_ulimits = ["nofile=4096:4096", "nproc=4096:4096"]

[engine]
# crun refuses machines with hybrid cgroups.
runtime = "runc"
END
}

# Stands in for the official slim Node image: Debian, and this machine's own node.
build_base_image() {
  local image=$1 sources
  ensure_command mmdebstrap mmdebstrap || return
  echo 'Building a base image with mmdebstrap'
  sources=$(ls /etc/apt/sources.list.d/debian.sources /etc/apt/sources.list 2>/dev/null | head -1)
  mmdebstrap --quiet --variant=apt --include=libstdc++6,libatomic1 \
    --dpkgopt='path-exclude=/usr/share/doc/*' --dpkgopt='path-exclude=/usr/share/locale/*' \
    --customize-hook="upload '$(node -p process.execPath)' /usr/local/bin/node" \
    --customize-hook='chmod 755 "$1/usr/local/bin/node"' \
    "$(. /etc/os-release && echo "$VERSION_CODENAME")" "$state/base.tar" "$sources" || return
  podman import --quiet --change 'ENV PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin' \
    "$state/base.tar" "$image" >/dev/null
}

set_up_podman() {
  ensure_command podman podman && ensure_command runc runc && configure_podman || return
  ensure_command docker-registry docker-registry || true
  local image
  image=localhost/foxtail-test-node:$(node --version)
  podman image exists "$image" || build_base_image "$image" || return
  podman run --rm "$image" node --version >/dev/null || return
  export FOXTAIL_TEST_BASE=$image
}
