// dist/build.json: what the bundles were built from, and which of them each stage runs.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { filesOf, STAGE_IMAGES } from '../containers/images.ts';
import { writeJson } from '../steps/lib/files/json.ts';
import { checksumOfSources } from './launch/sources.mjs';

/** Null outside a clone. A folder inside someone else's repository is not one. */
function git(...args: string[]): string | null {
  if (!existsSync('.git')) return null;
  const { status, stdout } = spawnSync('git', args, { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : null;
}

const isProgram = (path: string): boolean =>
  /^(dist|models)\/(?!NOTICES)/.test(path) && statSync(path).isFile();

export function writeStamp(): void {
  const stages = STAGE_IMAGES.map(({ stage }) => [
    stage,
    filesOf(stage, process.arch).filter(isProgram),
  ]);
  writeJson('dist/build.json', {
    sources: checksumOfSources('.'),
    commit: git('rev-parse', 'HEAD'),
    revision: git('describe', '--tags', '--always', '--dirty'),
    stages: Object.fromEntries(stages),
  });
}
