// --find-tails: places a read's tail with the finder, and gives it a length in nucleotides.
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { SignalFile } from '../lib/formats/signal/source.ts';
import { SHORT_TAIL_LENGTH } from '../lib/tail/length.ts';
import { samplesPerBaseOfMoves } from '../lib/tail/speed.ts';
import { nominalSamplesPerBase } from './finder/chemistry.ts';
import { findTail, leadingSamples } from './finder/find.ts';

/** A speed this many times off the kit's comes from a stall or a failed basecall. */
const MAX_SPEED_RATIO = 2.5;

function speedOf(
  read: Read,
  file: SignalFile,
  basecallGroup: string,
): [source: string, samplesPerBase: number] {
  const { run, sampleCount } = file.describe(read.signalRow);
  const nominal = nominalSamplesPerBase(run);
  const moves = file.moves(read.signalRow, basecallGroup);
  const measured: [string, number][] = [
    ['move_table', read.samplesPerBase],
    ['move_table', moves ? samplesPerBaseOfMoves(moves.stride, moves.flags) : NaN],
    // Few of a tail's bases are called, so the speed is that of the body.
    ['bases_over_samples', ((read.segmentEnd || sampleCount) - read.tailEnd) / read.baseCount],
  ];
  const isPlausible = (speed: number): boolean =>
    speed > nominal / MAX_SPEED_RATIO && speed < nominal * MAX_SPEED_RATIO;
  return measured.find(([, speed]) => isPlausible(speed)) ?? ['nominal_speed', nominal];
}

/** Sets the read's coordinates, length and verdict, and its `reason` if it cannot be analysed. */
export function measureTail(read: Read, file: SignalFile, basecallGroup: string): void {
  const { signalRow, segmentStart } = read;
  const whole = file.describe(signalRow);
  // An unsplit read's `ns` shrinks with trimming, and its tail may lie beyond.
  const end = Math.min(whole.sampleCount, (read.parentId && read.segmentEnd) || Infinity);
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
  if (read.tailLength > 0) {
    read.lengthSource = 'pt';
  } else {
    const [source, samplesPerBase] = speedOf(read, file, basecallGroup);
    read.lengthSource = source;
    read.tailLength = Math.round((found.end - found.start) / samplesPerBase);
  }
  if (read.tailLength <= SHORT_TAIL_LENGTH) read.reason = 'short_tail';
}
