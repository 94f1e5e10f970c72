// The numbers behind the transcript section, for one comparison and one base.
import type { Base } from '../../../lib/exchange/results/analysis.ts';
import { groupHasComposition, hasComposition } from '../composition.ts';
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
  localFdr: {
    title: 'Local FDR',
    caption:
      'Residues for the length of tail, weighed against the spread of all the others. The adjusted p is the mean local FDR down to it.',
    effect: 'Rate ratio',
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
  /** Whether any of its groups has a sample with signal. */
  showsComposition: boolean;
  /** The groups to show: the two of the comparison, or all. */
  groups: number[];
  /** The first is the one that the findings rest on. Empty if composition was not compared. */
  tests: ShownTest[];
  length?: Results;
  /** The same results, if they were tested across replicates and so are ratios. */
  lengthRatios?: ShownTest;
}

export function unpackColumns<Columns extends Partial<Record<keyof Columns, string>>>(
  columns: Columns,
): { [Key in keyof Columns]: number[] } {
  const entries = Object.entries(columns as Record<string, string>);
  const unpacked = entries.map(([key, packed]) => [key, unpackNumbers(packed)]);
  return Object.fromEntries(unpacked) as { [Key in keyof Columns]: number[] };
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
  const groups = comparison?.groups ?? overview.groups.map((_, group) => group);
  const showsComposition = groups.some((group) => groupHasComposition(overview, group));
  if (!comparison) return { base, showsComposition, groups, tests: [] };
  const load = async (name: TestBlockName): Promise<Results> =>
    unpackColumns(await loadBlock(name));
  const tests: ShownTest[] = [];
  const tables = new Set([comparison.table ?? comparison.test, 'fisher'] as const);
  for (const table of hasComposition(comparison) ? tables : []) {
    tests.push({ ...TESTS[table], results: await load(`${table}-${index}-${base}`) });
  }
  const length = await load(lengthBlock(comparison, index));
  const lengthRatios =
    comparison.lengthTable === 'lengths' ? { ...TESTS.lengths, results: length } : undefined;
  return { base, showsComposition, groups, tests, length, lengthRatios };
}

/** The results that the findings rest on: those of composition, or else of length. */
export function mainResults({ tests, length }: Selection): Results | undefined {
  return tests[0]?.results ?? length;
}

/** Every transcript, by rising adjusted p-value and then as the page holds them. */
export function ranked({ ids }: Transcripts, selection: Selection): number[] {
  const padj = mainResults(selection)?.padj.map((value) => (Number.isNaN(value) ? 2 : value));
  const order = ids.map((_, transcript) => transcript);
  return padj ? order.sort((a, b) => padj[a]! - padj[b]!) : order;
}
