// Is the test calibrated? Its p-values, and its effects against depth.
import type { Level } from '../../lib/exchange/results/level.ts';
import { times } from '../../lib/exchange/results/phrases.ts';
import { rankCorrelation } from '../../lib/stats/ranks.ts';
import { sum, zeros } from '../../lib/stats/vectors.ts';
import { counted, grouped } from '../../lib/wording.ts';
import {
  P_BINS,
  type Panel,
  type PValueBins,
  type Reading,
  type Trend,
} from '../page/trust-data.ts';
import { byDepth, depthBands, medianOf, sentences, wholePercent } from './panel.ts';
import { depthOf, isPooled, isWellCounted, type Family, type Tested } from './tested.ts';

/** With fewer tests, chance alone gives a histogram almost any shape. */
const FEWEST_TO_JUDGE = 100;
/** A departure counts if it is this many standard errors, and large enough to matter. */
export const BEYOND_CHANCE = 3;
const UNEVEN = 1.3;
/** Where this share differs, "the typical transcript" is no longer an unchanged one. */
const MOST_CHANGED = 0.5;
const NOTABLE_DRIFT = { residues: 1.25, length: 1.05 };
const FEWEST_IN_TREND = 10;

function binned(rows: Tested[]): number[] {
  const bins = zeros(P_BINS);
  for (const { p } of rows) bins[Math.min(P_BINS - 1, Math.floor(p * P_BINS))]!++;
  return bins;
}

/** Whether one stretch of bars stands clearly higher than another. */
function isHigher(first: number[], second: number[]): boolean {
  const [count, both] = [sum(first), sum(first) + sum(second)];
  const share = first.length / (first.length + second.length);
  return (
    count / first.length > (UNEVEN * sum(second)) / second.length &&
    count - both * share > BEYOND_CHANCE * Math.sqrt(both * share * (1 - share))
  );
}

function shapeOf(bins: number[], level: Level): Reading {
  const stretch = (from: number, to: number): number[] => bins.slice(from * P_BINS, to * P_BINS);
  if (sum(bins) < FEWEST_TO_JUDGE) {
    const text = `That is too few to judge the shape by, which takes ${FEWEST_TO_JUDGE}.`;
    return { verdict: 'none', brief: `Too few ${level}s to tell`, text };
  }
  if (isHigher(stretch(0.1, 0.4), stretch(0.4, 1))) {
    const text = `The bars keep falling after the first ones: either many ${level}s change a little, or the p-values are too small. Look for a batch that the design lacks.`;
    return { verdict: 'caution', brief: 'P-values may be too small', text };
  }
  if (2 * sum(stretch(0.5, 1)) < (1 - MOST_CHANGED) * sum(bins)) {
    const text = `Most ${level}s seem to change, so few are left to show how the test behaves without a change.`;
    return { verdict: 'caution', brief: `Most ${level}s seem to change`, text };
  }
  if (isHigher(stretch(0.5, 1), stretch(0.05, 0.5))) {
    const text = 'The bars rise towards 1, so the test is cautious here and may miss real changes.';
    return { verdict: 'good', brief: 'The test errs towards caution', text };
  }
  const text = 'Beyond the first bars the histogram is about level, as it should be.';
  return { verdict: 'good', brief: 'P-values are spread as they should be', text };
}

export function judgePValues({ kind, rows }: Family, level: Level): Panel<PValueBins> {
  const wellCounted = binned(rows.filter(isWellCounted));
  const data = { wellCounted, sparse: binned(rows.filter((row) => !isWellCounted(row))) };
  const [count, small] = [sum(wellCounted), wellCounted[0]!];
  const shape = shapeOf(wellCounted, level);
  const text = sentences(
    count === 0
      ? `No ${level} is well counted.`
      : `Of ${counted(count, `well-counted ${level}`)}, ${grouped(small)} (${wholePercent(small / count)}) ${small === 1 ? 'has' : 'have'} p under 0.05, where chance gives 5%.`,
    shape.text,
    isPooled(kind) &&
      'This test pools reads, so it takes any difference between two samples for an effect, whatever the shape.',
    kind === 'localFdr' &&
      `The test learns what chance looks like from these same ${level}s, so level bars prove little.`,
  );
  if (isPooled(kind)) {
    const which = kind === 'tailLength' ? ' of length' : '';
    return {
      verdict: 'caution',
      brief: `Reads are pooled, so p-values${which} are too small`,
      text,
      data,
    };
  }
  const isCircular = kind === 'localFdr' && shape.verdict === 'good';
  return { ...shape, verdict: isCircular ? 'none' : shape.verdict, text, data };
}

export function judgeDepth({ rows }: Family, level: Level): Panel<Trend> {
  const known = byDepth(rows.filter((row) => isWellCounted(row) && !Number.isNaN(row.change)));
  const changeIn = (some: Tested[]): number => medianOf(some, ({ change }) => change);
  const data = depthBands(known, FEWEST_IN_TREND)
    .map((band): Trend[number] => [medianOf(band, depthOf), changeIn(band)])
    .filter(([, change]) => Number.isFinite(change));
  const third = Math.floor(known.length / 3);
  const [shallow, deep] = [changeIn(known.slice(0, third)), changeIn(known.slice(-third))];
  if (known.length < FEWEST_TO_JUDGE || !Number.isFinite(deep - shallow)) {
    const text = `Too few ${level}s are well counted to judge a trend.`;
    return { verdict: 'none', brief: `Too few ${level}s to tell`, text, data: [] };
  }
  const correlation = rankCorrelation(
    known.map(depthOf),
    known.map(({ change }) => change),
  );
  const notable = NOTABLE_DRIFT[Number.isNaN(known[0]!.residues1) ? 'length' : 'residues'];
  const drifts =
    2 ** Math.abs(deep - shallow) > notable &&
    Math.abs(correlation) * Math.sqrt(known.length - 1) > BEYOND_CHANCE;
  const text = sentences(
    `The median ratio is ${times(2 ** shallow)} in the shallowest third of the well-counted ${level}s, and ${times(2 ** deep)} in the deepest.`,
    drifts
      ? 'It depends on depth, which points to the libraries or the calling as much as to biology.'
      : 'Depth does not drive the changes.',
  );
  return drifts
    ? { verdict: 'caution', brief: 'Changes depend on depth', text, data }
    : { verdict: 'good', brief: 'Changes do not depend on depth', text, data };
}
