#!/bin/sh
# Fails if the shared library $1 needs one that this system lacks, or a version of one that it lacks.
set -eu

needs=$(LD_LIBRARY_PATH="$(dirname "$1")${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" ldd "$1" 2>&1) || {
  echo "$needs" >&2
  exit 1
}
# libcuda comes with the host's driver, when the container starts.
if echo "$needs" | grep -v 'libcuda\.so' | grep 'not found' >&2; then
  echo "$1 cannot load here. Choose a CUDA_IMAGE that has these libraries." >&2
  exit 1
fi
