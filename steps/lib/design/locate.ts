// Finds a designed tail in a read's signal, from borders that may hold any part of it.
import { clamp } from '../pore/arithmetic.ts';
import { coreRun } from '../pore/borders.ts';
import type { PoreCaller } from '../pore/caller.ts';
import type { PoreName } from '../pore/parameters.ts';
import type { Span } from '../pore/plateau.ts';
import { canSurvey, surveyWindow, type Survey, type TailSignal } from '../pore/survey.ts';
import { alignDesign, visiblePart, type Stretch } from './align.ts';
import { designedLength, type TailDesign } from './design.ts';
import { suitsLinker } from './identity.ts';
import { maskedSignal } from './mask.ts';
import { overhangOf, type Overhang } from './overhang.ts';

/** What a read has of its design, from 5' to 3'. */
export interface TailStructure {
  /** The stretches of A, in nt. One holds several segments where linkers are missing. */
  stretches: { length: number; firstSegment: number; lastSegment: number }[];
  /** The linker after each stretch but the last, in samples of the read. */
  linkers: Span[];
}

export interface DesignedTail extends Span, TailStructure {
  /** The read's signal with plain tail in place of the linkers. */
  masked: TailSignal;
}

export interface GivenTail extends Span {
  samplesPerBase: number;
  pore: PoreName;
  /** Only a poly(A) cDNA read passes the pore with its tail's 5' end first. */
  isFivePrimeFirst: boolean;
}

/** The search reaches this many samples beyond a given border for each base of the design. */
const REACH = { samplesPerBase: 100, designs: 2.5 };
/** A given border stands if the plateau's own is this many bases outside or inside it. */
const AGREEMENT_BASES = { outside: 3, inside: 7 };
/** A linker's outer k-mers move the current too little to count as disturbed. */
const MASK_MARGIN_BASES = 2;

/** The most samples that are read beyond a given border. */
export const reachOf = (design: TailDesign): number =>
  REACH.samplesPerBase * designedLength(design);

function inOrderOfTime(design: TailDesign, { isFivePrimeFirst }: GivenTail): TailDesign {
  if (isFivePrimeFirst) return design;
  const linkers = design.linkers.map((linker) => [...linker].reverse().join('')).reverse();
  return { ...design, segments: [...design.segments].reverse(), linkers };
}

/** The stretches' plateaus, in points, widened to the bases of their segments. */
function segmentSpans(
  stretches: Stretch[],
  linkers: string[],
  { earlier, later }: Overhang,
  { pointsPerBase, hasAdapter }: { pointsPerBase: number; hasAdapter: boolean },
): Span[] {
  const spans = stretches.map(({ start, end }) => ({ start, end }));
  for (const [index, before] of stretches.slice(0, -1).entries()) {
    const linker = linkers[before.lastSegment]!;
    const visible = visiblePart(linker);
    const leading = linker.indexOf(visible);
    const trailing = linker.length - visible.length - leading;
    const bases = (stretches[index + 1]!.start - before.end) / pointsPerBase;
    const share = clamp((bases - visible.length) / (earlier + later), 0, 1) || 0;
    spans[index]!.end += (share * earlier - leading) * pointsPerBase;
    spans[index + 1]!.start -= (share * later - trailing) * pointsPerBase;
  }
  // The jump from an adapter is sudden.
  if (!hasAdapter) spans[0]!.start -= later * pointsPerBase;
  spans.at(-1)!.end += earlier * pointsPerBase;
  return spans;
}

function mask(
  signal: TailSignal,
  survey: Survey,
  stretches: Stretch[],
  { margin, inSamples }: { margin: number; inSamples: (span: Span) => Span },
): TailSignal {
  const levelOf = ({ start, end }: Span): number => survey.levelAt((start + end) >> 1);
  const longest = stretches
    .flatMap(({ firstRun, lastRun }) => survey.runs.slice(firstRun, lastRun + 1))
    .reduce((best, run) => (run.end - run.start > best.end - best.start ? run : best));
  const trim = Math.min(margin, (longest.end - longest.start) / 4);
  const patches = stretches.slice(1).map(({ start }, index) => {
    const gap = { start: stretches[index]!.end - margin, end: start + margin };
    return { ...inSamples(gap), rise: levelOf(gap) - levelOf(longest) };
  });
  const quiet = inSamples({ start: longest.start + trim, end: longest.end - trim });
  return maskedSignal(signal, patches, quiet);
}

/** Undefined if the given borders hold no plateau. */
export function locateDesign(
  signal: TailSignal,
  given: GivenTail,
  design: TailDesign,
  caller: PoreCaller,
): DesignedTail | undefined {
  const { samplesPerBase, pore, isFivePrimeFirst } = given;
  const model = caller.model(pore);
  if (!canSurvey(signal, given, model)) return undefined;
  const wanted = Math.round(REACH.designs * designedLength(design) * samplesPerBase);
  const reach = Math.min(wanted, reachOf(design));
  const window = {
    start: Math.max(signal.start, given.start - reach),
    end: Math.min(signal.end, given.end + reach),
  };
  const survey = surveyWindow(signal, given, window, model);
  const core = coreRun(survey);
  if (core < 0) return undefined;

  const { samplesPerPoint } = model.pore;
  const pointsPerBase = samplesPerBase / samplesPerPoint;
  const inSamples = ({ start, end }: Span): Span => ({
    start: Math.max(window.start, survey.origin + Math.round(start * samplesPerPoint)),
    end: Math.min(window.end, survey.origin + Math.round(end * samplesPerPoint)),
  });
  const suits = (linker: string, before: Span, after: Span): number => {
    const around = inSamples({ start: before.start, end: after.end });
    return suitsLinker(linker, caller.call({ ...signal, ...around }, around, pore));
  };
  const timed = inOrderOfTime(design, given);
  const overhang = overhangOf(model);
  const found = alignDesign(timed, {
    ...survey,
    core,
    pointsPerBase,
    overhang: overhang.earlier + overhang.later,
    isFivePrimeFirst,
    suits,
  });
  if (found.length === 0) return undefined;

  const spans = segmentSpans(found, timed.linkers, overhang, {
    pointsPerBase,
    hasAdapter: model.pore.isRna,
  }).map(inSamples);
  const agrees = (outside: number): boolean =>
    outside <= AGREEMENT_BASES.outside * samplesPerBase &&
    -outside <= AGREEMENT_BASES.inside * samplesPerBase;
  const [first, last] = [spans[0]!, spans.at(-1)!];
  if (agrees(given.start - first.start)) first.start = given.start;
  if (agrees(last.end - given.end)) last.end = given.end;

  const fromFivePrime = <Item>(items: Item[]): Item[] =>
    isFivePrimeFirst ? items : items.reverse();
  const stretches = found.map(({ firstSegment, lastSegment }, index) => {
    const { start, end } = spans[index]!;
    const length = Math.max(0, Math.round((end - start) / samplesPerBase));
    if (isFivePrimeFirst) return { length, firstSegment, lastSegment };
    const { length: count } = design.linkers;
    return { length, firstSegment: count - lastSegment, lastSegment: count - firstSegment };
  });
  const linkers = spans
    .slice(1)
    .map(({ start }, index) => ({ start: spans[index]!.end, end: start }));
  return {
    start: first.start,
    end: last.end,
    stretches: fromFivePrime(stretches),
    linkers: fromFivePrime(linkers),
    masked: mask(signal, survey, found, { margin: MASK_MARGIN_BASES * pointsPerBase, inSamples }),
  };
}
