// The bases that a basecaller would read from a molecule, and their alignment.
import type { NewRecord } from '../../lib/formats/bam/write.ts';
import { reverseComplement } from '../../lib/primers/bases.ts';
import { UMI_PATTERN } from '../../lib/primers/kits.ts';
import type { Random } from '../../lib/stats/random.ts';
import type { SimulatedRead } from './acquire.ts';
import { between, randomBases } from './draw.ts';
import { AFTER_UMI } from './pore.ts';

const ERROR_RATE = 0.03;
/** Basecallers shorten long runs of one base. */
const CALLED_TAIL = { shortest: 12, longest: 25 };
const REVERSE_STRAND = 16;

/** A copy with substitutions, insertions and deletions in equal parts, and its CIGAR. */
function miscall(random: Random, truth: string): { bases: string; cigar: string } {
  let [bases, cigar, matched] = ['', '', 0];
  for (let done = 0; done < truth.length;) {
    const gap = 1 + Math.floor(-Math.log(1 - random()) / ERROR_RATE);
    // No error falls on the last base, so that the alignment ends in a match.
    const exact = truth.slice(done, done + gap + 1 < truth.length ? done + gap : undefined);
    bases += exact;
    matched += exact.length;
    done += exact.length;
    if (done === truth.length) break;

    const error = 'XID'[between(random, 0, 2)];
    if (error !== 'D') bases += randomBases(random, 1, 'ACGT'.replace(truth[done]!, ''));
    if (error !== 'I') done++;
    if (error === 'X') matched++;
    else [cigar, matched] = [`${cigar}${matched}M1${error}`, 0];
  }
  return { bases, cigar: `${cigar}${matched}M` };
}

/** A UMI that is given has its errors already. */
function callFront(random: Random, flank: string, umi: string | undefined): string {
  if (umi === undefined) return miscall(random, flank).bases;
  const before = flank.slice(0, -UMI_PATTERN.length - AFTER_UMI.length);
  return miscall(random, before).bases + umi + AFTER_UMI;
}

function drawQualities(random: Random, length: number): Uint8Array {
  const scores = new Uint8Array(length);
  let score = 20;
  for (let index = 0; index < length; index++) {
    score += 0.15 * (20 - score) + 12 * (random() - 0.5);
    scores[index] = Math.max(score, 2);
  }
  return scores;
}

function softClip(bases: string): string {
  return bases ? `${bases.length}S` : '';
}

export function basecall(
  random: Random,
  { id, molecule, passage }: SimulatedRead,
  { isTrimmed, isAligned, umi }: { isTrimmed: boolean; isAligned: boolean; umi?: string },
): NewRecord {
  const { transcript, tailLength, tailType } = molecule;
  const front = isTrimmed ? '' : callFront(random, passage.flanks[0], umi);
  const rear = isTrimmed ? '' : miscall(random, passage.flanks[1]).bases;
  const body = miscall(random, molecule.body);
  const calledTail = Math.min(
    tailLength,
    between(random, CALLED_TAIL.shortest, CALLED_TAIL.longest),
  );
  const tail = 'A'.repeat(calledTail) + rear;
  const sense = front + body.bases + tail;
  const called = { name: id, quality: drawQualities(random, sense.length) };

  if (!transcript || !isAligned) {
    return { ...called, sequence: tailType === 'polyT' ? reverseComplement(sense) : sense };
  }
  // BAM stores an aligned read as the reference runs, so an antisense read is turned round.
  return {
    ...called,
    sequence: sense,
    flag: tailType === 'polyT' ? REVERSE_STRAND : 0,
    contig: transcript.id,
    position: transcript.sequence.length - molecule.body.length,
    mapq: 60,
    cigar: softClip(front) + body.cigar + softClip(tail),
  };
}
