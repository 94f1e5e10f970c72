// The samples of a watched run: those of `foxtail run`, with the run folder wherever no path is given.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { badFile, InputError } from '../../lib/errors.ts';
import { isRemote, type Sample } from '../../lib/exchange/sheet.ts';
import type { RunOptions } from '../../lib/options/run.ts';
import { fieldOf, type Entry, type Field } from '../../sheet/fields.ts';
import { loadSamples } from '../../sheet/load.ts';

export const isWithin = (path: string, folder: string): boolean =>
  (path + sep).startsWith(join(folder, sep));

/** Links are followed as far as the path exists. */
function realPlace(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPlace(dirname(path)), basename(path));
}

function withFolder(entry: Entry, folder: string, findTails: boolean): Entry {
  const has = (field: Field): boolean =>
    entry.cells.some(([column, value]) => value && fieldOf(column) === field);
  if (entry.cells.length === 0 || has('classes')) return entry;
  const added: Entry['cells'] = [];
  if (!has('signal')) added.push(['pod5', folder]);
  if (!has('reads') && (has('barcode') || !findTails)) added.push(['reads', folder]);
  const others = entry.cells.filter(
    ([column]) => !added.some(([name]) => fieldOf(name) === fieldOf(column)),
  );
  return { ...entry, cells: [...others, ...added] };
}

export function pathsOf(samples: Sample[]): string[] {
  const runs = samples.flatMap((sample) => sample.runs);
  return [...new Set(runs.flatMap(({ reads, signal }) => [reads || [], signal || []].flat()))];
}

export async function watchedSamples(folder: string, options: RunOptions): Promise<Sample[]> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw badFile(folder, 'there is no such folder', "Name the folder of MinKNOW's run.");
  }
  if (options.basecall) {
    throw new InputError('watch does not basecall. Let MinKNOW write BAM, or use --find-tails.');
  }
  const oneSample = options.input === undefined && {
    reads: options.reads ?? (options.findTails ? undefined : folder),
    pod5: options.pod5 ?? (options.fast5 ? undefined : folder),
    sample: options.sample ?? (options.reads ? undefined : basename(folder)),
  };
  // Folders such as bam_pass appear only with their first file.
  const samples = await loadSamples({ ...options, ...oneSample, noPathCheck: true }, (entries) =>
    entries.map((entry) => withFolder(entry, folder, options.findTails)),
  );
  const outdir = realPlace(resolve(options.outdir));
  for (const path of [folder, ...pathsOf(samples)]) {
    if (isRemote(path)) throw badFile(path, 'watch follows local folders', 'Use `foxtail run`.');
    if (!isWithin(path, folder) && !existsSync(path)) {
      throw badFile(path, 'no such file or folder', 'Check the path.');
    }
    if (isWithin(outdir, realPlace(path))) {
      const cause = `this lies in ${path}, where watch never writes`;
      throw badFile(options.outdir, cause, 'Choose another --outdir.');
    }
  }
  return samples;
}
