// What could have been seen? The smallest change that each test would have found, at each depth.
import type { Level } from '../../lib/exchange/results/level.ts';
import {
  detectableLength,
  detectableOdds,
  detectablePooledLength,
  detectableRate,
  type Detectable,
} from '../../lib/stats/detectable.ts';
import { counted } from '../../lib/wording.ts';
import type { Limit, Panel } from '../page/trust-data.ts';
import { byDepth, depthBands, medianOf, sentences } from './panel.ts';
import { depthOf, isPooled, type Family, type Tested, type TestKind } from './tested.ts';

/** A rate is taken from this share of the transcripts, the deepest, since thin ones often have none. */
const DEEPEST = { share: 0.25, fewest: 20 };
/** The typical transcript is judged by this share of them, those nearest the median depth. */
const MIDDLE = { share: 0.2, fewest: 5 };
/** An experiment that would miss a larger change than this has seen little. */
const WEAK = { residues: 5, length: 1.5 };

/** What a table does not say of its test. */
export interface TestSetting {
  /** The p-value that a discovery needs. */
  threshold: number;
  /** How much covariates raise the variance of the effect. */
  inflation: number;
  /** The typical transcript's rate in the other condition, over that in the reference. */
  globalRatio: number;
  /** The standard deviation of a transcript's log2 lengths. */
  spread: number;
  /** The least p-value that permuting can give. */
  leastP: number;
}

/** Residues a tail in the reference, or for Fisher's test the share of tails with one. */
export function typicalRate(rows: Tested[]): number {
  const deepest = byDepth(rows).slice(-Math.max(DEEPEST.fewest, DEEPEST.share * rows.length));
  return medianOf(deepest, ({ residues1, reads1 }) => (residues1 + 0.5) / (reads1 + 1));
}

/** For a transcript that is like the median one of `band`, and has this rate. */
export function detectableIn(
  kind: TestKind,
  band: Tested[],
  rate: number,
  { threshold, inflation, globalRatio, spread, leastP }: TestSetting,
): Detectable {
  const usual = (key: Exclude<keyof Tested, 'isSignificant'>): number =>
    medianOf(band, (row) => row[key]);
  const reads = [usual('reads1'), usual('reads2')] as const;
  if (kind === 'fisher') return detectableOdds(reads, rate, threshold);
  if (kind === 'lengths') return detectableLength(usual('error'), usual('df'), threshold);
  if (kind === 'tailLength') {
    if (leastP > threshold) return { rise: Infinity, fall: Infinity };
    return detectablePooledLength(reads, spread, threshold);
  }
  // A band without any residue was not fitted, and has nothing but counting error.
  const setting = {
    samples: [usual('samples1'), usual('samples2')] as const,
    expected: [rate * reads[0], rate * globalRatio * reads[1]] as const,
    phi: Math.max(0, usual('phi') || 0),
    scale: (usual('scale') || 1) * inflation,
    df: usual('df') || Infinity,
  };
  return detectableRate(setting, threshold);
}

export function middleOf(rows: Tested[]): Tested[] {
  const size = Math.max(MIDDLE.fewest, MIDDLE.share * rows.length);
  const cut = Math.max(0, Math.floor((rows.length - size) / 2));
  return byDepth(rows).slice(cut, rows.length - cut);
}

function shown(value: number, digits: number): string {
  return Number(value.toPrecision(digits)).toLocaleString('en-US', { maximumFractionDigits: 6 });
}

function describe({ rise, fall }: Detectable, kind: TestKind): { brief: string; phrase: string } {
  if (kind === 'lengths' || kind === 'tailLength') {
    const [longer, shorter] = [rise - 1, 1 - 1 / fall].map((part) => `${shown(100 * part, 2)}%`);
    const brief = `Tails ${longer} longer`;
    return { brief, phrase: `tails ${longer} longer or ${shorter} shorter` };
  }
  const size = `${shown(rise, rise < 2 ? 3 : 2)}-fold rise`;
  const of = kind === 'fisher' ? 'the odds of a residue' : 'its rate';
  const down = Number.isFinite(fall)
    ? `, or a ${shown(fall, fall < 2 ? 3 : 2)}-fold fall`
    : ', but not even the loss of every residue';
  return { brief: `A ${size} in residues`, phrase: `a ${size} in ${of}${down}` };
}

export function judgeLimits(
  { kind, rows }: Family,
  setting: TestSetting,
  level: Level,
): Panel<Limit[]> {
  const rate = typicalRate(rows);
  const finite = (factor: number): number | null =>
    Number.isFinite(factor) ? Number(factor.toPrecision(4)) : null;
  const bands = depthBands(rows);
  const data = bands.map((band): Limit => {
    const { rise, fall } = detectableIn(kind, band, rate, setting);
    const reads = Number(medianOf(band, depthOf).toPrecision(3));
    return { reads, transcripts: band.length, rise: finite(rise), fall: finite(fall) };
  });
  // A lone dot and the sentence under it must agree.
  const middle = bands.length > 1 ? middleOf(rows) : rows;
  const typical = detectableIn(kind, middle, rate, setting);
  const reads = counted(Math.max(1, Math.round(medianOf(middle, depthOf))), 'read');
  const isOfLength = Number.isNaN(rate);
  const having = isOfLength
    ? ''
    : kind === 'fisher'
      ? ` and a residue in ${shown(100 * rate, 2)}% of its tails`
      : ` and ${shown(100 * rate, 2)} residues in 100 tails`;
  const start = `The typical tested ${level} has ${reads} a sample${having}.`;
  if (!Number.isFinite(typical.rise)) {
    const text = `${start} That is too few to show a change of any size.`;
    return { verdict: 'caution', brief: `Nothing, in the typical ${level}`, text, data };
  }
  const { brief, phrase } = describe(typical, kind);
  const isWeak = typical.rise > WEAK[isOfLength ? 'length' : 'residues'];
  const text = sentences(
    `${start} The test would usually find ${phrase}.`,
    isWeak && `So a ${level} that is not listed may still have changed a great deal.`,
    isPooled(kind) && 'This counts the sampling of reads alone; replicates would differ by more.',
  );
  const verdict = isWeak ? 'caution' : isPooled(kind) ? 'none' : 'good';
  return { verdict, brief: `${brief}, at the typical depth`, text, data };
}
