// A molecule's passage through the pore: its signal, and where the tail lies in it.
import { R10_POLY_A, R10_POLY_T } from '../../lib/pore/levels.ts';
import { reverseComplement } from '../../lib/primers/bases.ts';
import { KITS } from '../../lib/primers/kits.ts';
import type { Random } from '../../lib/stats/random.ts';
import { CHEMISTRIES, RNA_ADAPTER, type Chemistry } from './chemistry.ts';
import { between, logNormal, randomBases } from './draw.ts';
import { drawUmi, type Molecule } from './molecule.ts';
import { addTail, drawSteps, OUTLINES, type Mark } from './tail-signal.ts';
import type { Trace } from './trace.ts';

/** Samples are counted from the start of the POD5 read. */
export interface Passage {
  start: number;
  end: number;
  /** Where basecalling begins. */
  calledFrom: number;
  /** Where Dorado would begin its search for the tail. */
  anchor: number;
  tailStart: number;
  tailEnd: number;
  /** What cDNA has before the body and after the tail, on the sense strand. */
  flanks: [string, string];
}

const SPEED_SPREAD = 0.07;
/** Dorado trims this many samples off the start of DNA signal. */
export const DNA_FRONT_TRIM = 10;
/** What the strand-switching primer has after its UMI. */
export const AFTER_UMI = 'GGG';
/** A toy pore model: each base's pull on the current, for three neighbours. Variance 1. */
const PULLS = Float32Array.from({ length: 128 }, (_, code) => {
  return { A: 0.5, C: -1.2, G: 1.4, T: -0.7 }[String.fromCharCode(code)] ?? 0;
});
const WEIGHTS = [0.42, 0.82, 0.34] as const;
/** A poly(T) read shows the complement. We have no outline for an A among T's, and lend it U's. */
const ANTISENSE_SHAPES = { C: 'G', G: 'C', U: 'U' } as const;
const DNA_LEVELS = { polyA: R10_POLY_A, polyT: R10_POLY_T };

function addBases(
  trace: Trace,
  random: Random,
  bases: string,
  { level, spread, noise }: Chemistry['body'],
  samplesPerBase: number,
): void {
  let [previous, current] = [0, 0];
  for (let index = 0; index < bases.length; index++) {
    const next = PULLS[bases.charCodeAt(index)]!;
    const pull = WEIGHTS[0] * previous + WEIGHTS[1] * current + WEIGHTS[2] * next;
    const dwell = samplesPerBase * (0.25 - 0.75 * Math.log(1 - random()));
    trace.hold(level + spread * pull, noise, Math.round(dwell));
    previous = current;
    current = next;
  }
}

function passTail(
  trace: Trace,
  random: Random,
  { tailLength, tailType, residues }: Molecule,
  chemistry: Chemistry,
  pace: { samplesPerBase: number; isThreePrimeFirst: boolean; hasLevels?: boolean },
): Pick<Passage, 'tailStart' | 'tailEnd'> {
  const tailStart = trace.length;
  const sampleCount = Math.round(tailLength * pace.samplesPerBase);
  const { noise, [tailType]: level } = chemistry.tail;
  const marks = residues.map(({ base, position }): Mark => {
    const fromFivePrime = position * pace.samplesPerBase;
    return {
      outline: pace.hasLevels
        ? drawSteps(random, DNA_LEVELS[tailType].single[base], pace.samplesPerBase, noise)
        : OUTLINES[tailType === 'polyT' ? ANTISENSE_SHAPES[base] : base],
      centre: pace.isThreePrimeFirst ? sampleCount - fromFivePrime : fromFivePrime,
    };
  });
  addTail(trace, random, { level, noise, sampleCount }, marks);
  return { tailStart, tailEnd: trace.length };
}

/** Adapter, tail, then the body from its 3' end. */
export function passRna(trace: Trace, random: Random, molecule: Molecule): Passage {
  const chemistry = CHEMISTRIES.drs;
  const samplesPerBase = logNormal(random, chemistry.samplesPerBase, SPEED_SPREAD);
  const start = trace.length;
  addBases(trace, random, randomBases(random, RNA_ADAPTER.bases), RNA_ADAPTER, samplesPerBase);
  trace.hold(RNA_ADAPTER.lastLevel, RNA_ADAPTER.noise, between(random, 150, 350));
  const anchor = trace.length - between(random, 70, 120);
  const tail = passTail(trace, random, molecule, chemistry, {
    samplesPerBase,
    isThreePrimeFirst: true,
  });
  const reversedBody = Buffer.from(molecule.body).reverse().toString();
  addBases(trace, random, reversedBody, chemistry.body, samplesPerBase);
  return { start, end: trace.length, calledFrom: anchor, anchor, ...tail, flanks: ['', ''] };
}

/** Adapter remnants and primers of PCS114. The VNP's last T's are part of the tail. */
function drawFlanks(random: Random, { origin }: Molecule): Passage['flanks'] {
  const { ssp, vnp } = KITS.PCS114;
  const umi = (origin?.umi ?? drawUmi(random)).slice(3);
  return [
    `${randomBases(random, between(random, 20, 45))}${ssp}${umi}${AFTER_UMI}`,
    reverseComplement(randomBases(random, between(random, 20, 45)) + vnp.replace(/T+$/, '')),
  ];
}

/** Sense: primer, body, poly(A), primer. Antisense: the reverse complement of that. */
export function passCdna(
  trace: Trace,
  random: Random,
  molecule: Molecule,
  hasLevels: boolean,
): Passage {
  const chemistry = CHEMISTRIES.cdna;
  const samplesPerBase = logNormal(random, chemistry.samplesPerBase, SPEED_SPREAD);
  const isSense = molecule.tailType === 'polyA';
  const flanks = drawFlanks(random, molecule);
  const sense = [flanks[0] + molecule.body, flanks[1]];
  const [before, after] = isSense ? sense : sense.map(reverseComplement).reverse();

  const start = trace.length;
  addBases(trace, random, before!, chemistry.body, samplesPerBase);
  const tail = passTail(trace, random, molecule, chemistry, {
    samplesPerBase,
    isThreePrimeFirst: !isSense,
    hasLevels,
  });
  addBases(trace, random, after!, chemistry.body, samplesPerBase);
  const anchor = (isSense ? tail.tailEnd : tail.tailStart) + between(random, -25, 25);
  return { start, end: trace.length, calledFrom: start, anchor, ...tail, flanks };
}
