// Moves a finished result into the output folder, in place of an earlier one.
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { changesFor, LIST_FILE, type Outdir } from '../lib/exchange/results/ownership.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';

export const SHEET_FILE = 'pipeline_info/samples.json';

export const folderOf = ({ folder }: Sample): string => join('samples', folder);

/** As far as these files are concerned. */
export function describeOutdir(path: string, files: string[]): Outdir {
  const list = join(path, LIST_FILE);
  return {
    path,
    list: existsSync(list) ? readFileSync(list, 'utf8') : '',
    present: files.filter((file) => lstatSync(join(path, file), { throwIfNoEntry: false })),
  };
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

/** With `isReplaced`, only those of the earlier files give way. */
export function publish(
  staged: string,
  outdir: string,
  isReplaced?: (file: string) => boolean,
): void {
  const fresh = readdirSync(staged, { recursive: true, encoding: 'utf8' })
    .filter((file) => lstatSync(join(staged, file)).isFile())
    .map((file) => file.replaceAll(sep, '/'));
  const changes = changesFor(describeOutdir(outdir, fresh), fresh, isReplaced);
  for (const file of changes.remove) remove(outdir, file);
  writeFileAtomic(join(outdir, LIST_FILE), changes.list);
  for (const file of changes.add) {
    mkdirSync(dirname(join(outdir, file)), { recursive: true });
    renameSync(join(staged, file), join(outdir, file));
  }
}
