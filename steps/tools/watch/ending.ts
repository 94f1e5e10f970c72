// Whether MinKNOW has finished, and the files that stand for a run that it has not.
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import type { Sample } from '../../lib/exchange/sheet.ts';
import type { RunFile, RunFolder } from './folder.ts';
import { isWithin, pathsOf } from './samples.ts';

const PROTOCOL_RUN = /_([0-9a-f]{8})_[0-9a-f]{8}(_\d+)?\.\w+$/;
const protocolOf = (path: string): string[] => PROTOCOL_RUN.exec(path)?.slice(1, 2) ?? [];

/** A folder can hold several runs, and each has its own summary. */
export function hasEnded({ summaries, closed }: RunFolder): boolean {
  if (summaries.size === 0) return false;
  const ended = new Set([...summaries].flatMap(protocolOf));
  return ended.size === 0 || [...closed.keys()].flatMap(protocolOf).every((id) => ended.has(id));
}

/** A copying program may bring the summary before the files that it counts. */
export function missingFiles({ summaries, closed }: RunFolder): number {
  const text = [...summaries].map((path) => readFileSync(path, 'utf8')).join('\n');
  const counts = [...text.matchAll(/^(?:pod5|fast5|bam)_files_in_final_dest=(\d+)/gm)];
  return Math.max(0, counts.reduce((sum, [, count]) => sum + Number(count), 0) - closed.size);
}

/** Links to the files that were taken, since the run folder goes on growing. Names and order stay. */
export function freeze(samples: Sample[], files: RunFile[], target: string): Sample[] {
  mkdirSync(target, { recursive: true });
  for (const entry of readdirSync(target, { recursive: true, withFileTypes: true })) {
    if (entry.isSymbolicLink()) rmSync(join(entry.parentPath, entry.name));
  }
  const paths = files.flatMap((file) => [...file.paths]);
  const frozen = new Map<string, string>();
  for (const [index, root] of pathsOf(samples).entries()) {
    const place = join(target, String(index + 1), basename(root));
    frozen.set(root, place);
    for (const path of paths.filter((one) => isWithin(one, root))) {
      const link = join(place, relative(root, path));
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(path, link);
    }
  }
  return samples.map((sample) => ({
    ...sample,
    runs: sample.runs.map((run) => ({
      ...run,
      ...(run.reads && { reads: frozen.get(run.reads) }),
      signal: frozen.get(run.signal) ?? '',
    })),
  }));
}
