// The cheap first look: which stretches are quiet, and how much each of them looks like tail.
import type { Plateau, Span } from './plateau.ts';
import { NEUTRAL_NOISES } from './thresholds.ts';

export interface QuietRun extends Span {
  /** The log odds that it adds for tail against transcript. */
  evidence: number;
}

/** A point is disturbed beyond this share of the faintest residue's step, and so many noises. */
const STEP_SHARE = 0.33;
const NOISES = 2.2;
/** A disturbance is worth at least this many bases of clearly disturbed points. */
const LEAST_BASES = 0.35;
/** RNA has brief blockades, so a point below the level is worth less. */
const BLOCKADE_WORTH = 0.75;
/** A base of a transcript is A about three times in ten. */
const EVIDENCE_PER_BASE = 1.2;
/** Long runs of A, and stalls, are far commoner than that would make them. */
const LONG_RUN = { evidence: 5, share: 0.4 };

function evidenceOf({ points, noise }: Plateau, start: number, end: number): number {
  const neutral = 1 / (NEUTRAL_NOISES * NEUTRAL_NOISES * noise * noise);
  let sum = 0;
  for (let point = start; point < end; point++) {
    const misfit = points[point]! * points[point]! * neutral;
    sum += misfit < 3 ? 1 - misfit : -2;
  }
  // An undisturbed point then counts for one, on average.
  return sum / (1 - 1 / (NEUTRAL_NOISES * NEUTRAL_NOISES));
}

export interface Screen {
  faintestStep: number;
  pointsPerBase: number;
  /** In points. */
  shortest: number;
  isRna: boolean;
}

export function scoreScales(
  noise: number,
  { faintestStep, pointsPerBase, isRna }: Screen,
): Record<'perLimit' | 'leastScore' | 'mostBelow', number> {
  return {
    perLimit: 1 / Math.max(STEP_SHARE * faintestStep, NOISES * noise),
    leastScore: LEAST_BASES * pointsPerBase,
    mostBelow: isRna ? BLOCKADE_WORTH : 1,
  };
}

/** `worth` counts undisturbed points. */
export function weighRun(
  start: number,
  end: number,
  worth: number,
  pointsPerBase: number,
): QuietRun {
  const evidence = (worth * EVIDENCE_PER_BASE) / pointsPerBase;
  const excess = Math.max(0, evidence - LONG_RUN.evidence);
  return { start, end, evidence: evidence - (1 - LONG_RUN.share) * excess };
}

/** The runs between disturbances, in order. */
export function quietRuns(plateau: Plateau, screen: Screen): QuietRun[] {
  const { points, noise } = plateau;
  const { perLimit, leastScore, mostBelow } = scoreScales(noise, screen);
  const runs: QuietRun[] = [];
  const addRun = (start: number, end: number): void => {
    if (end - start < screen.shortest) return;
    runs.push(weighRun(start, end, evidenceOf(plateau, start, end), screen.pointsPerBase));
  };

  // A running sum that disturbed points raise and quiet ones wear down.
  let quietFrom = 0;
  let risingFrom = 0;
  let score = 0;
  for (let point = 0; point < points.length; point++) {
    const gain = 2 * (Math.abs(points[point]!) * perLimit - 1);
    score += gain < mostBelow ? gain : points[point]! < 0 ? mostBelow : Math.min(1, gain);
    if (score <= 0) {
      score = 0;
      risingFrom = point + 1;
    } else if (score >= leastScore) {
      addRun(quietFrom, risingFrom);
      score = leastScore;
      quietFrom = point + 1;
    }
  }
  addRun(quietFrom, points.length);
  return runs;
}
