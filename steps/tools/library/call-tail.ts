// Calls one tail with the functions of extract, classify and merge, and no files between them.
import { detectorWindows } from '../../extract/candidates.ts';
import { measureTail } from '../../extract/measure-tail.ts';
import { callWithPore, signalOf } from '../../extract/pore.ts';
import { InputError } from '../../lib/errors.ts';
import { newRead, type Read } from '../../lib/exchange/chunks/read.ts';
import { REASONS, type Reason, type Residue } from '../../lib/exchange/results/labels.ts';
import type { SignalFile } from '../../lib/formats/signal/source.ts';
import type { Classifier } from '../../lib/model/classifier.ts';
import { CLASS_COUNT, WINDOW_LENGTH } from '../../lib/model/interface.ts';
import { PoreCaller } from '../../lib/pore/caller.ts';
import { poreOf } from '../../lib/pore/parameters.ts';
import { SHORT_TAIL_LENGTH } from '../../lib/tail/length.ts';
import { detectorCall, reasonOfCalls, type Call } from '../../merge/calls.ts';
import { poreCalls } from '../../merge/pore-calls.ts';
import { callerFor } from './callers.ts';
import { holdRead } from './held-read.ts';
import type { CalledResidue, RawRead, Tail, TailCall, TailOptions } from './tail.ts';

const RULES = { isLegacy: false, noQc: false, minProbability: 0 };

function checkOptions({ tail, tailType }: TailOptions): void {
  if (tailType !== undefined && tailType !== 'polyA' && tailType !== 'polyT') {
    throw new InputError(`tailType is "${tailType}". Give "polyA" or "polyT", for cDNA only.`);
  }
  if (tailType && !tail) {
    throw new InputError("Tails are found in direct RNA only. For cDNA, give Dorado's tail.");
  }
  if (tail && !([tail.start, tail.end].every(Number.isInteger) && Number.isFinite(tail.length))) {
    throw new InputError('A tail needs its start and end in whole samples, and its length in nt.');
  }
}

/** In the order in which the pipeline looks for them. */
function faultOf({ start, end, length }: Tail, sampleCount: number): Reason | '' {
  if (length <= 0) return 'no_tail_estimate';
  if (length <= SHORT_TAIL_LENGTH) return 'short_tail';
  if (start <= 0 || end <= start) return 'bad_coordinates';
  return end > sampleCount ? 'tail_beyond_signal' : '';
}

function placeTail(file: SignalFile, { tail, tailType }: TailOptions): Read {
  const read: Read = { ...newRead(''), signalRow: 0, segmentStart: 0, tailType: tailType ?? '' };
  if (!tail) {
    measureTail(read, file, '');
    return read;
  }
  const reason = faultOf(tail, file.describe(0).sampleCount);
  return { ...read, reason, tailStart: tail.start, tailEnd: tail.end, tailLength: tail.length };
}

function callsOfPore(read: Read, file: SignalFile, caller: PoreCaller): Call[] {
  callWithPore(caller, read, signalOf(read, file), poreOf(file.describe(0).run, read.tailType));
  return poreCalls(read, RULES, caller.parameters.threshold);
}

async function callsOfNetwork(read: Read, file: SignalFile, network: Classifier): Promise<Call[]> {
  const windows = detectorWindows(file.signal(0, read.tailStart, read.tailEnd), read);
  const values = new Float32Array(windows.length * WINDOW_LENGTH);
  windows.forEach((window, index) => values.set(window.values, index * WINDOW_LENGTH));
  const all = await network.classify(values);
  return windows.map(({ start }, index) => {
    const probabilities = [...all.subarray(index * CLASS_COUNT, (index + 1) * CLASS_COUNT)];
    return detectorCall({ start, probabilities }, read, RULES);
  });
}

function toResidue({ prediction, position, probabilities, interval }: Call): CalledResidue {
  // The first probability is that of A, and the call is the likeliest of the others.
  const probability = Math.max(...probabilities.slice(1));
  return { base: prediction as Residue, position, probability, ...(interval && { interval }) };
}

function analysedTail(read: Read): Pick<TailCall, 'tail'> {
  const [start, end] = read.pore ? [read.poreStart, read.poreEnd] : [read.tailStart, read.tailEnd];
  return Number.isNaN(start) ? {} : { tail: { start, end, length: read.tailLength } };
}

/** Finds the residues in one read's tail, as `foxtail run` does before reclassification. */
export async function callTail(raw: RawRead, options: TailOptions = {}): Promise<TailCall> {
  checkOptions(options);
  const file = holdRead(raw);
  const caller = await callerFor(options.tailType ? 'cdna' : 'drs', options.model);
  const read = placeTail(file, options);

  let calls: Call[] = [];
  if (!read.reason) {
    calls =
      caller instanceof PoreCaller
        ? callsOfPore(read, file, caller)
        : await callsOfNetwork(read, file, caller);
  }
  const reason = read.reason || reasonOfCalls(calls);
  const kept = calls.filter(({ status }) => status === 'kept');
  return {
    class: REASONS[reason].class as TailCall['class'],
    reason,
    ...analysedTail(read),
    residues: kept.map(toResidue).sort((a, b) => a.position - b.position),
  };
}
