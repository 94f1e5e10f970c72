// The numbers behind the transcript section, for one comparison and one base.
import type { Base } from '../../../lib/exchange/results/analysis.ts';
import { unpackNumbers } from '../data.ts';
import type { Overview, TestBlockName, TestResults, TranscriptTable } from '../data.ts';
import { loadBlock } from '../ui/blocks.ts';

export type Transcripts = TranscriptTable<number[]>;
export type Results = TestResults<number[]>;

export interface Selection {
  base: Base;
  /** The groups to show: the two of the comparison, or all. */
  groups: number[];
  /** The first is the one that the findings rest on. Empty without a comparison. */
  tests: { title: string; results: Results }[];
  length?: Results;
}

function unpackColumns<Key extends string>(columns: Record<Key, string>): Record<Key, number[]> {
  const entries = Object.entries<string>(columns).map(([key, packed]) => [
    key,
    unpackNumbers(packed),
  ]);
  return Object.fromEntries(entries) as Record<Key, number[]>;
}

export async function loadTranscripts(): Promise<Transcripts> {
  const table = await loadBlock('transcripts');
  return { ...table, groups: table.groups.map(unpackColumns) };
}

export function nameOf({ ids, symbols }: Transcripts, transcript: number): string {
  return symbols[transcript] || ids[transcript]!;
}

export async function loadSelection(
  overview: Overview,
  index: number,
  base: Base,
): Promise<Selection> {
  const comparison = overview.comparisons[index];
  if (!comparison) return { base, groups: overview.groups.map((_, group) => group), tests: [] };
  const load = async (name: TestBlockName): Promise<Results> =>
    unpackColumns(await loadBlock(name));
  const tests = [{ title: 'Pooled reads', results: await load(`fisher-${index}-${base}`) }];
  if (comparison.test === 'replicates') {
    tests.unshift({
      title: 'Across replicates',
      results: await load(`replicates-${index}-${base}`),
    });
  }
  return { base, groups: comparison.groups, tests, length: await load(`length-${index}`) };
}

/** Every transcript, by rising adjusted p-value and then as the page holds them. */
export function ranked({ ids }: Transcripts, { tests }: Selection): number[] {
  const padj = tests[0]?.results.padj.map((value) => (Number.isNaN(value) ? 2 : value));
  const order = ids.map((_, transcript) => transcript);
  return padj ? order.sort((a, b) => padj[a]! - padj[b]!) : order;
}
