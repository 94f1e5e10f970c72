// Is it length or composition? Each transcript's two changes, side by side.
import type { Level } from '../../lib/exchange/results/level.ts';
import { rankCorrelation } from '../../lib/stats/ranks.ts';
import { counted, grouped } from '../../lib/wording.ts';
import { DIFFERS, SUBJECTS } from '../page/trust-data.ts';
import type { Changes, ComparisonChecks, Subject } from '../page/trust-data.ts';
import { BEYOND_CHANCE } from './calibration.ts';
import { notShown, sentences } from './panel.ts';
import { depthOf, isPooled, isWellCounted, type Family, type Tested } from './tested.ts';

const NOTABLE_CORRELATION = 0.3;
/** Up to this many, every transcript is drawn. */
const ALL_DRAWN = 3000;
/** In log2 of each. Points that are closer than this would hide each other. */
const GRAIN = { reads: 0.1, composition: 0.08, length: 0.02 };

type Joined = Partial<Record<Subject, Tested>>;

/** In the order of the ranking, so those that differ come first. */
export function joinFamilies(families: Record<Subject, Family>): Joined[] {
  const joined = new Map<number, Joined>();
  for (const subject of SUBJECTS) {
    for (const row of families[subject].rows) {
      joined.set(row.transcript, { ...joined.get(row.transcript), [subject]: row });
    }
  }
  return [...joined].sort(([a], [b]) => a - b).map(([, one]) => one);
}

function differs(one: Joined): number {
  const found = SUBJECTS.filter((subject) => one[subject]?.isSignificant);
  return found.reduce((code, subject) => code + DIFFERS[subject], 0);
}

export function changesOf(joined: Joined[]): Changes<Float64Array> {
  const taken = new Set<string>();
  const points = joined
    .map((one) => ({
      transcript: (one.length ?? one.composition)!.transcript,
      reads: Number(depthOf((one.length ?? one.composition)!).toPrecision(3)),
      composition: Number((one.composition?.change ?? NaN).toFixed(3)),
      length: Number((one.length?.change ?? NaN).toFixed(3)),
      differs: differs(one),
    }))
    .filter((point) => {
      if (joined.length <= ALL_DRAWN) return true;
      const reads = Math.round(Math.log2(point.reads) / GRAIN.reads);
      const [rate, length] = SUBJECTS.map((subject) => Math.round(point[subject] / GRAIN[subject]));
      const before = taken.size;
      for (const spot of [`${reads},${rate},`, `${reads},,${length}`, `,${rate},${length}`]) {
        taken.add(`${point.differs},${spot}`);
      }
      return taken.size > before;
    });
  const column = (key: keyof Changes<never>): Float64Array =>
    Float64Array.from(points, (point) => point[key]);
  return {
    transcript: column('transcript'),
    reads: column('reads'),
    composition: column('composition'),
    length: column('length'),
    differs: column('differs'),
  };
}

export function judgeCause(
  { kind }: Family,
  joined: Joined[],
  level: Level,
): ComparisonChecks['cause'] {
  const both = joined.filter((one): one is Required<Joined> => !!one.composition && !!one.length);
  if (both.length === 0) {
    return notShown('Nothing was tested for both', `No ${level} had enough reads for both tests.`);
  }
  const withCode = (code: number): typeof both => both.filter((one) => differs(one) === code);
  const [rate, length, mixed] = [withCode(1).length, withCode(2).length, withCode(3)];
  const alike = mixed.filter((one) => one.composition.change * one.length.change > 0).length;
  const telling = both.filter(
    ({ composition }) => isWellCounted(composition) && !Number.isNaN(composition.change),
  );
  const correlation = rankCorrelation(
    telling.map((one) => one.composition.change),
    telling.map((one) => one.length.change),
  );
  const isTilted =
    Math.abs(correlation) > NOTABLE_CORRELATION &&
    Math.abs(correlation) * Math.sqrt(telling.length - 1) > BEYOND_CHANCE;
  const allowsForLength = !isPooled(kind);
  const isDoubtful = !allowsForLength && alike > 0;
  const text = sentences(
    `Of ${counted(both.length, level)} tested for both, ${grouped(rate)} ${rate === 1 ? 'differs' : 'differ'} in composition alone, ${grouped(length)} in length alone and ${grouped(mixed.length)} in both.`,
    isDoubtful &&
      `In ${grouped(alike)} the two change in the same direction, and length alone may be the cause.`,
    isTilted &&
      `Across ${level}s the two changes go ${correlation > 0 ? 'together' : 'opposite ways'} (rank correlation ${correlation.toFixed(2)}), so they may have one cause.`,
  );
  const counts = `${grouped(rate)} in composition, ${grouped(length)} in length, ${grouped(mixed.length)} in both`;
  const brief = isDoubtful
    ? `Length may explain ${counted(alike, 'finding')}`
    : isTilted
      ? 'The two changes are linked'
      : counts;
  const verdict = isDoubtful || isTilted ? 'caution' : allowsForLength ? 'good' : 'none';
  return { verdict, brief, text, data: { allowsForLength } };
}
