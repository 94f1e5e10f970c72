// Installs and builds whatever is missing or stale. Plain JavaScript, as it runs before any install.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** @type {(path: string) => number} */
const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @type {(...args: string[]) => void} */
function npm(...args) {
  const { status } = spawnSync('npm', args, {
    cwd: root,
    stdio: 'inherit',
    shell: process.platform === 'win32',
    // onnxruntime-node would download CUDA libraries, under an npm too old to know allowScripts.
    env: { ONNXRUNTIME_NODE_INSTALL: 'skip', ...process.env },
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  npm('ci', '--include=dev');
}

const sources = readdirSync(join(root, 'steps'), { recursive: true, encoding: 'utf8' })
  .map((name) => join('steps', name))
  .concat('package.json', 'scripts/build.ts');
if (sources.some((path) => changedAt(path) > changedAt('dist/foxtail.mjs'))) npm('run', 'build');
