// Which quiet runs are tail. A transcript can begin with a few bases and then a run of A, which
// looks just like a residue in the tail. So what lies beyond a disturbance must pay for it.
import type { Span } from './plateau.ts';
import type { PoreModel, Survey } from './survey.ts';

/** A disturbance between two quiet runs. */
export interface Gap extends Span {
  before: Span;
  after: Span;
}

export interface Bridge {
  gap: Gap;
  /** The log odds that the tail goes on across it. */
  logOdds: number;
}

/** In log odds: the least that a disturbance costs, and more for each base beyond a residue's. */
const GAP_COST = 6;
const COST_PER_BASE = 0.5;
const RESIDUE_BASES = 5;
/** The cost of overruling the given border. */
const CROSSING_COST = 2;
const LONGEST_GAP_BASES = 40;

/** Shares of the table's level for the tail, and of the tail's level for the adapter before it. */
const STALL = { highestLevel: 0.75, lowestAdapter: 0.66, bases: 5 };

/** A motor that stalls on the adapter makes a plateau too, but a low one after a small jump. */
export function isStalledAdapter(survey: Survey, { pore }: PoreModel): boolean {
  const { points, level, given, pointsPerBase } = survey;
  if (level >= STALL.highestLevel * (pore.tailLevel ?? 0)) return false;
  const reach = Math.round(STALL.bases * pointsPerBase);
  const before = points.slice(Math.max(0, given.start - reach), given.start).sort();
  return level + (before[before.length >> 1] ?? -level) > STALL.lowestAdapter * level;
}

/** The run that has most of its evidence within the given borders. */
export function coreRun({ runs, given }: Survey): number {
  let core = -1;
  let most = 0;
  for (let index = 0; index < runs.length; index++) {
    const { start, end, evidence } = runs[index]!;
    const shared = Math.min(end, given.end) - Math.max(start, given.start);
    const inside = (Math.max(evidence, 0.01) * shared) / (end - start);
    if (inside > most) {
      core = index;
      most = inside;
    }
  }
  return core;
}

/**
 * The gaps that the tail crosses from run `core` outwards, towards earlier (-1) or later (1) signal.
 * `costOf` may raise a gap's cost after a closer look, and is asked only where that could matter.
 * The runs as far as `sureUntil` are taken for tail, whatever the odds.
 */
export function bridgesFrom(
  { runs, given, pointsPerBase }: Survey,
  core: number,
  direction: 1 | -1,
  costOf: (gap: Gap) => number = () => 0,
  sureUntil = core,
): Bridge[] {
  const bridges: Bridge[] = [];
  const isOutside = ({ start, end }: Span): boolean =>
    (start + end) / 2 < given.start || (start + end) / 2 > given.end;
  let beyond = 0;
  for (let index = direction > 0 ? runs.length - 1 : 0; index !== core; index -= direction) {
    const outer = runs[index]!;
    const inner = runs[index - direction]!;
    const before = direction > 0 ? inner : outer;
    const after = direction > 0 ? outer : inner;
    const gap = { start: before.end, end: after.start, before, after };
    const bases = (gap.end - gap.start) / pointsPerBase;
    const crossing = isOutside(outer) && !isOutside(inner) ? CROSSING_COST : 0;
    const isSure = direction * (sureUntil - index) >= 0;
    const support = outer.evidence + beyond - crossing;
    const least = GAP_COST + COST_PER_BASE * Math.max(0, bases - RESIDUE_BASES);
    const isOpen = isSure || (support > least && (bases <= LONGEST_GAP_BASES || !isOutside(outer)));
    const logOdds = isOpen ? support - Math.max(least, costOf(gap)) : 0;
    if (isSure || logOdds > 0) bridges.unshift({ gap, logOdds });
    else bridges.length = 0;
    beyond = Math.max(0, logOdds);
  }
  return bridges;
}
