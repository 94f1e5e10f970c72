import { detach } from '../../lib/files/text.ts';
import { seededRandom } from '../../lib/stats/random.ts';
import type { SequenceRead } from '../../lib/formats/fastq.ts';
import { believedHits, findHits } from './hits.ts';
import type { Protocol } from './protocol.ts';
import { chooseSegments, insertLength } from './segments.ts';

/** Reads that are also searched backwards, where any primer found is there by chance. */
const DECOY_READS = 1000;
const MAX_CHANCE_SHARE = 0.01;

export interface Trial {
  cutoff: number;
  /** Reads with just one segment. */
  fullLength: number;
  /** What tuning makes the most of. */
  bases: number;
}

export interface Tuning {
  trials: Trial[];
  best: Trial;
}

/** An even sample of the whole input, the same in every run. */
export async function sampleReads(
  batches: AsyncIterable<SequenceRead[]>,
  size: number,
): Promise<SequenceRead[]> {
  const random = seededRandom('tuning');
  const sample: SequenceRead[] = [];
  let seen = 0;
  for await (const batch of batches) {
    for (const { bases, qualities } of batch) {
      const slot = ++seen <= size ? seen - 1 : Math.floor(random() * seen);
      if (slot >= size) continue;
      sample[slot] = { id: '', comment: '', bases: detach(bases), qualities: detach(qualities) };
    }
  }
  return sample;
}

/** Each read is searched once: a stricter cutoff only drops hits. */
function tryCutoffs(protocol: Protocol, texts: Uint8Array[], cutoffs: number[]): Trial[] {
  const trials = cutoffs.map((cutoff) => ({ cutoff, fullLength: 0, bases: 0 }));
  for (const text of texts) {
    const hits = findHits(protocol, text, cutoffs.at(-1)!);
    for (const trial of trials) {
      const admitted = believedHits(
        protocol,
        hits.filter((hit) => hit.loss <= trial.cutoff),
      );
      const segments = chooseSegments(protocol, admitted);
      if (segments.length === 1) trial.fullLength++;
      // Rescued bases count too, or a cutoff would gain by overlooking the joints of fused reads.
      for (const segment of segments) trial.bases += insertLength(segment);
    }
  }
  return trials;
}

/**
 * The strictest cutoff that puts the most bases into segments. Cutoffs at which chance makes
 * reads look full-length are ruled out: on reads without primers, one of those would always win.
 */
export function tuneCutoff(protocol: Protocol, reads: SequenceRead[], steps: number): Tuning {
  const cutoffs = Array.from({ length: steps }, (_, step) => step / Math.max(1, steps - 1));
  const texts = reads.map((read) => Buffer.from(read.bases, 'latin1'));
  const decoys = texts.slice(0, DECOY_READS).map((text) => Buffer.from(text).reverse());
  const trials = tryCutoffs(protocol, texts, cutoffs);
  const byChance = tryCutoffs(protocol, decoys, cutoffs);

  let best = trials[0]!;
  for (const [step, trial] of trials.entries()) {
    if (byChance[step]!.fullLength > MAX_CHANCE_SHARE * decoys.length) break;
    if (trial.bases > best.bases) best = trial;
  }
  return { trials, best };
}
