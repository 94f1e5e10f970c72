// Moves a finished result into the output folder, in place of an earlier one. A list of the files
// that foxtail wrote tells them from the user's, which are never replaced or removed.
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { manyProblems } from '../lib/errors.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';

const LIST_FILE = 'pipeline_info/files.txt';
/** Removed first and written last, so it stands only beside a complete result. */
export const RUN_FILE = 'pipeline_info/run.json';
const MOST_NAMED = 10;

function listedFiles(outdir: string): string[] {
  const path = join(outdir, LIST_FILE);
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n') : [];
  const staysInside = (file: string): boolean =>
    !isAbsolute(file) && !file.split(/[\\/]/).includes('..');
  return lines.filter((file) => file !== '' && file !== LIST_FILE && staysInside(file));
}

function writeList(outdir: string, files: string[]): void {
  const lines = [...new Set(files)].sort().map((file) => `${file}\n`);
  writeFileAtomic(join(outdir, LIST_FILE), lines.join(''));
}

const toListForm = (file: string): string => file.replaceAll(sep, '/');

/** `files` are relative to `outdir`. */
export function refuseToReplace(outdir: string, files: string[]): void {
  const ours = new Set(listedFiles(outdir));
  const foreign = files
    .filter((file) => !ours.has(toListForm(file)))
    .map((file) => join(outdir, file))
    .filter((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (foreign.length === 0) return;
  throw manyProblems(
    `The results would replace files that are not listed as foxtail's in ${LIST_FILE}:`,
    foreign.slice(0, MOST_NAMED),
    'Move them away, or choose another --outdir.',
  );
}

function remove(outdir: string, file: string): void {
  const path = join(outdir, file);
  if (!lstatSync(path, { throwIfNoEntry: false })?.isFile()) return;
  rmSync(path);
  for (let folder = dirname(file); folder !== '.'; folder = dirname(folder)) {
    if (readdirSync(join(outdir, folder)).length > 0) return;
    rmdirSync(join(outdir, folder));
  }
}

export function publish(staged: string, outdir: string): void {
  const isRunFile = (file: string): number => Number(file === RUN_FILE);
  const fresh = readdirSync(staged, { recursive: true, encoding: 'utf8' })
    .filter((file) => lstatSync(join(staged, file)).isFile())
    .map(toListForm)
    .sort((a, b) => isRunFile(a) - isRunFile(b));
  refuseToReplace(outdir, fresh);

  const stale = listedFiles(outdir).sort((a, b) => isRunFile(b) - isRunFile(a));
  // Whenever this is cut short, the folder holds one run's files, and the list has them all.
  for (const file of stale) remove(outdir, file);
  writeList(outdir, fresh);
  for (const file of fresh) {
    mkdirSync(dirname(join(outdir, file)), { recursive: true });
    renameSync(join(staged, file), join(outdir, file));
  }
}
