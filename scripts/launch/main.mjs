// The pipeline's first task. Prints a folder that holds the programs of these very sources, after
// building them if need be. With --engine, it sees to their images instead.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, cpSync, existsSync, mkdirSync, mkdtempSync } from 'node:fs';
import { chmodSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { checksumOfSources, SOURCES } from './sources.mjs';

const root = fileURLToPath(new URL('../..', import.meta.url));
const sources = checksumOfSources(root);
const { values: options } = parseArgs({
  options: { fallback: { type: 'string' }, engine: { type: 'string' }, cuda: { type: 'boolean' } },
});

/** @type {(folder: string, ...args: string[]) => void} */
function npm(folder, ...args) {
  if (spawnSync('npm', args, { cwd: folder, stdio: ['ignore', 2, 2] }).status === 0) return;
  throw new Error(
    `\`npm ${args.join(' ')}\` failed. The first launch of a commit needs Node 20.19 or later ` +
      "and the npm registry. Without them, use a release's images, or a clone that is built.",
  );
}

/** @type {(folder: string) => boolean} */
function isBuilt(folder) {
  const stamp = join(folder, 'dist/build.json');
  return existsSync(stamp) && JSON.parse(readFileSync(stamp, 'utf8')).sources === sources;
}

function isWritable() {
  try {
    accessSync(root, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Apart from the clone, in which Nextflow may check out another revision while this one runs. */
function buildCopy(/** @type {string} */ home) {
  mkdirSync(dirname(home), { recursive: true });
  const partial = mkdtempSync(`${home}.partial-`);
  try {
    chmodSync(partial, 0o755);
    for (const name of SOURCES) {
      cpSync(join(root, name), join(partial, name), { recursive: true, verbatimSymlinks: true });
    }
    npm(partial, 'ci', '--include=dev', '--ignore-scripts', '--prefer-offline', '--no-audit');
    npm(partial, 'run', 'build');
    renameSync(partial, home);
  } catch (error) {
    // Another launch may have finished the same build first.
    if (!isBuilt(home)) throw error;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

function findPrograms() {
  if (isBuilt(root)) return root;
  if (isWritable() && existsSync(join(root, 'node_modules/esbuild'))) {
    npm(root, 'run', 'build');
    return root;
  }
  const cache = isWritable() ? join(root, '.cache') : (options.fallback ?? '.');
  const home = join(cache, 'builds', sources);
  if (!isBuilt(home)) buildCopy(home);
  return home;
}

/** A local image has the checksum of its sources as a second tag. */
function hasImages(/** @type {string} */ engine) {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const names = readdirSync(join(root, 'bin'))
    .filter((name) => name.startsWith('foxtail-'))
    .concat(options.cuda ? ['foxtail-classify-cuda'] : []);
  const [byVersion, bySources] = [version, sources].map((tag) => {
    const images = names.map((name) => `localhost/${name}:${tag}`);
    const listed = spawnSync(engine, ['image', 'inspect', '--format', '{{.Id}}', ...images]);
    return listed.status === 0 && String(listed.stdout);
  });
  return byVersion && byVersion === bySources;
}

try {
  const { engine, cuda } = options;
  if (engine && !hasImages(engine)) {
    const base = process.env.FOXTAIL_BASE_IMAGE;
    const flags = [
      '--engine',
      engine,
      ...(cuda ? ['--cuda'] : []),
      ...(base ? ['--base', base] : []),
    ];
    npm(findPrograms(), 'exec', '--no', '--', 'tsx', 'containers/build.ts', ...flags);
  }
  console.log(engine ? root : findPrograms());
} catch (error) {
  console.error(`Error: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 2;
}
