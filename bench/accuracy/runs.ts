// Runs each caller as a user would, and reads back what it made of each read.
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, cost, publishedModel } from '../measurement.ts';

export const CALLERS = ['published', 'builtin', 'pore'] as const;
export type Caller = (typeof CALLERS)[number];
export type Row = Record<string, string>;

export interface CalledRead {
  details: Row;
  /** The kept ones, in the order of the signal. */
  calls: Row[];
}

/** The analysed reads, by name. */
export type Called = Map<string, CalledRead>;

export function readRows(path: string): Row[] {
  const lines = readFileSync(path, 'utf8').split('\n').filter(Boolean);
  const [header, ...rows] = lines.map((line) => line.split('\t'));
  return rows.map((cells) =>
    Object.fromEntries(header!.map((name, at) => [name, cells[at] ?? ''])),
  );
}

export const modelOf = (caller: Caller): string =>
  caller === 'published' ? publishedModel() : caller;

function callWith(caller: Caller, input: string[], scratch: string): Called {
  const outdir = mkdtempSync(join(scratch, caller));
  const flags = ['--model', modelOf(caller), '--sample', 's', '--outdir', outdir];
  cost([...bundle('foxtail'), 'run', ...input, ...flags, '--threads', 1], { oneCore: false });
  const table = (name: string): Row[] => readRows(join(outdir, 'samples', 's', `${name}.tsv`));
  const classes = table('read_classes');
  const called: Called = new Map();
  for (const [index, details] of table('read_details').entries()) {
    if (classes[index]!.class !== 'unclassified')
      called.set(details.readname!, { details, calls: [] });
  }
  for (const call of table('calls'))
    if (call.status === 'kept') called.get(call.readname!)!.calls.push(call);
  return called;
}

/** In the order of CALLERS. */
export const callWithEach = (input: string[], scratch: string): Called[] =>
  CALLERS.map((caller) => callWith(caller, input, scratch));

export const basesOf = (read: CalledRead | undefined): string =>
  (read?.calls ?? []).map(({ prediction }) => prediction).join('');
