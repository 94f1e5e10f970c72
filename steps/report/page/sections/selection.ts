// The numbers behind the transcript section, for one comparison and one base.
import type { Base } from '../../../lib/exchange/results/analysis.ts';
import { lengthBlock, unpackNumbers } from '../data.ts';
import type { Overview, TestBlockName, TestResults, TranscriptTable } from '../data.ts';
import { loadBlock } from '../ui/blocks.ts';

export type Transcripts = TranscriptTable<number[]>;
export type Results = TestResults<number[]>;

export interface ShownTest {
  title: string;
  caption: string;
  /** What its effect is called. */
  effect: string;
  results: Results;
}

const TESTS = {
  rates: {
    title: 'Across replicates',
    caption: 'Residues for the length of tail, weighed against the variation between replicates.',
    effect: 'Rate ratio',
  },
  replicates: {
    title: 'Across replicates',
    caption: 'Weighs a difference against the variation between replicates.',
    effect: 'Odds ratio',
  },
  fisher: {
    title: 'Pooled reads',
    caption:
      'Fisher’s test, which takes all reads of a condition as one sample and ignores tail length.',
    effect: 'Odds ratio',
  },
  lengths: {
    title: 'Length of tails',
    caption: 'Mean log length, weighed against the variation between replicates.',
    effect: 'Length ratio',
  },
};

export interface Selection {
  base: Base;
  /** The groups to show: the two of the comparison, or all. */
  groups: number[];
  /** The first is the one that the findings rest on. Empty without a comparison. */
  tests: ShownTest[];
  length?: Results;
  /** The same results, if they were tested across replicates and so are ratios. */
  lengthRatios?: ShownTest;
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
  const tests: ShownTest[] = [];
  for (const table of new Set([comparison.table ?? comparison.test, 'fisher'] as const)) {
    tests.push({ ...TESTS[table], results: await load(`${table}-${index}-${base}`) });
  }
  const length = await load(lengthBlock(comparison, index));
  const lengthRatios =
    comparison.lengthTable === 'lengths' ? { ...TESTS.lengths, results: length } : undefined;
  return { base, groups: comparison.groups, tests, length, lengthRatios };
}

/** Every transcript, by rising adjusted p-value and then as the page holds them. */
export function ranked({ ids }: Transcripts, { tests }: Selection): number[] {
  const padj = tests[0]?.results.padj.map((value) => (Number.isNaN(value) ? 2 : value));
  const order = ids.map((_, transcript) => transcript);
  return padj ? order.sort((a, b) => padj[a]! - padj[b]!) : order;
}
