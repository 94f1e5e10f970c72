import type { SequenceRead } from '../../../lib/formats/fastq.ts';
import { inReadOrder, type Hit } from '../hit.ts';
import { believedHits, findHits } from '../hits.ts';
import type { Protocol } from '../protocol.ts';
import { chooseSegments, insertLength, type Segment } from '../segments.ts';
import type { Tuning } from '../tune.ts';
import { CONVINCING } from './strays.ts';

// pychopper's range.
const STRICTEST = 1e-5;
const LOOSEST = 5;
/** A base that chance adds is counted once too often, and does as much harm as a true one does good. */
const CHANCE_WEIGHT = 2;

function segmentsAt(protocol: Protocol, hits: Hit[], cutoff: number): Segment[] {
  return chooseSegments(
    protocol,
    believedHits(
      protocol,
      hits.filter((hit) => hit.loss <= cutoff),
    ),
  );
}

function basesIn(segments: Segment[]): number {
  return segments.reduce((sum, segment) => sum + insertLength(segment), 0);
}

/**
 * The strictest E-value that puts the most bases into segments, less those that chance puts there.
 * Chance is measured by lending each read without a segment the hits of its own reversed sequence.
 */
export function tuneEValue(protocol: Protocol, reads: SequenceRead[], steps: number): Tuning {
  const stride = (LOOSEST - STRICTEST) / Math.max(1, steps - 1);
  const trials = Array.from({ length: steps }, (_, step) => ({
    cutoff: Math.min(LOOSEST, STRICTEST + step * stride),
    fullLength: 0,
    bases: 0,
  }));
  let hasPrimers = false;
  for (const read of reads) {
    const text = Buffer.from(read.bases, 'latin1');
    const hits = findHits(protocol, text, LOOSEST);
    hasPrimers ||= segmentsAt(protocol, hits, CONVINCING).length > 0;
    let withDecoys: Hit[] | undefined;
    for (const trial of trials) {
      const segments = segmentsAt(protocol, hits, trial.cutoff);
      if (segments.length === 1) trial.fullLength++;
      trial.bases += basesIn(segments);
      if (segments.length > 0 || trial.cutoff <= CONVINCING) continue;
      withDecoys ??= [...hits, ...findHits(protocol, text.reverse(), LOOSEST)].sort(inReadOrder);
      trial.bases -= CHANCE_WEIGHT * basesIn(segmentsAt(protocol, withDecoys, trial.cutoff));
    }
  }
  const best = trials.reduce((most, trial) => (trial.bases > most.bases ? trial : most));
  return { trials, best: hasPrimers ? best : trials[0]! };
}
