// A stand-in for Dorado, which checks its arguments against Dorado's manual and replays a BAM.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './run.ts';

export const DORADO_VERSION = '1.4.0+standin';

export function standInDorado(bam: string) {
  const folder = scratch();
  const [path, log] = [join(folder, 'dorado'), join(folder, 'calls.txt')];
  const script = `#!/bin/sh
fail() { echo "[error] $*" >&2; exit 1; }
[ "$1" = --version ] && exec echo ${DORADO_VERSION}
[ "$1" = basecaller ] || fail "no such command: $1"
model=$2 data=$3
shift 3
case $model in fast | hac | sup) ;; *) [ -f "$model/config.toml" ] || fail "no model $model" ;; esac
echo "\${model##*/} $(find -L "$data" -type f -name '*.pod5' | wc -l | tr -d ' ') $*" >> '${log}'
while [ $# -gt 0 ]; do
  case $1 in
    --recursive | --estimate-poly-a | --no-trim) shift ;;
    --kit-name) shift 2 ;;
    *) fail "unknown argument $1" ;;
  esac
done
exec cat '${bam}'
`;
  writeFileSync(path, script, { mode: 0o755 });
  /** For each run: the model, the number of POD5 files and the flags. */
  const calls = () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []);
  return { path, calls };
}
