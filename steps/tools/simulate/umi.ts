// The UMI of the strand-switching primer, as it is read.
import { UMI_PATTERN } from '../../lib/primers/kits.ts';
import { compilePattern, distancesByEnd } from '../../lib/primers/myers.ts';
import { seededRandom } from '../../lib/stats/random.ts';
import type { SimulatedRead } from './acquire.ts';
import { between, randomBases } from './draw.ts';
import { USUAL_UMI_ERRORS, type Settings } from './options.ts';

const PATTERN = compilePattern(UMI_PATTERN);
/** Dorado wants 80% of the pattern. */
const MOST_EDITS_FOR_TAG = Math.floor(0.2 * UMI_PATTERN.length);

/** With substitutions, insertions and deletions in equal parts; the same whenever it is asked. */
export function calledUmi(
  { id, molecule }: SimulatedRead,
  { umiErrors = USUAL_UMI_ERRORS }: Settings,
): string | undefined {
  if (!molecule.origin) return undefined;
  const random = seededRandom(id, 'umi');
  return molecule.origin.umi.replace(/./g, (base) => {
    if (random() >= umiErrors) return base;
    const substitution = randomBases(random, 1, 'ACGT'.replace(base, ''));
    return [substitution, base + randomBases(random, 1), ''][between(random, 0, 2)]!;
  });
}

export function isRecognisable(umi: string): boolean {
  return distancesByEnd(PATTERN, Buffer.from(umi)).some((edits) => edits <= MOST_EDITS_FOR_TAG);
}
