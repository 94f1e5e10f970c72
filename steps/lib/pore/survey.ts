// Reads the signal around a tail's given borders, for as far as its plateau may go on.
import { clamp } from './arithmetic.ts';
import { lookAt, type Look } from './look.ts';
import type { Pore } from './parameters.ts';
import type { Plateau, Span } from './plateau.ts';
import type { QuietRun } from './screen.ts';
import type { States } from './states.ts';

/** One read's signal. `start` and `end` bound the samples that are its own. */
export interface TailSignal extends Span {
  read(start: number, end: number): Int16Array;
  calibration: { offset: number; scale: number };
  sampleRate: number;
  /** The tail's given borders are known to be right, as a designed tail's are. */
  hasSureBorders?: boolean;
}

/** Spans in here count points. */
export interface Survey extends Plateau {
  /** The sample at which the first point starts. */
  origin: number;
  pointsPerBase: number;
  /** How much larger this read's steps are than the table's. */
  gain: number;
  given: Span;
  runs: QuietRun[];
}

/** How far beyond the plateau to look for more of it: a linker of ten bases, and some tail. */
const LOOK_BASES = 30;
/** A quiet run near the edge of what was read, with this evidence, is a reason to read more. */
const PROMISING = 4;
const NEAR_EDGE_BASES = 18;
/** Nothing is read further than this beyond a given border: some 300 nucleotides of RNA. */
export const FURTHEST_SAMPLES = 10_000;
/** Disturbances that are closer than this share of the pore's length are one. */
const SHORTEST_RUN = 0.65;
const FEWEST_POINTS = 4;
const GAINS = { lowest: 0.7, highest: 1.3 };

export interface PoreModel {
  pore: Pore;
  states: States;
}

function gainAt(level: number, { tailLevel }: Pore): number {
  return clamp(tailLevel === null ? 1 : level / tailLevel, GAINS.lowest, GAINS.highest);
}

/** `origin` is the sample at which its first point starts. */
export function planLook(
  signal: TailSignal,
  tail: Span,
  window: Span,
  { pore, states }: PoreModel,
): Look & { origin: number } {
  const { samplesPerPoint } = pore;
  const pointsPerBase = signal.sampleRate / pore.basesPerSecond / samplesPerPoint;
  // The points lie alike on the tail however far the window reaches.
  const start = Math.floor((tail.start - window.start) / samplesPerPoint);
  const origin = tail.start - start * samplesPerPoint;
  return {
    origin,
    samples: signal.read(origin, window.end),
    samplesPerPoint,
    calibration: signal.calibration,
    tail: { start, end: Math.floor((tail.end - origin) / samplesPerPoint) },
    pointsPerBase,
    faintestStep: states.faintestStep,
    screenAt: (level) => ({
      faintestStep: gainAt(level, pore) * states.faintestStep,
      pointsPerBase,
      isRna: pore.isRna,
      shortest: SHORTEST_RUN * pore.single.C.length * pointsPerBase,
    }),
  };
}

export function surveyWindow(
  signal: TailSignal,
  tail: Span,
  window: Span,
  model: PoreModel,
): Survey {
  const look = planLook(signal, tail, window, model);
  const { origin, pointsPerBase, tail: given } = look;
  const { points, levelAt, level, noise, runs } = lookAt(look);
  const gain = gainAt(level, model.pore);
  return { points, levelAt, level, noise, origin, pointsPerBase, gain, given, runs };
}

/** In samples: how far beyond each border a survey first looks. */
export function firstReach({ sampleRate }: TailSignal, { pore }: PoreModel): number {
  return Math.min(FURTHEST_SAMPLES, Math.round((LOOK_BASES * sampleRate) / pore.basesPerSecond));
}

/** A file without a sample rate or a calibration gives no dwells and no currents. */
export function canSurvey(signal: TailSignal, tail: Span, { pore }: PoreModel): boolean {
  const { offset, scale } = signal.calibration;
  return (
    tail.end - tail.start >= FEWEST_POINTS * pore.samplesPerPoint &&
    signal.sampleRate >= pore.basesPerSecond * pore.samplesPerPoint &&
    scale > 0 &&
    Number.isFinite(offset + scale)
  );
}

export function surveyTail(signal: TailSignal, tail: Span, model: PoreModel): Survey {
  const first = Math.max(signal.start, tail.start - FURTHEST_SAMPLES);
  const last = Math.min(signal.end, tail.end + FURTHEST_SAMPLES);
  let before = firstReach(signal, model);
  let after = before;
  for (;;) {
    const window = {
      start: Math.max(first, tail.start - before),
      end: Math.min(last, tail.end + after),
    };
    const survey = surveyWindow(signal, tail, window, model);
    const promising = survey.runs.filter(({ evidence }) => evidence > PROMISING);
    const near = NEAR_EDGE_BASES * survey.pointsPerBase;
    const opensEarlier = window.start > first && promising.some(({ start }) => start < near);
    const closesLater =
      window.end < last && promising.some(({ end }) => end > survey.points.length - near);
    if (!opensEarlier && !closesLater) return survey;
    if (opensEarlier) before *= 3;
    if (closesLater) after *= 3;
  }
}
