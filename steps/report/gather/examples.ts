import { existsSync } from 'node:fs';
import { readJson } from '../../lib/files/json.ts';
import { scanTable } from '../../lib/formats/tables/scan.ts';
import type { Residue } from '../../lib/exchange/results/labels.ts';
import type { ExampleRead } from '../../lib/exchange/results/sample.ts';
import type { Example } from '../page/data.ts';
import type { PlacedResidue } from './merged.ts';

const MOST_EXAMPLES = 24;
/** A stalled read can have a tail of a million samples, which would fill the page's budget. */
const MOST_VALUES = 30_000;

export interface ChosenExample {
  sample: number;
  read: ExampleRead;
}

function isSmall({ tail, windows }: ExampleRead): boolean {
  return tail.length + windows.reduce((sum, { values }) => sum + values.length, 0) <= MOST_VALUES;
}

/** Takes from the samples in turn, each one's decorated reads first. */
export function chooseExamples(paths: string[]): ChosenExample[] {
  const ranked = paths.flatMap((path, sample) => {
    const reads = existsSync(path) ? readJson<ExampleRead[]>(path).filter(isSmall) : [];
    const isBlank = (read: ExampleRead): number => Number(read.reason !== 'decorated');
    reads.sort((a, b) => isBlank(a) - isBlank(b));
    return reads.slice(0, MOST_EXAMPLES).map((read, rank) => ({ sample, read, rank }));
  });
  return ranked.sort((a, b) => a.rank - b.rank).slice(0, MOST_EXAMPLES);
}

/**
 * What reclassification left in these reads, from its table of residues; nothing if it did not run.
 * The merged table cannot say, where it has the residues of molecules.
 */
export async function residuesLeft(
  path: string,
  names: string[],
): Promise<Map<string, PlacedResidue[]>> {
  if (!existsSync(path)) return new Map();
  const left = new Map(names.map((name): [string, PlacedResidue[]] => [name, []]));
  await scanTable(path, ({ column }) => {
    const [name, base, place] = [column('readname'), column('prediction'), column('est_nonA_pos')];
    return (row) =>
      left
        .get(row.raw(name))
        ?.push({ base: row.raw(base) as Residue, position: row.number(place) });
  });
  return left;
}

/** Marks the kept calls that are not among the read's residues after reclassification. */
export function withFates(read: ExampleRead, sample: string, left?: PlacedResidue[]): Example {
  const windows = read.windows.map((window) => {
    const isLeft = ({ base, position }: PlacedResidue): boolean =>
      base === window.prediction && Math.abs(position - window.position) < 0.01;
    const isRemoved = window.status === 'kept' && left !== undefined && !left.some(isLeft);
    return { ...window, status: isRemoved ? ('reclassified' as const) : window.status };
  });
  return { ...read, sample, windows };
}
