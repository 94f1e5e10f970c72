// What every test of transcripts has in common. To add one, implement TranscriptTest.
import type { CompareOptions } from '../../lib/options/analysis.ts';
import { BASES, ID_COLUMN, type Base } from '../../lib/exchange/results/analysis.ts';
import type { Cell } from '../../lib/formats/tables/write.ts';
import type { Models } from '../models.ts';
import type { Listed, Pool } from '../summaries.ts';

export const TOO_FEW_REPLICATES = 'TOO FEW REPLICATES';

export interface Contrast {
  names: [string, string];
  /** The reference, and the other condition. */
  pools: [Pool, Pool];
  /** Those that may be tested, in the order of their ids. */
  transcripts: Listed[];
  /** If the design leaves replicates: the experiment's models, and this contrast's coefficient. */
  replicated?: { models: Models; column: number };
}

/** Two conditions, with the samples that can tell of each subject. */
export interface ContrastPair {
  length: Contrast;
  /** Absent if a condition has no sample with signal. */
  composition?: Contrast;
}

export interface Result {
  transcript: Listed;
  base?: Base;
  /** NaN unless `code` is OK. */
  p: number;
  /** Given by a test that has its own way to the FDR. */
  padj?: number;
  /** Has the sign of the effect. */
  sign?: number;
  code: string;
  /** The test's own columns, by name. */
  values: Record<string, Cell>;
}

export interface TranscriptTest {
  file: string;
  columns: string[];
  /** Gives families of results; p-values are adjusted within each. */
  run: (contrast: Contrast, options: CompareOptions) => Iterable<Result[]>;
  /** How the contrasts of one transcript depend on each other, where the model says so. */
  dependence?: {
    /** Of one column of the design with each. */
    correlations: (
      models: Models,
      result: Result,
      column: number,
      options: CompareOptions,
    ) => number[];
    /** Whether they are t statistics with one estimate of variance. */
    isStudent?: boolean;
  };
}

export interface AdjustedResult extends Result {
  /** With --adjust dbh, the q-value in the joint family, which does not decide alone. */
  padj: number;
  g?: number;
  isSignificant: boolean;
}

export function basesToTest({ base }: CompareOptions): readonly Base[] {
  return base ? [base] : BASES;
}

/** Findings come from one family, since the error rates of four would add up. */
export function baseOfFindings({ base }: CompareOptions): Base {
  return base ?? 'all';
}

/** Why a transcript has too few reads for a test, in ninetails' words; else OK. */
export function statsCode({ pools }: Contrast, { index }: Listed, minReads: number): string {
  const reads = pools.map(({ counts }) => counts.reads(index));
  if (reads.includes(0)) return 'DATA FOR ONE GROUP NOT AVAILABLE';
  const low = reads.filter((count) => count < minReads).length;
  return ['OK', 'LOW COUNT FOR ONE GROUP', 'LOW COUNTS FOR BOTH GROUPS'][low]!;
}

/** Tests a transcript that has enough reads. `run` gives nothing if it has too few replicates. */
export function testWithReplicates<Test>(
  contrast: Contrast,
  transcript: Listed,
  minReads: number,
  run: () => Test | undefined,
): { test?: Test; code: string } {
  const code = statsCode(contrast, transcript, minReads);
  if (code !== 'OK') return { code };
  const test = run();
  return { test, code: test ? code : TOO_FEW_REPLICATES };
}

/** The columns that count each condition's reads of a transcript, and its samples that have any. */
export function presentSamples({ pools }: Contrast, { index }: Listed): Record<string, number> {
  const present = ({ samples }: Pool): number =>
    samples.filter(({ counts }) => counts.reads(index) > 0).length;
  return {
    samples_1: present(pools[0]),
    samples_2: present(pools[1]),
    reads_1: pools[0].counts.reads(index),
    reads_2: pools[1].counts.reads(index),
  };
}

/** The transcripts of which either condition has enough decorated reads. */
export function decoratedEnough({ pools, transcripts }: Contrast, minimum: number): Listed[] {
  return transcripts.filter(({ index }) =>
    pools.some(({ counts }) => counts.withBase(index, 'all') >= minimum),
  );
}

export function resultRow(
  { columns, dependence }: TranscriptTest,
  { names }: Contrast,
  result: AdjustedResult,
  { alpha, adjust }: CompareOptions,
): Cell[] {
  const errorRate = adjust === 'holm' || adjust === 'bonferroni' ? 'FWER' : 'FDR';
  const isJoint = adjust === 'dbh' && dependence !== undefined;
  const shared: Record<string, Cell> = {
    base: result.base,
    [ID_COLUMN]: result.transcript.id,
    'p.value': result.p,
    stats_code: result.code,
    [isJoint ? 'q' : 'padj']: result.padj,
    g: result.g,
    significance: result.isSignificant ? `${errorRate}<${alpha}` : 'NotSig',
    condition1: names[0],
    condition2: names[1],
    symbol: result.transcript.symbol,
  };
  return columns.map((column) => shared[column] ?? result.values[column]);
}
