// --find-tails: places a read's tail with the finder, and gives it a length in nucleotides.
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { SignalFile } from '../lib/formats/signal/source.ts';
import { SHORT_TAIL_LENGTH } from '../lib/tail/length.ts';
import { samplesPerBaseOfMoves, TYPICAL_OVER_MEAN } from '../lib/tail/speed.ts';
import { typicalSamplesPerBase } from './finder/chemistry.ts';
import { findTail, leadingSamples } from './finder/find.ts';

/** A speed this many times off the kit's comes from a stall or a failed basecall. */
const MAX_SPEED_RATIO = 2.5;
/** A `pt` this many times off the tail that was found measures another stretch of signal. */
const MAX_LENGTH_RATIO = 1.2;
/** Most of the spread in a body's mean speed is stalls and missed bases, which a tail lacks. */
const BODY_WEIGHT = 1 / 3;

const isWithin = (ratio: number, most: number): boolean => ratio > 1 / most && ratio < most;

function speedOf(
  read: Read,
  file: SignalFile,
  basecallGroup: string,
): [source: string, samplesPerBase: number] {
  const { run, sampleCount } = file.describe(read.signalRow);
  const ofKit = typicalSamplesPerBase(run);
  const isPlausible = (speed: number): boolean => isWithin(speed / ofKit, MAX_SPEED_RATIO);
  if (isPlausible(read.samplesPerBase)) return ['move_table', read.samplesPerBase];
  const moves = file.moves(read.signalRow, basecallGroup);
  const byMoves = moves ? samplesPerBaseOfMoves(moves.stride, moves.flags) : NaN;
  if (isPlausible(byMoves)) return ['move_table', byMoves];

  // Few of a tail's bases are called, so the speed is that of the body.
  const body = (read.segmentEnd || sampleCount) - read.tailEnd;
  const byBases = (TYPICAL_OVER_MEAN * body) / read.baseCount;
  if (!isPlausible(byBases)) return ['nominal_speed', ofKit];
  return ['bases_over_samples', ofKit * (byBases / ofKit) ** BODY_WEIGHT];
}

/** Sets the read's coordinates, length and verdict, and its `reason` if it cannot be analysed. */
export function measureTail(read: Read, file: SignalFile, basecallGroup: string): void {
  const { signalRow, segmentStart } = read;
  const whole = file.describe(signalRow);
  // An unsplit read's `ns` shrinks with trimming, and its tail may lie beyond.
  const end = Math.min(whole.sampleCount, (read.parentId && read.segmentEnd) || Infinity);
  // Dorado's own speed for this read, where it says what it measured.
  const byDorado = (read.tailEnd - read.tailStart) / read.tailLength;
  read.tailStart = read.tailEnd = NaN;
  if (!(segmentStart >= 0 && segmentStart < end)) {
    read.reason = 'tail_beyond_signal';
    return;
  }

  const segment = { ...whole, sampleCount: end - segmentStart };
  const signal = file.signal(signalRow, segmentStart, segmentStart + leadingSamples(segment));
  const found = findTail(signal, segment);
  read.tailVerdict = found.verdict;
  if (found.verdict !== 'PASS') {
    read.reason = 'no_clear_tail';
    return;
  }

  read.tailStart = segmentStart + found.start;
  read.tailEnd = segmentStart + found.end;
  const [source, samplesPerBase] =
    byDorado > 0 && byDorado < Infinity
      ? ['pt_rescaled', byDorado]
      : speedOf(read, file, basecallGroup);
  const length = (found.end - found.start) / samplesPerBase;
  const keepsPt = isWithin(read.tailLength / length, MAX_LENGTH_RATIO);
  read.lengthSource = keepsPt ? 'pt' : source;
  if (!keepsPt) read.tailLength = Math.round(length);
  if (read.tailLength <= SHORT_TAIL_LENGTH) read.reason = 'short_tail';
}
