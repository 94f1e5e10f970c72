// Merge as the worker threads run it. A thread keeps what the next part or sample will need again.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { readContigs, type ContigLookup } from '../lib/inputs/annotation/known-contigs.ts';
import type { Give } from '../lib/passes/passes.ts';
import { mergeSample, type MergeOptions } from '../merge/merge.ts';
import { PartMerger, type Part, type PartPiece, type SampleOptions } from '../merge/part.ts';
import type { TableName } from '../merge/sample-tables.ts';

const annotations = new Map<string | undefined, Promise<ContigLookup>>();
let last: { split: string; merger: Promise<PartMerger> } | undefined;

function keptContigs(annotation: string | undefined): Promise<ContigLookup> {
  if (!annotations.has(annotation)) annotations.set(annotation, readContigs(annotation));
  return annotations.get(annotation)!;
}

export async function mergePart(
  { options, part }: { options: SampleOptions; part: Part },
  give: Give<PartPiece>,
): Promise<void> {
  if (last?.split !== options.split) {
    last = { split: options.split, merger: PartMerger.open(options, keptContigs) };
  }
  (await last.merger).merge(part, give);
}

export interface MergedAside {
  rows: Map<TableName, string>;
  others: PartPiece[];
}

/** These rows come last in the tables but can be made first, so they wait in files under `folder`. */
export async function mergeAside(task: {
  options: SampleOptions;
  folder: string;
}): Promise<MergedAside> {
  const aside: MergedAside = { rows: new Map(), others: [] };
  await mergePart({ options: task.options, part: 'aside' }, (piece) => {
    if (!('bytes' in piece)) return void aside.others.push(piece);
    aside.rows.set(piece.table, join(task.folder, piece.table));
    appendFileSync(aside.rows.get(piece.table)!, piece.bytes);
  });
  return aside;
}

export function mergeWhole(options: MergeOptions): Promise<SampleQc> {
  return mergeSample(options, keptContigs);
}
