// Which reads are analysed. The first rule that holds labels a read.
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { TailSource } from '../lib/exchange/chunks/reads-file.ts';
import { MIN_TABLE_TAIL_LENGTH } from '../lib/inputs/reads/tail-tables.ts';
import type { Reason } from '../lib/exchange/results/labels.ts';
import { SHORT_TAIL_LENGTH } from '../lib/tail/length.ts';

export interface TriageRules {
  tailSource: TailSource;
  aligned: boolean;
  hasSignal: boolean;
  minMapq: number;
  noPassOnly: boolean;
  excludeRejected: boolean;
}

function tableFault(read: Read, { noPassOnly }: TriageRules): Reason | undefined {
  if (!(read.tailLength > 0)) return 'no_tail_estimate';
  if (read.tailLength < MIN_TABLE_TAIL_LENGTH) return 'short_tail';
  if (read.qcTag === 'SUFFCLIP') return noPassOnly ? undefined : 'suffclip';
  return read.qcTag === 'PASS' ? undefined : 'failed_tail_qc';
}

function doradoFault(read: Read, { aligned, tailSource }: TriageRules): Reason | undefined {
  if (aligned && read.contig === '*') return 'unmapped';
  // The finder measures its tails itself, in extract.
  if (tailSource === 'foxtail') return undefined;
  if (!(read.tailLength > 0)) return 'no_tail_estimate';
  return read.tailLength <= SHORT_TAIL_LENGTH ? 'short_tail' : undefined;
}

function coordinateFault(read: Read, sampleCount: number): Reason | undefined {
  // The reader marks a tail that it found in two pieces.
  if (read.reason) return read.reason;
  if (!(read.tailStart > 0 && read.tailEnd > read.tailStart)) return 'bad_coordinates';
  return read.tailEnd > sampleCount ? 'tail_beyond_signal' : undefined;
}

/** A length needs no coordinates, but one that starts at 0 takes in the adapter. */
function lengthFault(read: Read): Reason | undefined {
  return read.tailStart === 0 ? 'bad_coordinates' : undefined;
}

function signalFault(read: Read, sampleCount: number): Reason | undefined {
  if (read.parentId && Number.isNaN(read.segmentStart)) return 'split_read_without_offset';
  return Number.isNaN(sampleCount) ? 'not_in_signal_files' : undefined;
}

/** Why the read cannot be analysed. `sampleCount` is NaN if no signal file holds it. */
export function triage(read: Read, sampleCount: number, rules: TriageRules): Reason | undefined {
  const { tailSource, aligned, hasSignal, minMapq, excludeRejected } = rules;
  const hasMapq = tailSource === 'dorado' || tailSource === 'foxtail';
  const placeFault = hasSignal ? coordinateFault : lengthFault;
  const fault =
    (hasMapq ? doradoFault(read, rules) : tableFault(read, rules)) ??
    (tailSource === 'foxtail' ? undefined : placeFault(read, sampleCount));
  if (fault) return fault;

  if (hasMapq && aligned && Number(read.qcTag) < minMapq) return 'low_mapq';
  const isExcluded = excludeRejected && read.decision === 'rejected';
  if (!hasSignal) return isExcluded ? 'rejected' : 'length_only';
  return signalFault(read, sampleCount) ?? (isExcluded ? 'rejected' : undefined);
}
