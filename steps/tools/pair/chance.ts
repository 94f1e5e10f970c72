// How many pairs are chance. In cDNA, two molecules of one transcript look like one duplex.
import type { AlignmentRecord } from '../../lib/formats/bam/record.ts';
import { seededRandom } from '../../lib/stats/random.ts';
import { endsOf, type Ends } from './ends.ts';
import { areOfLikeLength, type FilterSettings, type LengthLimits } from './options.ts';
import { scorePair } from './score.ts';

const SAMPLED_READS = 2000;
/** Drawing a pair is cheap, and aligning it is not. */
const MOST = { draws: 200_000, alignments: 3000, alignmentsForEachRead: 3 };

/** An even sample of all reads, from which to draw pairs that no pore has paired. */
export class Strangers {
  readonly #settings: FilterSettings;
  readonly #random = seededRandom('strangers');
  readonly #sample: Ends[] = [];
  #offered = 0;

  constructor(settings: FilterSettings) {
    this.#settings = settings;
  }

  offer(record: AlignmentRecord): void {
    if (record.sequenceLength === 0) return;
    const seen = this.#offered++;
    const place = seen < SAMPLED_READS ? seen : Math.floor(this.#random() * (seen + 1));
    if (place < SAMPLED_READS) this.#sample[place] = endsOf(record, this.#settings.basesToAlign);
  }

  /**
   * The number of kept pairs that chance explains. Refused candidates are taken as strangers,
   * and for each of them so many others passed as the odds among drawn pairs say.
   */
  chancePairs({ kept, refused }: { kept: number; refused: number }, limits: LengthLimits): number {
    if (kept === 0) return 0;
    const sample = this.#sample;
    const draw = (): Ends => sample[Math.floor(this.#random() * sample.length)]!;
    const wanted = Math.min(MOST.alignments, MOST.alignmentsForEachRead * sample.length);
    let [passed, failed] = [0, 0];
    for (let draws = 0; draws < MOST.draws && passed + failed < wanted; draws++) {
      const [first, second] = [draw(), draw()];
      if (first === second || !areOfLikeLength(first.length, second.length, limits)) continue;
      const score = scorePair(first, second, this.#settings);
      if (score === undefined) continue;
      if (score > this.#settings.alignThreshold) passed++;
      else failed++;
    }
    if (failed === 0) return passed > 0 ? kept : 0;
    return Math.min(kept, Math.round((refused * passed) / failed));
  }
}
