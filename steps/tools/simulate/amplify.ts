// A PCR-cDNA library: molecules with UMIs, each of which is sequenced once or many times.
import { seededRandom, type Random } from '../../lib/stats/random.ts';
import { CHANCES, type Supply } from './acquire.ts';
import type { SampleDesign, TranscriptPool } from './design.ts';
import { between, logNormal } from './draw.ts';
import { drawMolecule, drawStrand, drawUmi } from './molecule.ts';
import type { Settings } from './options.ts';

/** The standard deviation of the logarithm of a molecule's further copies. */
const COPY_SPREAD = 1;

/** Molecules' numbers in random order, each as often as it will be sequenced. */
function shuffledCopies(random: Random, length: number, meanCopies: number): Uint32Array {
  const median = (meanCopies - 1) * Math.exp(-(COPY_SPREAD ** 2) / 2);
  const numbers = new Uint32Array(length);
  for (let filled = 0, number = 1; filled < length; number++) {
    const copies = 1 + Math.floor(logNormal(random, median, COPY_SPREAD) + random());
    numbers.fill(number, filled, (filled += copies));
  }
  for (let index = length - 1; index > 0; index--) {
    const other = between(random, 0, index);
    [numbers[index], numbers[other]] = [numbers[other]!, numbers[index]!];
  }
  return numbers;
}

export function amplify(
  pool: TranscriptPool,
  { name, readCount }: SampleDesign,
  { seed, copies = 1, duplex = 0 }: Settings,
): Supply['molecule'] {
  const amplified = (readCount * (1 - CHANCES.unmapped - CHANCES.tailless)) / (1 + duplex);
  const queue = shuffledCopies(seededRandom(seed, name, 'copies'), Math.ceil(amplified), copies);
  let taken = 0;
  let lastNumber = queue.reduce((highest, number) => Math.max(highest, number), 0);

  return (random, kind) => {
    const isWhole = kind === 'normal' || kind === 'split';
    const number = (isWhole ? queue[taken++] : undefined) ?? ++lastNumber;
    // Each copy draws its molecule anew from the molecule's own seed, so that none is kept.
    const own = seededRandom(seed, name, 'molecule', number);
    return {
      ...drawMolecule(own, pool, 'cdna', kind),
      origin: { id: `${name}:${number}`, umi: drawUmi(own) },
      tailType: drawStrand(random),
    };
  };
}
