// Every row that the findings rest on, whether or not its transcript fits in the page.
import { join } from 'node:path';
import { ANALYSIS_FILES, ID_COLUMN, type Comparison } from '../../lib/exchange/results/analysis.ts';
import { lookupBy, scanTable } from '../../lib/formats/tables/scan.ts';
import { criticalF } from '../../lib/stats/student.ts';
import { hasComposition } from '../page/composition.ts';
import { WELL_COUNTED, type Subject } from '../page/trust-data.ts';

export type TestKind = 'rates' | 'localFdr' | 'fisher' | 'lengths' | 'tailLength';

/** What a table does not have is NaN. Names that end in 1 are of the reference. */
export interface Tested {
  /** Its place in the ranking of all transcripts. */
  transcript: number;
  p: number;
  isSignificant: boolean;
  /** A log2 ratio, which may be infinite, or NaN if neither condition has a residue. */
  change: number;
  samples1: number;
  samples2: number;
  reads1: number;
  reads2: number;
  /** In Fisher's test, reads with a residue. */
  residues1: number;
  residues2: number;
  phi: number;
  scale: number;
  df: number;
  /** The standard error of `change`. */
  error: number;
}

export interface Family {
  kind: TestKind;
  rows: Tested[];
}

type Cells = (name: string) => number;

function countsOf(cell: Cells): Partial<Tested> {
  return {
    change: Math.log2(cell('rate_ratio')),
    residues1: cell('residues_1'),
    residues2: cell('residues_2'),
  };
}

const READERS: Record<TestKind, (cell: Cells) => Partial<Tested>> = {
  rates: (cell) => ({ ...countsOf(cell), phi: cell('phi'), scale: cell('scale') }),
  localFdr: (cell) => {
    // The table has no dispersion, but near no change z is the log ratio over its standard error.
    const variance = (Math.log(cell('rate_ratio')) / cell('z')) ** 2;
    const excess = variance - 1 / cell('residues_1') - 1 / cell('residues_2');
    const phi = Math.abs(cell('z')) < 1 ? excess / 2 : NaN;
    return { ...countsOf(cell), phi, scale: cell('null_sd') ** 2, df: Infinity };
  },
  fisher: (cell) => ({
    change: Math.log2(cell('odds_ratio')),
    reads1: cell('blank_1') + cell('with_base_1'),
    reads2: cell('blank_2') + cell('with_base_2'),
    residues1: cell('with_base_1'),
    residues2: cell('with_base_2'),
  }),
  lengths: (cell) => ({
    change: cell('log2_ratio'),
    error: (cell('ci_high') - cell('ci_low')) / 2 / Math.sqrt(criticalF(cell('df'))),
  }),
  tailLength: (cell) => ({ change: cell('log2_ratio') }),
};

export function kindOf(comparison: Comparison, subject: Subject): TestKind {
  return subject === 'length'
    ? (comparison.tailLength.table ?? 'tailLength')
    : (comparison.table ?? 'fisher');
}

export function isPooled(kind: TestKind): boolean {
  return kind === 'fisher' || kind === 'tailLength';
}

export function toTested(
  kind: TestKind,
  cell: Cells,
  known: Pick<Tested, 'transcript' | 'isSignificant'>,
  { samples1, samples2 }: Pick<Comparison, 'samples1' | 'samples2'>,
): Tested {
  const row: Tested = {
    transcript: known.transcript,
    isSignificant: known.isSignificant,
    p: cell('p.value'),
    samples1: cell('samples_1') || samples1.length,
    samples2: cell('samples_2') || samples2.length,
    reads1: cell('reads_1'),
    reads2: cell('reads_2'),
    df: cell('df'),
    ...{ change: NaN, residues1: NaN, residues2: NaN, phi: NaN, scale: NaN, error: NaN },
  };
  return Object.assign(row, READERS[kind](cell));
}

/** Reads of a transcript in one sample, on average. */
export function depthOf({ reads1, reads2, samples1, samples2 }: Tested): number {
  return (reads1 + reads2) / (samples1 + samples2);
}

export function isWellCounted({ residues1, residues2, reads1, reads2 }: Tested): boolean {
  return Number.isNaN(residues1)
    ? reads1 + reads2 >= WELL_COUNTED.reads
    : residues1 + residues2 >= WELL_COUNTED.residues;
}

/** One comparison is read at a time, so that memory does not grow with their number. */
export async function readFamily(
  analysis: string,
  comparison: Comparison,
  subject: Subject,
  rankOf: Map<string, number>,
): Promise<Family> {
  const kind = kindOf(comparison, subject);
  const rows: Tested[] = [];
  if (subject === 'composition' && !hasComposition(comparison)) return { kind, rows };
  await scanTable(join(analysis, ANALYSIS_FILES[kind]), ({ names, column }) => {
    const places = new Map(names.map((name, at) => [name, at]));
    const isOwn = lookupBy(column('condition2'), (name) => name === comparison.condition2);
    const [id, p, significance] = [column(ID_COLUMN), column('p.value'), column('significance')];
    const base = places.get('base');
    return (row) => {
      if (base !== undefined && row.raw(base) !== (comparison.base ?? 'all')) return;
      if (!isOwn(row) || Number.isNaN(row.number(p))) return;
      const cell = (name: string): number =>
        places.has(name) ? row.number(places.get(name)!) : NaN;
      const known = {
        transcript: rankOf.get(row.text(id)) ?? NaN,
        isSignificant: row.raw(significance) !== 'NotSig',
      };
      rows.push(toTested(kind, cell, known, comparison));
    };
  });
  return { kind, rows };
}
